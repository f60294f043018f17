import type { Pcm } from '../../audio/pcm.ts';
import { addInto, ramp, SAMPLE_RATE, sampleCount, silentPcm, slice, toSamples } from '../../audio/pcm.ts';
import { resample } from '../../audio/resample.ts';
import { MAX_BACKLOG_SECONDS } from '../../contract/backlog.ts';
import type { SoundKind } from '../../contract/room-settings.ts';
import { CatchUp, SPLICE_SAMPLES } from './catch-up.ts';
import { SongTiming } from './song-timing.ts';
import { SpeedControl } from './speed-control.ts';
import { VoiceQueue } from './voice-queue.ts';

/**
 * The seconds of sound that the buffer should hold at its emptiest. That grows on an uneven link, and shrinks again on
 * a calm one.
 */
const RESERVE = { min: 0.18, max: 1, step: 0.15 };
const UNEVEN_WITHIN_SECONDS = 30;
/**
 * The reserve grows only after more gaps in a row than this. One or two are a mishap, and no reason to delay all that
 * follows.
 */
const FORGIVEN_GAPS = 2;
const CALM_AFTER_SECONDS = 120;
/** The longest backlog, with room for the reserve and for the time that a publisher takes to connect again. */
const CAPACITY = toSamples(MAX_BACKLOG_SECONDS + 5);
/** The emptiest moment is taken over this long, which allows for publishers that send in bursts. */
const WINDOW = toSamples(1);
/**
 * A surplus beyond these is a backlog, and is caught up on. The bound is tight just after a start. Later it is only for
 * a surplus that the trimming of speed would take minutes to work off.
 */
const EXCESS_SECONDS = { atStart: 0.04, later: 0.11 };
/** The length of the fade on either side of a gap. The queue counts as dry while there is still this much to fade. */
const FADE = toSamples(0.01);

/**
 * Turns sound that arrives unevenly, on the publisher's clock, into sound that is read evenly on ours. It follows a
 * fast or slow publisher by resampling, which also puts the pitch right. What comes late is played late, and caught up
 * on. Its only clock is the count of samples read.
 */
export class JitterBuffer {
  readonly queue: VoiceQueue = new VoiceQueue();
  /** Seconds to keep in hand even on a good link. A larger figure takes effect when playing next starts. */
  minReserve = 0;
  readonly songTiming: SongTiming = new SongTiming();
  readonly #speedControl = new SpeedControl();
  readonly #catchUp = new CatchUp();
  /** The reserve that the link has been found to need. */
  #learned: number = RESERVE.min;
  /** The reserve that is being kept. */
  #reserve: number = RESERVE.min;
  /** Samples read since the queue stopped being empty, while playing has not started. */
  #waited = 0;
  /** Samples played since the last gap; absent during one. */
  #played: number | undefined;
  #window = { read: 0, emptiest: Number.POSITIVE_INFINITY };
  /** Seconds beyond the reserve: those that are a backlog and not drift, and all of them at the last reading. */
  #surplus = { standing: 0, last: 0, wasCut: false };
  #sinceGap = Number.POSITIVE_INFINITY;
  #sinceOverflow = Number.POSITIVE_INFINITY;
  #gapsInARow = 0;
  /** Samples that are still to be caught up on. */
  #excess = 0;
  /** The sound that would have come next, had the queue not overflowed. It is faded out. */
  #cutOff: Pcm | undefined;
  /** The last thing pushed was a gap, so the next sound has to fade in. */
  #isAfterGap = false;
  #phase = 0;
  #isFinishing = false;

  /** Seconds of sound waiting. */
  get seconds(): number {
    return this.queue.length / SAMPLE_RATE;
  }

  get backlogSeconds(): number {
    return this.#excess / SAMPLE_RATE;
  }

  /** Whether it has lately run dry. */
  get uneven(): boolean {
    return this.#sinceGap < UNEVEN_WITHIN_SECONDS;
  }

  /** Whether sound has lately been thrown away, as there was more than it can hold. */
  get overflowed(): boolean {
    return this.#sinceOverflow < UNEVEN_WITHIN_SECONDS;
  }

  /** About how long it is until playing starts, if sound goes on arriving. Absent while it plays. */
  get secondsUntilStart(): number | undefined {
    if (this.#played !== undefined) return undefined;
    return Math.max(0, this.#learned - this.#waited / SAMPLE_RATE, this.#wantedReserve - this.seconds);
  }

  get #wantedReserve(): number {
    return Math.max(this.#learned, this.minReserve);
  }

  isRunningDry(samples: number): boolean {
    return this.#played !== undefined && this.queue.length < samples * this.#speedControl.speed + FADE;
  }

  /** With no `kind`, it is a pause. */
  push(pcm: Pcm, kind?: SoundKind): void {
    const gap = this.songTiming.gapAfter(sampleCount(pcm) / SAMPLE_RATE, kind);
    if (this.#isAfterGap) ramp(slice(pcm, 0, FADE), 0, 1);
    this.#isAfterGap = gap > 0;
    if (gap > 0) ramp(slice(pcm, Math.max(0, sampleCount(pcm) - FADE)), 1, 0);
    this.queue.push(pcm, kind);
    if (gap > 0) this.queue.push(silentPcm(toSamples(gap)));
    if (this.queue.length <= CAPACITY) return;
    // A second at a time, so that a flood does not make a cut in every block.
    const samples = this.queue.length - CAPACITY + WINDOW;
    if (this.queue.spareOfPause() < samples) this.#sinceOverflow = 0;
    this.#cut(samples);
  }

  /** From now on it plays what it has without waiting or hurrying. Returns the seconds until its last sound is over. */
  finish(): number {
    this.#isFinishing = true;
    return this.queue.lengthOfSound / SAMPLE_RATE / this.#speedControl.speed;
  }

  /**
   * Always `samples` long: what is missing is silence, with a fade on either side. `behind` is the seconds that the
   * reader has to catch up.
   */
  read(samples: number, behind = 0): Pcm {
    this.songTiming.pass(samples / SAMPLE_RATE);
    this.#sinceGap += samples / SAMPLE_RATE;
    this.#sinceOverflow += samples / SAMPLE_RATE;
    if (this.#played === undefined) {
      if (this.queue.length > 0) this.#waited += samples;
      if (!this.#canStart(samples, toSamples(behind))) return silentPcm(samples);
      this.#start();
    }
    const played = this.#played ?? 0;
    const isLast = this.isRunningDry(samples);
    const out = isLast ? this.#readLast(samples) : this.#readNext(samples);
    if (played === 0) ramp(slice(out, 0, FADE), 0, 1);
    if (isLast) this.#beginGap();
    else if (this.songTiming.isOn) this.#keepWithSong(played + samples);
    else this.#steer(samples, played + samples);
    return out;
  }

  /**
   * The queue must hold the reserve, plus what a mixer that is `behind` will take in catching up. A sound too short for
   * that is played anyway after a while.
   */
  #canStart(samples: number, behind: number): boolean {
    if (this.#isFinishing) return this.queue.length > 0;
    // One burst may fill the reserve, and the next burst must still have time to come.
    if (this.#waited < toSamples(this.#learned) + samples) return false;
    const reserve = toSamples(this.#wantedReserve);
    return this.queue.length >= reserve + behind || this.#waited >= reserve + samples + WINDOW;
  }

  #start(): void {
    this.#played = 0;
    this.#surplus = { standing: 0, last: 0, wasCut: false };
    this.#reserve = this.#wantedReserve;
    this.#window = { read: 0, emptiest: Number.POSITIVE_INFINITY };
    this.#cutOff = undefined;
  }

  #advance(samples: number): Pcm {
    const { speed } = this.#speedControl;
    const end = this.#phase + samples * speed;
    const out = resample(this.queue.peek(Math.ceil(end) + 3), samples, this.#phase, speed);
    this.queue.drop(Math.floor(end));
    this.#phase = end % 1;
    return out;
  }

  /** Leaves out the next `samples`. The block after it crossfades over the join. */
  #cut(samples: number): void {
    const { speed } = this.#speedControl;
    this.#cutOff ??= resample(this.queue.peek(2 * SPLICE_SAMPLES), SPLICE_SAMPLES, this.#phase, speed);
    this.queue.drop(samples);
    this.#excess = Math.max(0, this.#excess - samples);
    this.#window.emptiest -= samples / SAMPLE_RATE;
    this.#surplus.wasCut = true;
  }

  #readNext(samples: number): Pcm {
    // If the link has stalled again, what is in hand is no longer a surplus.
    this.#excess = Math.max(0, Math.min(this.#excess, this.queue.length - samples - toSamples(this.#reserve)));
    const cut = this.#excess > 0 && !this.#isFinishing ? this.#catchUp.nextCut(this.queue, samples, this.#excess) : 0;
    if (cut > 0) this.#cut(cut);
    const out = this.#advance(samples);
    if (this.#cutOff) {
      ramp(this.#cutOff, 1, 0);
      ramp(slice(out, 0, SPLICE_SAMPLES), 0, 1);
      addInto(out, this.#cutOff);
      this.#cutOff = undefined;
    }
    return out;
  }

  #readLast(samples: number): Pcm {
    const left = Math.min(samples, Math.floor((this.queue.length - 3) / this.#speedControl.speed));
    const out = this.#advance(samples);
    const end = Math.max(0, left);
    ramp(slice(out, Math.max(0, end - FADE), end), 1, 0);
    slice(out, end).fill(0);
    this.queue.drop(this.queue.length);
    return out;
  }

  #beginGap(): void {
    this.#gapsInARow = this.uneven || this.#learned > RESERVE.min ? this.#gapsInARow + 1 : 1;
    if (this.#gapsInARow > FORGIVEN_GAPS) this.#learned = Math.min(RESERVE.max, this.#learned + RESERVE.step);
    this.#sinceGap = 0;
    this.#played = undefined;
    this.#waited = 0;
    this.#excess = 0;
    this.#speedControl.restart();
  }

  /** A singer's voice is held for as long as the song needs, whatever the reserve. */
  #keepWithSong(played: number): void {
    this.#played = played;
    this.#window = { read: 0, emptiest: Number.POSITIVE_INFINITY };
    this.#speedControl.restart();
    this.#speedControl.speed = this.songTiming.speed;
    this.#excess = toSamples(this.songTiming.excess);
  }

  #steer(samples: number, played: number): void {
    this.#played = played;
    this.#window.read += samples;
    this.#window.emptiest = Math.min(this.#window.emptiest, this.seconds);
    if (this.#window.read < WINDOW) return;
    this.#reserve = Math.min(this.#reserve, this.#wantedReserve);
    const surplus = this.#window.emptiest - this.#reserve;
    this.#window = { read: 0, emptiest: Number.POSITIVE_INFINITY };
    if (this.#sinceGap > CALM_AFTER_SECONDS) this.#learned = Math.max(RESERVE.min, this.#learned - 0.002);

    const isStarting = played <= 2 * WINDOW || this.#excess > 0;
    const isBacklog = surplus > (isStarting ? EXCESS_SECONDS.atStart : EXCESS_SECONDS.later);
    this.#excess = isBacklog ? toSamples(surplus) : 0;
    this.#followClock(surplus, isBacklog);
  }

  /**
   * A backlog may stand for a whole hymn, so the publisher's clock is read from how it changes. A stall or a cut says
   * nothing of that clock, and the reading starts again after one.
   */
  #followClock(surplus: number, isBacklog: boolean): void {
    const { standing, last, wasCut } = this.#surplus;
    const hasJumped = isBacklog ? Math.abs(surplus - last) > EXCESS_SECONDS.later : standing > 0;
    if (wasCut || hasJumped || surplus < -RESERVE.max / 2) {
      this.#speedControl.restart();
      this.#surplus = { standing: isBacklog ? surplus : 0, last: surplus, wasCut: false };
    } else {
      this.#speedControl.observe(surplus - standing);
      this.#surplus.last = surplus;
    }
  }
}
