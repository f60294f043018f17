import { chordPad } from '../audio/pad.ts';
import { addInto, type Pcm, silentPcm } from '../audio/pcm.ts';
import { messageOf } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import { PendingWork } from '../base/pending-work.ts';
import { Deck, type Music } from './deck.ts';

const CROSSFADE_SECONDS = 2;

/** The background bus. It crossfades between pieces of music, and falls back on the built-in pad when one fails. */
export class Background {
  readonly #log: Log;
  readonly #closing = new PendingWork();
  #music: Music | null;
  #playing: Deck | undefined;
  #leaving: Deck | undefined;
  #next: Deck | undefined;
  /** The pad, made ready in case the next music is too slow to prevent a silence. */
  #standIn: Deck | undefined;
  #begun = false;

  constructor(music: Music | null, log: Log) {
    this.#log = log;
    this.#music = music;
    this.change(music);
  }

  /** Whether the first music has yet to load or to fail. */
  get loading(): boolean {
    return !this.#begun && this.#next !== undefined && !this.#next.loaded && !this.#next.fault;
  }

  /** What is playing goes on until the new music is ready. */
  change(music: Music | null): void {
    this.#music = music;
    this.#close(this.#next);
    this.#next = music ? new Deck(music) : undefined;
  }

  read(samples: number): Pcm {
    this.#replaceFaulty();
    this.#crossWhenReady();
    this.#begun = true;
    const pcm = this.#playing?.read(samples) ?? silentPcm(samples);
    this.#playing?.fader.apply(pcm);
    if (this.#leaving) {
      const old = this.#leaving.read(samples);
      this.#leaving.fader.apply(old);
      addInto(pcm, old);
    }
    return pcm;
  }

  async close(): Promise<void> {
    for (const deck of [this.#playing, this.#leaving, this.#next, this.#standIn]) this.#close(deck);
    await this.#closing.settled();
  }

  #replaceFaulty(): void {
    if (this.#next) {
      const { fault } = this.#next;
      if (!fault) return;
      this.#log.error({ cause: messageOf(fault) }, 'the background cannot be played; using the built-in music');
      this.change(chordPad);
    } else if (this.#music && this.#playing?.fault) {
      this.#log.warn({ cause: messageOf(this.#playing.fault) }, 'the background stopped and is being started again');
      this.change(this.#music);
    }
  }

  /** One crossfade at a time, so at most four decks exist. */
  #crossWhenReady(): void {
    if (this.#leaving?.fader.down) {
      this.#close(this.#leaving);
      this.#leaving = undefined;
    }
    const isWaiting = this.#next !== undefined && !this.#next.loaded;
    if (isWaiting && (!this.#begun || this.#playing?.fault)) this.#standIn ??= new Deck(chordPad);
    if (this.#leaving) return;
    if (this.#music ? this.#next?.loaded : this.#playing) {
      this.#crossTo(this.#next);
      this.#close(this.#standIn);
      this.#next = undefined;
      this.#standIn = undefined;
    } else if (isWaiting && this.#standIn?.loaded && (this.#playing?.seconds ?? 0) <= CROSSFADE_SECONDS) {
      this.#crossTo(this.#standIn);
      this.#standIn = undefined;
    }
  }

  #crossTo(deck: Deck | undefined): void {
    this.#leaving = this.#playing;
    this.#playing = deck;
    this.#leaving?.fader.moveTo(0, CROSSFADE_SECONDS);
    // The first music starts at full level, because the whole broadcast is fading in then.
    this.#playing?.fader.moveTo(1, this.#begun ? CROSSFADE_SECONDS : Number.MIN_VALUE);
  }

  #close(deck: Deck | undefined): void {
    this.#closing.add(deck?.close());
  }
}
