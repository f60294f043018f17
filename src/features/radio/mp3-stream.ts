import { FRAME_SECONDS, SILENT_FRAME, withoutHeader } from '../../audio/aac.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { LiveReader } from '../../hls/live/reader.ts';
import type { Broadcast } from '../../rooms/broadcast/broadcast.ts';
import type { Room } from '../../rooms/room.ts';
import { Mp3Encoder } from './mp3-encoder.ts';
import { BURST_SECONDS, Mp3Listeners } from './mp3-listeners.ts';
import { radioTitleAt } from './titles.ts';

const TICK_SECONDS = 0.1;
const COUNT_EVERY_SECONDS = 2;
/**
 * For how long silence is sent after a broadcast. In an idle room, another broadcast may begin. When a session has
 * begun, it is only long enough to push the fade-out through the encoder.
 */
const HOLD_SECONDS = { idle: 10, session: 1 };

export interface Mp3StreamOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  /** Called when no one is listening, or there is nothing more to hear. The owner must then close the stream. */
  onOver(): void;
}

type Tuning = { broadcast: Broadcast; reader: LiveReader } | { broadcast?: undefined; silentSince: number };

/** A room's broadcasts, one after another, as one MP3 stream. */
export class Mp3Stream {
  readonly listeners: Mp3Listeners = new Mp3Listeners();
  readonly #room: Room;
  readonly #options: Mp3StreamOptions;
  readonly #encoder: Mp3Encoder;
  readonly #stopTicking: Cancel;
  #tuning: Tuning;
  /** The server time of the next sample for the encoder. */
  #fedTo: number;
  #counted = { at: 0, listeners: 0 };

  constructor(room: Room, options: Mp3StreamOptions) {
    const now = options.clock.now();
    this.#room = room;
    this.#options = options;
    this.#encoder = new Mp3Encoder(options);
    this.#tuning = { silentSince: now };
    this.#fedTo = now - BURST_SECONDS;
    this.#stopTicking = options.clock.every(TICK_SECONDS, () => this.#tick());
  }

  async close(): Promise<void> {
    this.#stopTicking();
    this.listeners.dismiss();
    await this.#encoder.close();
  }

  #tick(): void {
    const now = this.#options.clock.now();
    if (this.listeners.size === 0 || this.#encoder.hasGivenUp || this.#hasHeldEnough(now)) {
      this.#options.onOver();
      return;
    }
    this.#count(now);
    const { broadcast } = this.#room;
    if (broadcast && !this.#tuning.broadcast) {
      const { stream } = broadcast;
      this.#tuning = { broadcast, reader: new LiveReader(stream, stream.sounds[0]?.name, this.#fedTo) };
    }
    if (this.#tuning.broadcast) this.#feed(this.#tuning.broadcast, this.#tuning.reader, now);
    else this.#feedSilence(now);
    for (const piece of this.#encoder.read()) this.listeners.send(piece);
  }

  #hasHeldEnough(now: number): boolean {
    const { state } = this.#room;
    return !this.#tuning.broadcast && state !== 'broadcast' && now > this.#tuning.silentSince + HOLD_SECONDS[state];
  }

  /**
   * Has the room count these listeners. They are named by number and not by connection, so that a radio that keeps
   * reconnecting counts once.
   */
  #count(now: number): void {
    const listeners = this.listeners.size;
    const due = now >= this.#counted.at + COUNT_EVERY_SECONDS;
    for (let place = due ? 0 : this.#counted.listeners; place < listeners; place++) {
      this.#room.noteRequest(`MP3 ${place}`);
    }
    this.#counted = { at: due ? now : this.#counted.at, listeners };
  }

  #feed(broadcast: Broadcast, reader: LiveReader, now: number): void {
    const { stream } = broadcast;
    let view: ReturnType<Broadcast['view']> | undefined;
    for (const { position, data } of reader.read()) {
      const at = stream.numbering.startsAt + position - stream.startPosition;
      if (at < this.#fedTo - FRAME_SECONDS / 2) continue;
      view ??= broadcast.view();
      this.#encoder.write(data, radioTitleAt(view, position) || this.#room.record.name);
      this.#fedTo = at + FRAME_SECONDS;
    }
    if (!reader.done && this.#room.findStream(stream.id)) return;
    this.#tuning = { silentSince: now };
    // A stream that vanished without ending was waiting music whose settings changed. It starts again only when a
    // listener asks for it, so this asks.
    if (!reader.done) this.#askForWaitingMusic();
  }

  #feedSilence(now: number): void {
    for (; this.#fedTo < now; this.#fedTo += FRAME_SECONDS) {
      this.#encoder.write(withoutHeader(SILENT_FRAME), this.#room.record.name);
    }
  }

  #askForWaitingMusic(): void {
    try {
      this.#room.tuneIn();
    } catch (error) {
      if (!(error instanceof EvensongError)) this.#options.log.error({ err: error }, 'could not start waiting music');
    }
  }
}
