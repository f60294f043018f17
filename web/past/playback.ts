import { clamp } from '../../src/base/math.ts';
import { rememberedPlaces, rememberPlace } from './places.ts';

const SAVE_EVERY_SECONDS = 5;

export type PlaybackState = 'paused' | 'waiting' | 'playing' | 'failed';

/** Plays one past service, from where this device left it. Nothing is fetched until `play`. */
export class PastPlayback {
  state: PlaybackState = 'paused';
  /** In seconds. The element's own is of no use before its file has loaded, or after that has failed. */
  position: number;
  readonly #service: { id: string; seconds: number };
  readonly #audio = document.createElement('audio');
  readonly #onChange: () => void;
  #savedPosition: number;
  #isLoaded = false;
  #isClosed = false;

  constructor(service: { id: string; seconds: number }, url: string, onChange: () => void) {
    this.#service = service;
    this.#onChange = onChange;
    const place = rememberedPlaces().get(service.id) ?? 0;
    this.position = place < service.seconds ? place : 0;
    this.#savedPosition = this.position;
    const audio = this.#audio;
    const on = (event: keyof HTMLMediaElementEventMap, act: () => void): void =>
      audio.addEventListener(event, () => this.#isClosed || act());
    on('loadedmetadata', () => {
      audio.currentTime = this.position;
      this.#isLoaded = true;
    });
    on('timeupdate', () => this.#follow());
    on('waiting', () => audio.paused || this.#become('waiting'));
    on('playing', () => this.#become('playing'));
    on('pause', () => audio.error || this.#become('paused'));
    on('error', () => {
      this.#isLoaded = false;
      this.#become('failed');
    });
    on('ended', () => this.seek(0));
    audio.preload = 'none';
    audio.src = url;
    document.body.append(audio);
  }

  get isOn(): boolean {
    return this.state === 'playing' || this.state === 'waiting';
  }

  play(): void {
    if (this.#audio.error) this.#audio.load();
    if (this.state !== 'playing') this.#become('waiting');
    // Any failure but a refusal to play is told by an event.
    this.#audio.play()?.catch(({ name }: Error) => name === 'NotAllowedError' && this.#become('paused'));
  }

  pause(): void {
    this.#audio.pause();
    this.#become('paused');
  }

  seek(seconds: number): void {
    this.position = clamp(seconds, 0, this.#service.seconds);
    if (this.#isLoaded) this.#audio.currentTime = this.position;
    this.save();
    this.#onChange();
  }

  /** Only a place that has moved is saved, so that a forgotten tab does not undo what was heard in another. */
  save(): void {
    if (this.position === this.#savedPosition) return;
    this.#savedPosition = this.position;
    rememberPlace(this.#service.id, this.position);
  }

  close(): void {
    this.save();
    this.#isClosed = true;
    // Loading nothing is the way to end a download that is under way.
    this.#audio.removeAttribute('src');
    this.#audio.load();
    this.#audio.remove();
  }

  #follow(): void {
    if (!this.#isLoaded) return;
    this.position = this.#audio.currentTime;
    if (Math.abs(this.position - this.#savedPosition) >= SAVE_EVERY_SECONDS) this.save();
    this.#onChange();
  }

  #become(state: PlaybackState): void {
    this.state = state;
    this.save();
    this.#onChange();
  }
}
