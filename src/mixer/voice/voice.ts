import { peakOf } from '../../audio/limiter.ts';
import { type Pcm, SAMPLE_RATE, toSamples } from '../../audio/pcm.ts';
import { PcmQueue } from '../../audio/queue.ts';
import { MAX_BACKLOG_SECONDS } from '../../contract/backlog.ts';
import { SONG_LEAD_SECONDS } from '../../contract/monitor-socket.ts';
import { SOUND_KINDS, type SoundKind } from '../../contract/room-settings.ts';
import { Conditioner } from '../conditioning/conditioner.ts';
import { JitterBuffer } from './jitter-buffer.ts';
import { PlayMarks } from './play-marks.ts';

/** The host's voice, or a guest's. */
export type Speaker = 'voice' | `guest${string}`;

export const guestSpeaker = (seat: string): Speaker => `guest${seat}`;

/** Sound is conditioned this many samples at a time, which is about 20 ms. */
const BLOCK = 1024;
/** It takes this many loud blocks in a row to count as speech, so that a click or a knock does not duck the music. */
const SPEECH_BLOCKS = 3;
/** A peak a little under full scale counts as clipping, because a codec rounds off what was clipped. */
const CLIPPING = { peak: 0.98, shownSeconds: 3 };
/** Sound counts as heard from this long before it is played, so that the background has given way by its first word. */
const LOOK_AHEAD = toSamples(0.35);
/** With no more than this waiting, what the host does is close enough to what they say to be done at once. */
const PROMPT_SECONDS = 0.5;

/** One speaker's sound, from its arrival to the mix. */
export class Voice {
  /** How what arrives from now on is treated. */
  kind: SoundKind = 'speech';
  /** Whether there is a song to keep time with. */
  hasSong = false;
  readonly #incoming = new PcmQueue();
  readonly #conditioner: Conditioner;
  readonly #buffer = new JitterBuffer();
  readonly #actions = new PlayMarks();
  readonly #timestamps = new PlayMarks();
  readonly #sincePlayed: Record<SoundKind, number> = {
    speech: Number.POSITIVE_INFINITY,
    music: Number.POSITIVE_INFINITY,
  };
  #speechBlocks = 0;
  #sinceClipping = Number.POSITIVE_INFINITY;
  #quietSeconds = Number.POSITIVE_INFINITY;
  #drySeconds = 0;
  #lastReadSeconds = 0;

  constructor(conditioner: Conditioner = new Conditioner()) {
    this.#conditioner = conditioner;
  }

  /** How long it is since any sound last arrived. */
  get quietSeconds(): number {
    return this.#quietSeconds;
  }

  /** By how much the sound is later than it would be on a good link. */
  get backlogSeconds(): number {
    return this.#buffer.backlogSeconds;
  }

  /** Whether more than a moment of sound is still to be played. */
  get hasMoreToSay(): boolean {
    return this.#buffer.queue.lengthOfSound > toSamples(PROMPT_SECONDS);
  }

  get clipping(): boolean {
    return this.#sinceClipping < CLIPPING.shownSeconds;
  }

  get uneven(): boolean {
    return this.#buffer.uneven;
  }

  get overflowed(): boolean {
    return this.#buffer.overflowed;
  }

  get findings(): string[] {
    return this.#conditioner.findings;
  }

  /** How long it is since sound of this kind went into the mix, or was about to. */
  secondsSincePlayed(kind: SoundKind): number {
    return this.#sincePlayed[kind];
  }

  keepInHand(seconds: number): void {
    this.#buffer.minReserve = seconds;
  }

  /** Whether it is music that is being kept in time with a song. Speech is kept in time too, as it may be sung. */
  get isSinging(): boolean {
    return this.kind === 'music' && this.#buffer.songTiming.isOn;
  }

  /** The last sample that has come should be mixed this many seconds after the start of the next block. */
  keepTime(seconds: number): void {
    // A sender cannot be hearing the song any further ahead than it is sent.
    const isPossible = seconds <= SONG_LEAD_SECONDS && seconds > -2 * MAX_BACKLOG_SECONDS;
    if (!this.hasSong || !isPossible || this.#buffer.secondsUntilStart !== undefined) return;
    this.#buffer.songTiming.read(this.#buffer.seconds + this.#incoming.length / SAMPLE_RATE - seconds);
  }

  isRunningDry(samples: number): boolean {
    return this.#buffer.isRunningDry(samples);
  }

  push(pcm: Pcm): void {
    if (peakOf(pcm) >= CLIPPING.peak) this.#sinceClipping = 0;
    this.#incoming.push(pcm);
    while (this.#incoming.length >= BLOCK) {
      const block = this.#incoming.take(BLOCK);
      const isSound = this.#conditioner.process(block, this.kind);
      this.#speechBlocks = isSound ? this.#speechBlocks + 1 : 0;
      if (this.#speechBlocks >= SPEECH_BLOCKS) this.#quietSeconds = 0;
      this.#buffer.push(block, isSound ? this.kind : undefined);
    }
  }

  /** Does `action` when all that has arrived, and `secondsOnTheWay` more, has been played. Actions keep their order. */
  afterPlaying(action: () => void, secondsOnTheWay = 0): void {
    if (this.#actions.isEmpty && this.#buffer.seconds + secondsOnTheWay <= PROMPT_SECONDS) action();
    else this.#actions.add(this.#buffer.queue.received + toSamples(secondsOnTheWay), () => action());
  }

  /** Actions no longer wait for sound that was on the way, as its source has gone or it would be too late to play. */
  expectNothingLate(): void {
    this.#actions.bringForwardTo(this.#buffer.queue.received);
  }

  /**
   * Tells `report` when the last sample that has arrived is mixed, in seconds from the start of the next block to be
   * finished. Catching up makes that unknown until it happens, but before playing starts a forecast is given as well.
   */
  timeLastSample(report: (seconds: number) => void): void {
    const { queue, seconds, secondsUntilStart } = this.#buffer;
    const unprocessed = this.#incoming.length;
    if (secondsUntilStart !== undefined) report(secondsUntilStart + seconds + unprocessed / SAMPLE_RATE);
    this.#timestamps.add(queue.received + unprocessed, (samplesAgo) =>
      report(this.#lastReadSeconds - samplesAgo / SAMPLE_RATE),
    );
  }

  /** For the end of a broadcast. Returns the seconds until what has been said is over. */
  finish(): number {
    return this.#buffer.finish();
  }

  read(samples: number, behind = 0): Pcm {
    const seconds = samples / SAMPLE_RATE;
    const { queue } = this.#buffer;
    this.#quietSeconds += seconds;
    this.#sinceClipping += seconds;
    this.#lastReadSeconds = seconds;
    const isNear = (this.#buffer.secondsUntilStart ?? 0) * SAMPLE_RATE < LOOK_AHEAD;
    for (const kind of SOUND_KINDS) {
      const isHeard = isNear && queue.hasSound(kind, LOOK_AHEAD, SPEECH_BLOCKS * BLOCK);
      this.#sincePlayed[kind] = isHeard ? 0 : this.#sincePlayed[kind] + seconds;
    }
    const pcm = this.#buffer.read(samples, behind);
    this.#timestamps.reach(queue.played);
    this.#actions.reach(queue.played);
    this.#drySeconds = queue.length > 0 ? 0 : this.#drySeconds + seconds;
    if (this.#drySeconds > MAX_BACKLOG_SECONDS) this.expectNothingLate();
    return pcm;
  }
}
