export type Cancel = () => void;

/** A monotonic clock and its timers. All times are in seconds. */
export interface Clock {
  now(): number;
  after(seconds: number, action: () => void): Cancel;
  every(seconds: number, action: () => void): Cancel;
}

/** Reads `origin` plus the monotonic time since now, so that a stepped system clock moves no sound. */
export function monotonicClock(origin: number = Date.now() / 1000): Clock {
  const offset = origin - performance.now() / 1000;
  return {
    now: () => offset + performance.now() / 1000,
    after(seconds, action) {
      const timer = setTimeout(action, Math.max(0, seconds * 1000));
      return () => clearTimeout(timer);
    },
    every(seconds, action) {
      const timer = setInterval(action, seconds * 1000);
      return () => clearInterval(timer);
    },
  };
}
