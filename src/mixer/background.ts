import { chordPad } from '../audio/pad.ts';
import { addInto, type Pcm, SAMPLE_RATE, silence } from '../audio/pcm.ts';
import { messageOf } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import { Deck, type Music } from './deck.ts';

const CROSSFADE_SECONDS = 2;
const LOAD_WITHIN_SECONDS = 10;

/** The background bus. It crossfades between pieces of music, and falls back on the built-in pad when one fails. */
export class Background {
  readonly #log: Log;
  readonly #closing = new Set<Promise<void>>();
  #music: Music | null;
  #playing: Deck | undefined;
  #leaving: Deck | undefined;
  #next: { deck: Deck; waited: number } | undefined;
  #begun = false;

  constructor(music: Music | null, log: Log) {
    this.#log = log;
    this.#music = music;
    this.change(music);
  }

  /** Whether the first music has yet to load or to fail. */
  get loading(): boolean {
    return !this.#begun && this.#next !== undefined && !this.#next.deck.loaded && !this.#next.deck.fault;
  }

  /** What is playing goes on until the new music is ready. */
  change(music: Music | null): void {
    this.#music = music;
    this.#close(this.#next?.deck);
    this.#next = music ? { deck: new Deck(music), waited: 0 } : undefined;
  }

  read(samples: number): Pcm {
    this.#replaceFaulty(samples / SAMPLE_RATE);
    this.#crossWhenReady();
    this.#begun = true;
    const pcm = this.#playing?.read(samples) ?? silence(samples);
    this.#playing?.fader.apply(pcm);
    if (this.#leaving) {
      const old = this.#leaving.read(samples);
      this.#leaving.fader.apply(old);
      addInto(pcm, old);
    }
    return pcm;
  }

  async close(): Promise<void> {
    for (const deck of [this.#playing, this.#leaving, this.#next?.deck]) this.#close(deck);
    await Promise.all(this.#closing);
  }

  #replaceFaulty(seconds: number): void {
    if (this.#next) {
      this.#next.waited += seconds;
      const fault = this.#next.deck.fault ?? (this.#next.waited > LOAD_WITHIN_SECONDS ? 'it did not load' : undefined);
      if (!fault) return;
      this.#log.error({ cause: messageOf(fault) }, 'the background cannot be played; using the built-in music');
      this.change(chordPad);
    } else if (this.#music && this.#playing?.fault) {
      this.#log.warn({ cause: messageOf(this.#playing.fault) }, 'the background stopped and is being started again');
      this.change(this.#music);
    }
  }

  /** One crossfade at a time, so at most three decks exist. */
  #crossWhenReady(): void {
    if (this.#leaving?.fader.down) {
      this.#close(this.#leaving);
      this.#leaving = undefined;
    }
    const ready = this.#music ? this.#next?.deck.loaded : this.#playing;
    if (this.#leaving || !ready) return;
    this.#leaving = this.#playing;
    this.#playing = this.#next?.deck;
    this.#next = undefined;
    this.#leaving?.fader.moveTo(0, CROSSFADE_SECONDS);
    // The broadcast's own fade-in covers the first music.
    this.#playing?.fader.moveTo(1, this.#begun ? CROSSFADE_SECONDS : Number.MIN_VALUE);
  }

  #close(deck: Deck | undefined): void {
    if (!deck) return;
    const closing: Promise<void> = deck.close().finally(() => this.#closing.delete(closing));
    this.#closing.add(closing);
  }
}
