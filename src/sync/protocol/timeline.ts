/** Media position `position` sounds at server time `at`, and moves on at `rate`. */
export interface Timeline {
  position: number;
  at: number;
  rate: 0 | 1;
}

/** Timelines in order of `at`. Each takes over at its own `at`, so a change can be announced before it happens. */
export type PlaybackPlan = readonly [Timeline, ...Timeline[]];

/** The timeline in force at `time`. Before the first begins, the media rests at its position. */
export function timelineAt(plan: PlaybackPlan, time: number): Timeline {
  let current: Timeline = { ...plan[0], rate: 0 };
  for (const timeline of plan) if (timeline.at <= time) current = timeline;
  return current;
}

export function positionOn({ position, at, rate }: Timeline, time: number): number {
  return position + (time - at) * rate;
}

export function positionAt(plan: PlaybackPlan, time: number): number {
  return positionOn(timelineAt(plan, time), time);
}

/** The first timeline that takes over after `time`. */
export function nextAfter(plan: PlaybackPlan, time: number): Timeline | undefined {
  return plan.find(({ at }) => at > time);
}

export function lastOf(plan: PlaybackPlan): Timeline {
  return plan[plan.length - 1] ?? plan[0];
}

/** The plan up to `time`, and then at rest where it had come to. */
export function stoppedAt(plan: PlaybackPlan, time: number, position: number = positionAt(plan, time)): PlaybackPlan {
  const stop: Timeline = { position, at: time, rate: 0 };
  const [first, ...rest] = plan.filter(({ at }) => at < time);
  return first ? [first, ...rest, stop] : [stop];
}
