import type { Pcm } from '../../audio/pcm.ts';
import type { Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { clamp } from '../../base/math.ts';
import { MAX_BACKLOG_SECONDS } from '../../contract/backlog.ts';
import type { RoomSettings, SoundKind } from '../../contract/room-settings.ts';
import type { Source, SourceSink } from '../../ingest/source.ts';
import type { Voice } from '../../mixer/voice/voice.ts';

import type { LiveVideo } from '../../video/live-video.ts';

const TAKE_OVER_AFTER_SECONDS = 1;
const AWAY_AFTER_SECONDS = 3;
/** A source that has sent nothing for this long is holding sound back, and not just between two packets. */
const STALLED_AFTER_SECONDS = 0.5;
const OVERFLOWED = `The sound fell more than ${MAX_BACKLOG_SECONDS} seconds behind, so some of it was left out. Check the connection.`;

/** A room with a long delay is in no hurry, so at 8 s an encoder's link can stall for over 2 s and no one hears it. */
const encoderReserveOf = (delaySeconds: number): number => clamp((delaySeconds - 2) * 0.42, 0, 3);

export interface PublisherReport {
  description: string;
  health: 'good' | 'uneven' | 'stalled';
  clipping: boolean;
  quietSeconds: number;
  /** Received from this source so far. */
  bytes: number;
  isBrowser: boolean;
  sound: SoundKind;
  backlogSeconds: number;
}

interface PublisherSlotOptions {
  clock: Clock;
  log: Log;
  voice(): Voice;
  settings(): Pick<RoomSettings, 'sound' | 'delaySeconds'>;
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

  /** Whether any source has been here. Until then the slot has no `Voice`, and costs nothing. */
  #isUsed = false;
  #soundedAt = Number.NEGATIVE_INFINITY;
  #notice = '';
  /** Why we dropped the last source, until another comes. */
  #fault: string | undefined;

  constructor(options: PublisherSlotOptions) {
    this.#options = options;
  }

  /** Whether a source has it and is sending, or what it sent is still being played. */
  get live(): boolean {
    return this.#isSending || (this.#isUsed && this.#options.voice().hasMoreToSay);
  }

  get isTaken(): boolean {
    return this.#source !== undefined;
  }

  get isMusic(): boolean {
    return this.#source !== undefined && this.#kindOf(this.#source) === 'music';
  }

  /** For how long the source's link has been holding its sound back. */
  get stalledSeconds(): number {
    const silent = this.#source && this.#soundedAt >= this.#takenAt ? this.#silentSeconds() : 0;
    return silent > STALLED_AFTER_SECONDS ? silent : 0;
  }

  /** What the host should know of this source, or of why it has gone. */
  get warnings(): string[] {
    if (!this.#isUsed) return [];
    const { overflowed, findings } = this.#options.voice();
    const present = this.#source ? [this.#notice, ...findings] : [this.#fault];
    return [...present, overflowed && OVERFLOWED].flatMap((text) => text || []);
  }

  /**
   * Does `action` at the point in the sound that is being spoken now, which is later if the sound has a backlog. So a
   * verse changes where the host changed it, and a mute covers the words that it was meant to.
   */
  atThisWord(action: () => void): void {
    if (!this.#isUsed) {
      action();
      return;
    }
    const stalled = this.stalledSeconds;
    this.#options.voice().afterPlaying(action, stalled <= MAX_BACKLOG_SECONDS ? stalled : 0);
  }

  /**
   * Gives the slot to a source. It replaces one that has gone quiet, and throws if the present one is still sending.
   */
  attach(source: Source): SourceSink {
    const { clock, log, voice, picture, onChange, onTitle } = this.#options;
    if (this.#silentSeconds() < TAKE_OVER_AFTER_SECONDS) {
      throw new EvensongError('conflict', 'Someone else is already broadcasting in this room. Ask them to stop first.');
    }
    const present = this.#source;
    this.#source = source;
    this.#takenAt = clock.now();
    this.#isUsed = true;
    voice().expectNothingLate();
    this.#notice = '';
    this.#fault = undefined;
    void present?.close();
    picture?.dropCamera();
    const setTitle = (text: string): void => onTitle && voice().afterPlaying(() => onTitle(text));
    setTitle('');
    log.info({ peer: source.description, tookOver: present !== undefined }, 'a publisher connected');
    onChange();
    return {
      sound: (pcm, endsAt) => source === this.#source && this.#take(source, pcm, endsAt),
      sung: (at) => source === this.#source && voice().keepTime(at - this.#options.mixedTo()),
      picture: picture && ((packet) => source === this.#source && picture.see(packet)),
      title: (text) => source === this.#source && setTitle(text),
      notice: (text) => {
        if (source === this.#source) this.#notice = text;
      },
      gone: (fault) => {
        if (source !== this.#source) return;
        this.#source = undefined;
        this.#fault = fault;
        voice().expectNothingLate();
        setTitle('');
        // Its picture is shown for as long as its sound is heard, unless another source has come by then.
        voice().afterPlaying(() => this.#source ?? picture?.dropCamera());
        log.info({ peer: source.description, cause: fault }, 'the publisher left');
        onChange();
      },
    };
  }

  report(): PublisherReport | null {
    if (!this.#source) return null;
    const { uneven, clipping, quietSeconds, backlogSeconds } = this.#options.voice();
    return {
      description: this.#source.description,
      health: !this.#isSending ? 'stalled' : uneven ? 'uneven' : 'good',
      clipping,
      quietSeconds: Math.floor(Math.min(quietSeconds, this.#options.clock.now() - this.#takenAt)),
      bytes: this.#source.bytes,
      isBrowser: this.#source.isBrowser ?? false,
      sound: this.#kindOf(this.#source),
      backlogSeconds: Math.round(backlogSeconds * 10) / 10,
    };
  }

  async vacate(): Promise<void> {
    await this.#source?.close();
  }

  get #isSending(): boolean {
    return this.#silentSeconds() < AWAY_AFTER_SECONDS;
  }

  #kindOf(source: Source): SoundKind {
    return source.isMusic ? 'music' : this.#options.settings().sound;
  }

  #take(source: Source, pcm: Pcm, endsAt: number | undefined): void {
    const { clock, settings, mixedTo, picture, onChange } = this.#options;
    const voice = this.#options.voice();
    voice.kind = this.#kindOf(source);
    voice.keepInHand(source.isBrowser ? 0 : encoderReserveOf(settings().delaySeconds));
    voice.push(pcm);
    if (picture && endsAt !== undefined) {
      // A new source has a clock of its own, so the times of the one before no longer steer the picture.
      voice.timeLastSample(
        (seconds) => (this.#source ?? source) === source && picture.keepStep(endsAt, mixedTo() + seconds),
      );
    }
    // The recording pauses while a source is away, and has to be running again by the first word.
    const wasAway = clock.now() - this.#soundedAt >= AWAY_AFTER_SECONDS;
    this.#soundedAt = clock.now();
    if (wasAway) onChange();
  }

  #silentSeconds(): number {
    return this.#source ? this.#options.clock.now() - Math.max(this.#source.lastHeardAt, this.#takenAt) : Infinity;
  }
}
