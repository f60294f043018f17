import type { Keyring } from '../../access/keyring.ts';
import type { Clock } from '../../base/clock.ts';
import { toInstant } from '../../contract/answers/fields.ts';
import type { AppointmentJson, RoomJson } from '../../contract/answers/rooms.ts';
import type { Links } from '../../http/links.ts';
import { listenUrl, mediaUrl } from '../../http/links.ts';
import type { Catalogue } from '../../rooms/catalogue.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { Appointment } from '../../rooms/schedule/appointment-store.ts';
import type { Session } from '../../rooms/session/session.ts';
import type { Programme } from '../../services/programme.ts';
import { lastOf, positionAt } from '../../sync/protocol/timeline.ts';

type SessionJson = NonNullable<RoomJson['session']>;

/** What it takes to describe a room, and so what most routes about rooms need. */
export interface RoomRouteNeeds {
  rooms: Rooms;
  catalogue: Catalogue;
  links: Links;
  keyring: Keyring;
  clock: Clock;
}

export function appointmentJson(appointment: Appointment, catalogue: Catalogue): AppointmentJson {
  const { id, choice, nextAt, weekly } = appointment;
  const when = { at: toInstant(nextAt), weekly: weekly ?? null };
  return choice
    ? { id, ...choice, title: catalogue.titleOf(choice), position: appointment.position, ...when }
    : { id, live: true, minutes: appointment.minutes, title: appointment.title, position: 0, ...when };
}

export function programmeJson({ title, seconds, items }: Programme): Pick<SessionJson, 'title' | 'seconds' | 'items'> {
  return {
    title,
    seconds,
    items: items.map(({ title, track, start, seconds, live }) => ({ title, track, start, seconds, live })),
  };
}

/** Shows the session as the latest command leaves it, though that takes effect a moment later, at `effectiveAt`. */
function sessionJson({ choice, programme, plan, publisherRefused }: Session, now: number): SessionJson {
  const { at, rate } = lastOf(plan);
  return {
    ...choice,
    ...programmeJson(programme),
    position: Math.min(programme.seconds, positionAt(plan, Math.max(now, at))),
    playing: rate === 1,
    effectiveAt: toInstant(at),
    publisherRefused,
  };
}

export function roomJson(room: Room, { rooms, catalogue, links, keyring, clock }: RoomRouteNeeds): RoomJson {
  const { record, session, broadcast } = room;
  const pass = keyring.passOf(record.id);
  const media = mediaUrl(links, record.id, pass) ?? listenUrl(links, record.id, pass);
  const { session: next, announcement } = rooms.schedule.next(record.id);
  const endsAt = broadcast?.presence.endsAt;
  const due = rooms.schedule.asking(record.id);
  return {
    ...record,
    state: room.state,
    hostOn: broadcast?.hostOn ?? false,
    listeners: room.listeners,
    listenUrl: listenUrl(links, record.id),
    hlsUrl: session ? `${media}/session/${session.id}/index.m3u8` : `${media}/live.m3u8`,
    rtmpUrl: `${links.rtmp()}/${record.streamKey}`,
    videoWarning: broadcast?.picture?.warning ?? null,
    stillUrl: `${listenUrl(links, record.id, pass)}/still.jpg`,
    hasPassphrase: pass !== undefined,
    hasHostLink: keyring.hasLink(record.id, 'host'),
    hasGuestLink: keyring.hasLink(record.id, 'guest'),
    session: session ? sessionJson(session, clock.now()) : null,
    verse: room.slides?.showing ?? null,
    endsAt: endsAt === undefined ? null : toInstant(endsAt),
    isEnding: broadcast?.isEnding ?? false,
    publisherRefused: room.isRefusingPublisher,
    playOutSeconds: Math.ceil(room.playOutSeconds),
    next: next ? appointmentJson(next, catalogue) : null,
    announced: announcement ? appointmentJson(announcement, catalogue) : null,
    due: due ? appointmentJson(due, catalogue) : null,
  };
}
