import type { Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import type { Source, SourceSink } from '../../ingest/source.ts';
import type { Voice } from '../../mixer/voice/voice.ts';
import type { LiveVideo } from '../../video/live-video.ts';

const TAKE_OVER_AFTER_SECONDS = 1;
const AWAY_AFTER_SECONDS = 3;

export interface PublisherReport {
  description: string;
  health: 'good' | 'uneven' | 'stalled';
  clipping: boolean;
  quietSeconds: number;
  /** Received from this source so far. */
  bytes: number;
}

interface PublisherSlotOptions {
  clock: Clock;
  log: Log;
  voice(): Voice;
  /** The server time of the next sample to be mixed. */
  mixedTo(): number;
  /** Where this speaker's camera goes, if anywhere. */
  picture?: LiveVideo;
  /** A source has come or gone. */
  onChange(): void;
  /** The source has named what it is playing, or has gone and left no name. */
  onTitle?(text: string): void;
}

/** The place of one speaker in a broadcast. At most one source holds it at a time. */
export class PublisherSlot {
  readonly #options: PublisherSlotOptions;
  #source: Source | undefined;
  #takenAt = 0;

  constructor(options: PublisherSlotOptions) {
    this.#options = options;
  }

  /** Whether a source has it and is sending. */
  get live(): boolean {
    return this.#silentSeconds() < AWAY_AFTER_SECONDS;
  }

  /**
   * Gives the slot to a source. It replaces one that has gone quiet, and throws if the present one is still sending.
   */
  attach(source: Source): SourceSink {
    const { clock, log, voice, mixedTo, picture, onChange, onTitle } = this.#options;
    if (this.#silentSeconds() < TAKE_OVER_AFTER_SECONDS) {
      throw new EvensongError('conflict', 'Someone else is already broadcasting in this room. Ask them to stop first.');
    }
    const present = this.#source;
    this.#source = source;
    this.#takenAt = clock.now();
    void present?.close();
    picture?.dropCamera();
    onTitle?.('');
    log.info({ peer: source.description, tookOver: present !== undefined }, 'a publisher connected');
    onChange();
    return {
      sound: (pcm, endsAt) => {
        if (source !== this.#source) return;
        voice().push(pcm);
        if (endsAt !== undefined) picture?.keepStep(endsAt, mixedTo() + voice().waitingSeconds);
      },
      picture: picture && ((packet) => source === this.#source && picture.see(packet)),
      title: (text) => source === this.#source && onTitle?.(text),
      gone: () => {
        if (source !== this.#source) return;
        this.#source = undefined;
        picture?.dropCamera();
        onTitle?.('');
        log.info({ peer: source.description }, 'the publisher left');
        onChange();
      },
    };
  }

  report(): PublisherReport | null {
    if (!this.#source) return null;
    const { uneven, clipping, quietSeconds } = this.#options.voice();
    return {
      description: this.#source.description,
      health: !this.live ? 'stalled' : uneven ? 'uneven' : 'good',
      clipping,
      quietSeconds: Math.floor(Math.min(quietSeconds, this.#options.clock.now() - this.#takenAt)),
      bytes: this.#source.bytes,
    };
  }

  async vacate(): Promise<void> {
    await this.#source?.close();
  }

  #silentSeconds(): number {
    return this.#source ? this.#options.clock.now() - Math.max(this.#source.lastHeardAt, this.#takenAt) : Infinity;
  }
}
