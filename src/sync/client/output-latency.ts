import { clamp, mean, rootMeanSquare } from '../../base/math.ts';
import { KalmanFilter } from './kalman-filter.ts';
import { fitLine, type TimedReading } from './line-fit.ts';

// When an audio output starts, the player's reported position is wrong at first. For about five seconds the readings
// lie on straight stretches, and each stretch, extended to a known time after the start (`trueAt`), gives the true
// value. After that they converge on it. The times and the rate below are measured, with Chromium on PulseAudio.
const FIRST_STRETCH = { trueAt: 1, seconds: 0.6, doubt: 0.003, doubtPerSlope: 0.15 };
const LATER = {
  stretches: [
    { from: 2.95, to: 3.9 },
    { from: 4.45, to: 5.4 },
  ],
  trueAt: 1.3,
  minReadings: 4,
  doubt: 4,
  worthSeconds: 3,
};
/** PulseAudio's client times the device this often, and each time this much of its misjudgement is left. */
const FADING = { fromAge: 5.4, everySeconds: 1.5, left: 0.69 };
/**
 * A forecast's uncertainty is how far it is from the others of the last `seconds`. None is used until there are
 * `minSeconds` of them.
 */
const AGREEMENT = { seconds: 3.2, minSeconds: 0.65, doubt: 2.5 };
/**
 * A sudden change of this size is the sound itself moving, and not a misreading. The bound is lower for `back`, since
 * running dry puts the sound back, and little puts it ahead.
 */
const LEAP = { back: 0.006, ahead: 0.02, seenAfterSeconds: 0.2 };
const MAX_MISJUDGED = 0.12;

interface Point extends TimedReading {
  /** Where the readings will end up, if they are fading. */
  forecast: number;
}

/**
 * Estimates a player's true error while its output misjudges its latency, which on Linux it does after each start and
 * each late timing: by up to 120 ms, for fifteen seconds. The sound does not move meanwhile, so its place is predicted
 * by a Kalman filter, and readings count only as far as they agree on where they are heading.
 *
 * Times are the device's own, and errors are as they would be with no steering.
 */
export class OutputLatency {
  readonly #truth = new KalmanFilter();
  #recent: Point[] = [];
  #start = { at: Number.NEGATIVE_INFINITY, leftOver: 0, isPlaced: false };

  /**
   * Call it after a seek, whose work can make the output run dry and start again. An output that has only just started
   * is taken to have kept running.
   */
  sought(now: number): void {
    const isYoung = now < this.#start.at + FIRST_STRETCH.trueAt;
    if (isYoung) this.#restart(this.#start.at, this.#start.leftOver);
    else this.#restart(now, this.misjudged(now));
  }

  /** By how much readings are now too high, apart from what the last start adds. */
  misjudged(now: number): number {
    const left = (since: number): number => FADING.left ** ((now - since) / FADING.everySeconds);
    const last = this.#recent[this.#recent.length - 1];
    if (!last || !this.#start.isPlaced) return this.#start.leftOver * left(this.#start.at);
    const lately = this.#since(last.at - FADING.everySeconds);
    return (mean(lately.map(({ read }) => read)) - this.#truth.value) * left(last.at);
  }

  /** The true error, given the one that was read. */
  correct(now: number, read: number): number {
    if (this.#isLeap(read)) this.#restart(now - LEAP.seenAfterSeconds, 0);
    const lastAt = this.#recent[this.#recent.length - 1]?.at ?? now;
    const before = (this.#readAt(now - FADING.everySeconds) ?? read) + this.#truth.drift * FADING.everySeconds;
    const forecast = (read - FADING.left * before) / (1 - FADING.left);
    this.#recent = [...this.#since(now - AGREEMENT.seconds), { at: now, read, forecast }];
    this.#truth.advance(now - lastAt);

    const fadesFrom = this.#start.at + FADING.fromAge;
    if (!this.#start.isPlaced) this.#place(now);
    else if (lastAt <= fadesFrom && now > fadesFrom) this.#weighStretches();
    else if (now > fadesFrom + AGREEMENT.minSeconds) {
      const disagreement = rootMeanSquare(this.#since(fadesFrom).map((point) => point.forecast - forecast));
      this.#truth.observe(forecast, AGREEMENT.doubt * disagreement, now - lastAt);
    }
    return clamp(this.#truth.value, read - MAX_MISJUDGED, read + MAX_MISJUDGED);
  }

  #restart(at: number, leftOver: number): void {
    this.#start = { at, leftOver, isPlaced: false };
    this.#recent = [];
  }

  #place(now: number): void {
    const { slope, valueAt } = fitLine(this.#recent);
    const trueAt = this.#start.at + FIRST_STRETCH.trueAt;
    const leftOver = this.misjudged(now);
    const doubt = FIRST_STRETCH.doubt + Math.abs(slope) * FIRST_STRETCH.doubtPerSlope + Math.abs(leftOver) / 2;
    this.#truth.set(valueAt(Math.min(trueAt, now)) - leftOver, doubt);
    this.#start.isPlaced = now > trueAt && now > (this.#recent[0]?.at ?? now) + FIRST_STRETCH.seconds;
  }

  /**
   * Corrects the estimate by the later stretches of readings. They count only as far as they agree, which they do not
   * after a late timing, or on another kind of output.
   */
  #weighStretches(): void {
    const { at: start, leftOver } = this.#start;
    const verdicts = LATER.stretches.map(({ from, to }) => {
      const points = this.#since(start + from).filter(({ at }) => at < start + to);
      return points.length < LATER.minReadings ? Number.NaN : fitLine(points).valueAt(start + LATER.trueAt);
    });
    const doubt = LATER.doubt * (Math.max(...verdicts) - Math.min(...verdicts)) + Math.abs(leftOver);
    if (!Number.isNaN(doubt)) this.#truth.observe(mean(verdicts), doubt, LATER.worthSeconds);
  }

  /**
   * Whether the sound itself has jumped: the reading has moved away from the estimate, and further than the readings
   * were already moving. A jump takes two readings to show in full.
   */
  #isLeap(read: number): boolean {
    const [earlier, , before, last] = this.#recent.slice(-4).map((point) => point.read);
    if (earlier === undefined || before === undefined || last === undefined) return false;
    const moving = Math.abs(before - earlier);
    const { value } = this.#truth;
    return read < Math.min(before, value) - LEAP.back - moving || read > Math.max(before, value) + LEAP.ahead + moving;
  }

  #readAt(time: number): number | undefined {
    const index = this.#recent.findIndex(({ at }) => at > time);
    const [from, to] = [this.#recent[index - 1], this.#recent[index]];
    return from && to && from.read + ((to.read - from.read) * (time - from.at)) / (to.at - from.at);
  }

  #since(time: number): Point[] {
    return this.#recent.filter(({ at }) => at > time);
  }
}
