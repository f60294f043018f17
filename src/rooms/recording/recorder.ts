import type { AacFrame } from '../../audio/aac.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import type { Log } from '../../base/log.ts';
import type { Recording } from './recording.ts';

/**
 * A longer broadcast goes on in a new recording, so that each is well within the longest track that the library takes.
 */
const MAX_SECONDS = 6 * 3600;
const CHECK_SPACE_SECONDS = 5;

interface RecorderOptions {
  clock: Clock;
  log: Log;
  begin(): Recording;
  tap(listener: (frame: AacFrame) => void): Cancel;
}

/**
 * Records one broadcast. A host who drops out and comes back is still in the one recording. After a full disk, it
 * carries on in a new one.
 */
export class Recorder {
  readonly #options: RecorderOptions;
  #recording: Recording | undefined;
  #untap: Cancel | undefined;
  #stopChecking: Cancel | undefined;

  constructor(options: RecorderOptions) {
    this.#options = options;
  }

  get running(): boolean {
    return this.#untap !== undefined;
  }

  get warning(): string | undefined {
    const fault = this.#recording?.fault;
    return fault && `Recording has stopped, because ${fault}. The broadcast goes on.`;
  }

  /** Runs or pauses, as far as the disk allows. Returns whether that is a change. */
  run(wanted: boolean): boolean {
    const fault = this.#recording?.fault;
    if (fault) this.#stopChecking ??= this.#options.clock.every(CHECK_SPACE_SECONDS, () => void this.#checkSpace());
    if (this.running === (wanted && !fault)) return false;
    if (fault) this.#options.log.warn({ cause: fault }, 'recording has stopped, and the broadcast goes on');
    this.#untap?.();
    this.#untap = this.running ? undefined : this.#options.tap((frame) => this.#write(frame));
    return true;
  }

  async close(): Promise<void> {
    this.run(false);
    this.#stopChecking?.();
    await this.#recording?.close();
  }

  /** Once the disk has space again, forgets the stopped recording, so that the next `run` begins another. */
  async #checkSpace(): Promise<void> {
    const stopped = this.#recording;
    if (!(await stopped?.hasSpaceAgain()) || this.#recording !== stopped) return;
    this.#stopChecking?.();
    this.#stopChecking = undefined;
    this.#recording = undefined;
    this.#options.log.info({}, 'there is room on the disk to record again');
  }

  #write(frame: AacFrame): void {
    if (!this.#recording || this.#recording.seconds >= MAX_SECONDS) {
      void this.#recording?.close();
      this.#recording = this.#options.begin();
    }
    this.#recording.write(frame);
  }
}
