import { localTime } from '../../shared/connection.ts';
import type { Microphone } from './microphone.ts';
import type { Outbox } from './outbox.ts';
import { recorderFor } from './recorder.ts';

const PIECE_MS = 50;

/** Records a microphone into an outbox, whatever the state of the link. */
export class Capture {
  readonly #microphone: Microphone;
  readonly #outbox: Outbox;
  readonly #onPiece: () => void;
  #recorder: MediaRecorder | undefined;

  constructor(microphone: Microphone, outbox: Outbox, onPiece: () => void) {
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
      if (data.size > 0) this.#outbox.add(data, sound === 'music', localTime());
      this.#onPiece();
    };
    recorder.onstop = () => {
      this.#recorder = undefined;
      this.#outbox.endRecording(localTime());
      this.#onPiece();
    };
    recorder.start(PIECE_MS);
    this.#recorder = recorder;
  }

  stop(): void {
    if (this.#recorder && this.#recorder.state !== 'inactive') this.#recorder.stop();
  }
}
