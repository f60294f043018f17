/** How to keep one kind of media element in step. Times are seconds. */
export interface Method {
  /** Whether its playback rate may be changed. Otherwise it is only ever moved by seeking. */
  steers: boolean;
  /** How long after a seek or a change of rate its readings can be trusted. */
  settle: number;
  /** How long to take readings for one estimate, while joining and while following. */
  measure: { joining: number; following: number };
  /** Which quantile of the readings is the truth. Where they move in steps, that is the upper envelope. */
  quantile: number;
  /** Joining ends within this error, or when the tries are used up. */
  tolerance: number;
  tries: number;
  /** An error past this is worth a moment of silence at once. */
  lostBeyond: number;
  /** Time between readings while following. */
  interval: number;
}

/** Chromium reports its position finely, and resamples cleanly when `preservesPitch` is off. */
export const STEERING: Method = {
  steers: true,
  settle: 0.25,
  measure: { joining: 0.08, following: 0.5 },
  quantile: 0.5,
  tolerance: 0.002,
  tries: 4,
  lostBeyond: 0.05,
  interval: 0.1,
};

/** Firefox misreports its position once the rate has been changed, and WebKit stutters at each change. */
export const SEEKING: Method = {
  steers: false,
  settle: 0.2,
  measure: { joining: 0.4, following: 3 },
  quantile: 1,
  tolerance: 0.004,
  tries: 6,
  lostBeyond: 0.15,
  interval: 0.037,
};
