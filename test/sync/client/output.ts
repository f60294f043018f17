const EVERY = 1.5;
/** `[from age, error then, error per second]` for an output whose error peaks at 1.37, as traced in Chromium. */
const FIRST_STRETCHES = [
  [0, -0.4, 0.4],
  [1.25, 0.15, 0.5],
  [2.5, 0.72, 0.39],
  [4, 0.93, 0.3],
];

/**
 * By how much PulseAudio's client misjudges its latency at each age of its output. It times the device ever more
 * seldom, and each timing after the first few leaves `left` of the error.
 */
export function misjudgement(age, left = 0.69) {
  if (age < 0) return 0;
  const fadings = Math.max(0, Math.floor((age - 4) / EVERY));
  const within = age - fadings * EVERY;
  const [from, error, slope] = FIRST_STRETCHES.findLast(([from]) => from <= within);
  return (error + slope * (within - from)) * left ** fadings;
}

/** One late timing makes a step, of which each later timing leaves half. */
export const lateTiming = (age) => (age < 0 ? 0 : 0.5 ** Math.floor(age / EVERY));
