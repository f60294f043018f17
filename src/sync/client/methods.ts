/** How to keep one kind of media element in step. Times are seconds. */
export interface SyncMethod {
  /** How it is moved by less than a seek can manage: by its playback rate, by a moment's pause, or not at all. */
  trims: 'rate' | 'pause' | 'never';
  /** How long after a seek or a change of rate its readings can be trusted. */
  settle: number;
  /** How long to take readings for one estimate, while joining and while following. */
  measure: { joining: number; following: number };
  /** The estimate is the mean of the readings between these two quantiles. */
  band: readonly [number, number];
  /** How far even those readings lag behind the true position. It is added to each. */
  stale: number;
  /** Joining ends within this error, or when the tries are used up. */
  tolerance: number;
  tries: number;
  /** With an error past this, the player is muted and joins again at once. */
  lostBeyond: number;
  /** Time between readings. */
  interval: { joining: number; following: number };
}

/**
 * Chromium resamples cleanly when `preservesPitch` is off. Its readings run ahead by up to 11 ms, in a sawtooth, when
 * the device's sample rate is not ours, so the low ones count.
 */
export const STEERING: SyncMethod = {
  trims: 'rate',
  settle: 0.2,
  measure: { joining: 0.16, following: 0.45 },
  band: [0.15, 0.45],
  stale: 0,
  tolerance: 0.005,
  tries: 3,
  lostBeyond: 0.08,
  interval: { joining: 0.01, following: 0.025 },
};

/**
 * WebKit stutters at each change of rate, and a locked iPhone may not play again once it has paused. Readings may move
 * in steps, so only the highest are fresh.
 */
export const SEEKING: SyncMethod = {
  trims: 'never',
  settle: 0.2,
  measure: { joining: 0.4, following: 3 },
  band: [0.97, 1],
  stale: 0,
  tolerance: 0.004,
  tries: 6,
  lostBeyond: 0.15,
  interval: { joining: 0.004, following: 0.023 },
};

/**
 * Firefox misreports its position once the rate has been changed, and its readings move in steps of 40 ms. A seek
 * lands within about 25 ms, but a pause loses what it lasts to within 4 ms.
 */
export const PAUSING: SyncMethod = { ...SEEKING, trims: 'pause', stale: 0.002 };
