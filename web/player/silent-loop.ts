import { isIos, isPhone } from './phone.ts';

/** Android gives no lock-screen controls to media of five seconds or less. */
const SECONDS = 10;
const RATE = 8000;

/** A WAV file of 16-bit mono silence. */
function silence(): Blob {
  const bytes = SECONDS * RATE * 2;
  const words = (...values: number[]): ArrayBuffer => new Uint32Array(values).buffer;
  const halves = (...values: number[]): ArrayBuffer => new Uint16Array(values).buffer;
  const format = ['fmt ', words(16), halves(1, 1), words(RATE, RATE * 2), halves(2, 16)];
  const data = ['data', words(bytes), new ArrayBuffer(bytes)];
  return new Blob(['RIFF', words(36 + bytes), 'WAVE', ...format, ...data], { type: 'audio/wav' });
}

/**
 * Unmuted silence, in an element of its own. Playing, it keeps a locked iPhone from suspending the page, which happens
 * 10 s after the page was last audible. Paused, it keeps Play on any phone's lock screen, which an element with no source
 * leaves. On a computer it does nothing.
 */
export class SilentLoop {
  readonly #element = isPhone() ? document.createElement('audio') : undefined;
  readonly #keepsAwake = isIos();
  #playing = false;

  /** `onInterrupted` is called when something else pauses it, such as a phone call. */
  constructor(onInterrupted: () => void) {
    const element = this.#element;
    if (!element) return;
    element.loop = true;
    element.src = URL.createObjectURL(silence());
    element.addEventListener('pause', () => {
      if (!this.#playing || !element.paused) return;
      this.#playing = false;
      onInterrupted();
    });
    document.body.append(element);
  }

  /** To be called inside the tap itself, so that it may later play with no tap. */
  unlock(): void {
    if (this.#playing) return;
    this.#element?.play().catch(() => {});
    this.#element?.pause();
  }

  /** Says whether the page must stay awake with nothing else to be heard. */
  keepAwake(on: boolean): void {
    const element = this.#element;
    if (!element || !this.#keepsAwake || on === this.#playing) return;
    this.#playing = on;
    if (!on) element.pause();
    else
      element.play().catch(() => {
        this.#playing = element.paused ? false : this.#playing;
      });
  }

  /** Plays for an instant and pauses, since the lock screen offers Play for what played last. */
  holdLockScreen(): void {
    const element = this.#element;
    this.#playing = false;
    element
      ?.play()
      .then(() => {
        if (!this.#playing) element.pause();
      })
      .catch(() => {});
  }
}
