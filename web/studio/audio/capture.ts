import { localTime } from '../../shared/connection.ts';
import type { Microphone } from './microphone.ts';
import type { Outbox } from './outbox.ts';
import { inputLatencyOf } from './output-time.ts';
import { recorderFor } from './recorder.ts';

const PIECE_MS = 50;

/** The time in the mix of the song that the speaker was hearing at this time on the device's clock, if any. */
export type SongTime = (local: number) => number | undefined;

/** Records a microphone into an outbox, whatever the state of the link. */
export class Capture {
  readonly #microphone: Microphone;
  readonly #outbox: Outbox;
  readonly #onPiece: () => void;
  readonly #songTimeAt: SongTime;
  #recorder: MediaRecorder | undefined;

  constructor(microphone: Microphone, outbox: Outbox, onPiece: () => void, songTimeAt: SongTime) {
    this.#songTimeAt = songTimeAt;
    this.#microphone = microphone;
    this.#outbox = outbox;
    this.#onPiece = onPiece;
  }

  /** True until the last piece is in the outbox, which is a moment after `stop`. */
  get isRecording(): boolean {
    return this.#recorder !== undefined;
  }

  /** Starts a recording unless there is one. A recorder stops when its microphone is changed or unplugged. */
  keepRecording(): void {
    const { stream, sound } = this.#microphone;
    if (this.#recorder || !stream?.active) return;
    const { recorder } = recorderFor(stream, sound);
    recorder.ondataavailable = ({ data }) => {
      const now = localTime();
      const timing = { recordedSeconds: now - beganAt, sungAt: this.#songTimeAt(now - inputLatencyOf(stream)) };
      if (data.size > 0) this.#outbox.add(data, sound === 'music', now, timing);
      this.#onPiece();
    };
    recorder.onstop = () => {
      this.#recorder = undefined;
      this.#outbox.endRecording(localTime());
      this.#onPiece();
    };
    recorder.start(PIECE_MS);
    const beganAt = localTime();
    this.#recorder = recorder;
  }

  stop(): void {
    if (this.#recorder && this.#recorder.state !== 'inactive') this.#recorder.stop();
  }
}
