import type { PieceLabel } from '../../contract/microphone-socket.ts';

/** About six seconds. Among so many readings, one has been held up by nothing. */
const READINGS = 100;
/** No recorder holds more sound back than this. A larger lag at the start is sound that was lost. */
const MAX_HELD_SECONDS = 0.15;

/**
 * Finds where in the song each decoded sample of one recording was sung. A piece is cut at any byte, so its label
 * cannot say which sample it ends with; but it does say when the recording began, and samples are counted from there.
 *
 * The microphone's clock drifts from the sender's own, and a busy device drops samples. Both show as a change in how
 * far the decoded sound lags the labels, which is added on.
 */
export class SingingClock {
  #label: PieceLabel | undefined;
  #decodedSeconds = 0;
  #lags: number[] = [];
  #firstLag: number | undefined;

  /** Notes the latest piece that the decoder has been given. */
  take(label: PieceLabel): void {
    this.#label = label;
  }

  /**
   * Counts more decoded sound. Returns the time in the mix at which it should end, if its sender is hearing the song.
   */
  place(seconds: number): number | undefined {
    const { recordedSeconds = 0, sungAt } = this.#label ?? {};
    this.#decodedSeconds += seconds;
    this.#lags = [...this.#lags, recordedSeconds - this.#decodedSeconds].slice(-READINGS);
    const lag = Math.min(...this.#lags);
    const firstLag = this.#firstLag ?? Math.min(lag, MAX_HELD_SECONDS);
    if (this.#lags.length === READINGS) this.#firstLag = firstLag;
    return sungAt && sungAt - recordedSeconds + this.#decodedSeconds + lag - firstLag;
  }
}
