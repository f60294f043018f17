/** A clock that moves only when told to, firing its timers in order. */
export function manualClock(start = 1_800_000_000) {
  let now = start;
  const timers = new Set<{ due: number; period: number; action: () => void }>();
  const add = (seconds, period, action) => {
    const timer = { due: now + Math.max(0, seconds), period, action };
    timers.add(timer);
    return () => void timers.delete(timer);
  };
  return {
    now: () => now,
    after: (seconds, action) => add(seconds, 0, action),
    every: (seconds, action) => add(seconds, seconds, action),
    pending: () => timers.size,
    /** As in a process that is held up: no timer fires meanwhile, and none makes up for it. */
    stall(seconds) {
      now += seconds;
      for (const timer of timers) timer.due = Math.max(timer.due, now);
    },
    advance(seconds) {
      const end = now + seconds;
      for (;;) {
        let next = null;
        for (const timer of timers) if (timer.due <= end && (!next || timer.due < next.due)) next = timer;
        if (!next) break;
        now = Math.max(now, next.due);
        if (next.period) next.due += next.period;
        else timers.delete(next);
        next.action();
      }
      now = end;
    },
  };
}
