import { type Pcm, SAMPLE_RATE, sampleCount } from '../../audio/pcm.ts';
import type { Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import { RateLimit } from '../../base/rate-limit.ts';
import { MAX_UNACKNOWLEDGED_SECONDS, type PieceLabel } from '../../contract/microphone-socket.ts';
import { TOO_FAST } from './connection.ts';
import type { RecordingDecoder, RecordingDecoderOptions } from './recording-decoder.ts';
import { SingingClock } from './singing-clock.ts';

/** The most sound that may come at once, or wait to be passed on. */
const MAX_AHEAD_SECONDS = MAX_UNACKNOWLEDGED_SECONDS + 10;
const UNDECODABLE = 'The sound from the browser cannot be decoded. Reload the page, or use another browser.';

type PieceDecoder = Pick<RecordingDecoder, 'write' | 'end' | 'close'>;

export interface NumberedSoundOptions {
  clock: Clock;
  newDecoder(options: Pick<RecordingDecoderOptions, 'opening' | 'onSound' | 'onUndecodable'>): PieceDecoder;
}

/** The connection that the sender has at present. */
export interface NumberedSoundOutlet {
  sound(pcm: Pcm, isMusic: boolean, sungAt?: number): void;
  /** `received` has moved on by itself. */
  acknowledge(): void;
  /** The sender has had to leave out some pieces. */
  noteGap(): void;
  refuse(error: unknown): void;
}

interface Recording {
  decoder: PieceDecoder;
  isMusic: boolean;
  /** Sound that waits for a connection, or for the recording before to finish. */
  held: { pcm: Pcm; sungAt: number | undefined }[];
  singing: SingingClock;
  /** Once it is over, the number of the last piece before the one that ended it. */
  endedAfter?: number;
  isDecoded: boolean;
}

/** All that one browser sends, over any number of connections: each piece is decoded once, and in order. */
export class NumberedSound {
  readonly #options: NumberedSoundOptions;
  readonly #beginnings = new RateLimit(0.5, 10);
  readonly #recordings: Recording[] = [];
  #outlet: NumberedSoundOutlet | undefined;
  #lastNumber = 0;
  #heldSeconds = 0;
  /** How far the sound is ahead of twice real time, as of `at`. */
  #ahead = { seconds: 0, at: 0 };
  #isClosed = false;

  constructor(options: NumberedSoundOptions) {
    this.#options = options;
  }

  /**
   * The end of a recording counts only once its sound is all passed on, so the sender then knows that it may hang up.
   */
  get received(): number {
    return this.#recordings[0]?.endedAfter ?? this.#lastNumber;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  get hasOutlet(): boolean {
    return this.#outlet !== undefined;
  }

  sendTo(outlet: NumberedSoundOutlet | undefined): void {
    this.#outlet = outlet;
    this.#passOn();
  }

  /** Throws if the piece cannot follow what has come before. */
  take(label: PieceLabel, bytes: Buffer): void {
    const { number, kind, isMusic } = label;
    if (number <= this.#lastNumber) return;
    const isInTurn = number === this.#lastNumber + 1;
    if (kind === 'first' || kind === 'opening') {
      if (!isInTurn && this.#lastNumber > 0) this.#outlet?.noteGap();
      this.#begin(isMusic, kind === 'opening' ? bytes : undefined);
    } else if (!isInTurn || !this.#current) {
      throw new EvensongError('invalid', `Piece ${number} continues no recording. Send its opening first.`);
    }
    this.#current?.singing.take(label);
    if (kind === 'end') this.#endRecording();
    else if (kind !== 'opening') this.#current?.decoder.write(bytes);
    this.#lastNumber = kind === 'opening' ? number - 1 : number;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#outlet = undefined;
    await Promise.all(this.#recordings.map(({ decoder }) => decoder.close()));
  }

  get #current(): Recording | undefined {
    return this.#recordings.find(({ endedAfter }) => endedAfter === undefined);
  }

  #begin(isMusic: boolean, opening: Buffer | undefined): void {
    if (!this.#beginnings.allows(this.#options.clock.now())) {
      throw new EvensongError('too-many', 'Begin at most one recording every two seconds.');
    }
    this.#endRecording();
    const decoder = this.#options.newDecoder({
      opening,
      onSound: (pcm) => this.#onSound(recording, pcm),
      onUndecodable: () => this.#fail(new EvensongError('unusable', UNDECODABLE)),
    });
    const recording: Recording = { decoder, isMusic, held: [], singing: new SingingClock(), isDecoded: false };
    this.#recordings.push(recording);
  }

  #endRecording(): void {
    const recording = this.#current;
    if (!recording) return;
    recording.endedAfter = this.#lastNumber;
    void recording.decoder.end().then(() => {
      recording.isDecoded = true;
      this.#passOn();
      this.#outlet?.acknowledge();
    });
  }

  #onSound(recording: Recording, pcm: Pcm): void {
    if (this.#isClosed) return;
    const now = this.#options.clock.now();
    const seconds = sampleCount(pcm) / SAMPLE_RATE;
    this.#ahead = { seconds: Math.max(0, this.#ahead.seconds - 2 * (now - this.#ahead.at)) + seconds, at: now };
    this.#heldSeconds += seconds;
    recording.held.push({ pcm, sungAt: recording.singing.place(seconds) });
    if (Math.max(this.#ahead.seconds, this.#heldSeconds) <= MAX_AHEAD_SECONDS) this.#passOn();
    else this.#fail(new EvensongError('too-many', TOO_FAST));
  }

  #passOn(): void {
    for (let oldest = this.#recordings[0]; oldest && this.#outlet; oldest = this.#recordings[0]) {
      for (const { pcm, sungAt } of oldest.held.splice(0)) {
        this.#heldSeconds -= sampleCount(pcm) / SAMPLE_RATE;
        this.#outlet?.sound(pcm, oldest.isMusic, sungAt);
      }
      if (!oldest.isDecoded) return;
      this.#recordings.shift();
    }
  }

  #fail(error: EvensongError): void {
    this.#outlet?.refuse(error);
    void this.close();
  }
}
