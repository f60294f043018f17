import type { Room } from '../rooms/room.ts';
import type { Appointment, Schedule } from '../rooms/schedule.ts';
import type { Session } from '../rooms/session.ts';
import { lastOf, positionAt } from '../sync/timeline.ts';
import { type Links, listenUrl } from './links.ts';

export const toInstant = (seconds: number): string => new Date(Math.round(seconds * 1000)).toISOString();

export function appointmentJson({ id, choice, nextAt, weekly }: Appointment): object {
  return { id, ...choice, at: toInstant(nextAt), weekly: weekly ?? null };
}

/** A command shows at once, though it takes effect a moment later, at `effectiveAt`. */
function sessionJson({ choice, programme, plan }: Session, now: number): object {
  const { at, rate } = lastOf(plan);
  return {
    ...choice,
    title: programme.title,
    seconds: programme.seconds,
    position: Math.min(programme.seconds, positionAt(plan, Math.max(now, at))),
    playing: rate === 1,
    effectiveAt: toInstant(at),
  };
}

export function roomJson(room: Room, schedule: Schedule, links: Links, now: number): object {
  const { record, session } = room;
  const link = listenUrl(links, record.id);
  const due = schedule.asking(record.id);
  return {
    ...record,
    state: room.state,
    hostOn: room.broadcast?.hostOn ?? false,
    listeners: room.listeners,
    listenUrl: link,
    hlsUrl: session ? `${link}/session/${session.id}/index.m3u8` : `${link}/live.m3u8`,
    rtmpUrl: `${links.rtmp()}/${record.streamKey}`,
    video: false,
    session: session ? sessionJson(session, now) : null,
    due: due ? appointmentJson(due) : null,
  };
}
