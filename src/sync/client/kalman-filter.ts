/** A sound device's crystal differs from the system's by about this much. */
const USUAL_DRIFT = 60e-6;
/** How far the value and its drift wander by themselves in a second. */
const WANDER = { value: 50e-6, drift: 3e-6 };
/**
 * The least uncertainty of one second of measurements. They err the same way for seconds on end, so averaging more of
 * them does not help.
 */
const MIN_DOUBT = 0.004;
/** How much of a disagreement with the best measurements is put down, each second, to the value having moved. */
const HUMILITY = 0.05;

/**
 * Estimates a value that drifts steadily. It predicts from the drift, and each measurement corrects that as far as its
 * uncertainty (`doubt`) allows.
 */
export class KalmanFilter {
  value = 0;
  /** Per second. */
  drift = 0;
  #variance = { value: 0, both: 0, drift: USUAL_DRIFT ** 2 };

  /** Starts again from a new value. The estimate of the drift is kept. */
  set(value: number, doubt: number): void {
    this.value = value;
    this.#variance = { ...this.#variance, value: doubt ** 2, both: 0 };
  }

  advance(seconds: number): void {
    const variance = this.#variance;
    this.value += this.drift * seconds;
    variance.value += (2 * variance.both + variance.drift * seconds + WANDER.value ** 2) * seconds;
    variance.both += variance.drift * seconds;
    variance.drift += WANDER.drift ** 2 * seconds;
  }

  /** Takes in a measurement that stands for the last `seconds`. */
  observe(measured: number, doubt: number, seconds: number): void {
    const variance = this.#variance;
    const surprise = measured - this.value;
    const noise = (MIN_DOUBT ** 2 + doubt ** 2) / seconds;
    variance.value += (HUMILITY * (surprise * MIN_DOUBT) ** 2) / noise;
    const total = variance.value + noise;
    this.value += (variance.value / total) * surprise;
    this.drift += (variance.both / total) * surprise;
    variance.drift -= variance.both ** 2 / total;
    variance.both *= noise / total;
    variance.value *= noise / total;
  }
}
