import { clamp } from '../../base/math.ts';
import { lastOf, type PlaybackPlan, positionAt, stoppedAt, type Timeline } from './timeline.ts';

/** A command takes effect this long after it is given, by when every page has heard of it. */
export const NOTICE_SECONDS = 0.6;
/** The silence before sound starts at a new place, in which players fetch it and get into step. */
const RUN_UP_SECONDS = 1.5;
/** Listeners who trail the room still need the timelines of the recent past. */
const PAST = { seconds: 60, timelines: 16 };

export interface Command {
  position?: number;
  playing?: boolean;
  /** Server time at which `position` is to sound. If that is past, everyone joins as a latecomer would. */
  startAt?: number;
}

/** Where a plan will be when a command given at `now` takes effect, counting changes still to come. */
export function comingPosition(plan: PlaybackPlan, now: number): number {
  return positionAt(plan, Math.max(now + NOTICE_SECONDS, lastOf(plan).at));
}

function recent(plan: PlaybackPlan, now: number): PlaybackPlan {
  const isNeeded = (_: Timeline, i: number): boolean => (plan[i + 1]?.at ?? now) > now - PAST.seconds;
  const [first = lastOf(plan), ...rest] = plan.filter(isNeeded).slice(-PAST.timelines);
  return [first, ...rest];
}

/** The plan after a host's command, for media `seconds` long. Nothing changes before the notice is up. */
export function applyCommand(plan: PlaybackPlan, command: Command, now: number, seconds: number): PlaybackPlan {
  const wasPlaying = lastOf(plan).rate === 1;
  const { playing = wasPlaying || command.startAt !== undefined, startAt } = command;
  if (playing === wasPlaying && command.position === undefined && startAt === undefined) return plan;

  const cut = now + NOTICE_SECONDS;
  const position = clamp(command.position ?? comingPosition(plan, now), 0, seconds);
  const stopped = stoppedAt(recent(plan, now), cut, position);
  if (!playing) return stopped;
  const at = Math.max(startAt ?? cut, cut + RUN_UP_SECONDS);
  const late = startAt === undefined ? 0 : at - startAt;
  return [...stopped, { position: Math.min(seconds, position + late), at, rate: 1 }];
}
