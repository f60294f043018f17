import type { Writable } from 'node:stream';
import { icyWriter } from './icy.ts';
import { MP3_BITRATE, type TitledFrames } from './mp3-encoder.ts';

/** A radio fills its buffer before it sounds, so a newcomer is given this much of the past at once. */
export const BURST_SECONDS = 4;
const BURST_BYTES = (BURST_SECONDS * MP3_BITRATE) / 8;
/** A listener with this much unsent, beyond what the system's own buffers hold, is disconnected. */
const MAX_UNSENT_BYTES = (10 * MP3_BITRATE) / 8;

type Wrap = (sound: Buffer, title: string) => Buffer;

/** Those who listen to one MP3 stream. */
export class Mp3Listeners {
  readonly #listeners = new Map<Writable, Wrap>();
  readonly #recent: TitledFrames[] = [];
  #recentBytes = 0;

  get size(): number {
    return this.#listeners.size;
  }

  /** Sends the recent sound at once, and then all that follows, until `listener` closes. */
  add(listener: Writable, withTitles: boolean): void {
    const wrap: Wrap = withTitles ? icyWriter() : (sound) => sound;
    this.#listeners.set(listener, wrap);
    listener.once('close', () => this.#listeners.delete(listener));
    listener.write(Buffer.concat(this.#recent.map(({ bytes, title }) => wrap(bytes, title))));
  }

  send(piece: TitledFrames): void {
    this.#recent.push(piece);
    this.#recentBytes += piece.bytes.length;
    while (this.#recentBytes - (this.#recent[0]?.bytes.length ?? 0) >= BURST_BYTES) {
      this.#recentBytes -= this.#recent.shift()?.bytes.length ?? 0;
    }
    for (const [listener, wrap] of this.#listeners) {
      if (listener.writableLength > MAX_UNSENT_BYTES) listener.destroy();
      else listener.write(wrap(piece.bytes, piece.title));
    }
  }

  /** Ends every listener's stream. One with unsent sound is cut off, since it might never read the rest. */
  dismiss(): void {
    for (const listener of this.#listeners.keys()) {
      if (listener.writableLength > 0) listener.destroy();
      else listener.end();
    }
    this.#listeners.clear();
  }
}
