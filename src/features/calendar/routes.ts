import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Guard } from '../../http/guard.ts';
import { type Links, listenUrl } from '../../http/links.ts';
import { type Route, route } from '../../http/route.ts';
import type { Catalogue } from '../../rooms/catalogue.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { CalendarEvent, CalendarWriter } from './calendar-writer.ts';

export interface CalendarNeeds {
  rooms: Pick<Rooms, 'get' | 'schedule'>;
  catalogue: Pick<Catalogue, 'has' | 'describe' | 'titleOf'>;
  guard: Pick<Guard, 'passFor'>;
  links: Links;
  wallTime(): number;
}

async function eventsOf(roomId: string, { rooms, catalogue }: CalendarNeeds): Promise<CalendarEvent[]> {
  const events: CalendarEvent[] = [];
  for (const appointment of rooms.schedule.list(roomId)) {
    const { id, choice, weekly, nextAt } = appointment;
    // `nextAt` is the earlier if the entry was made while the server's clock was ahead.
    const timing = { id, weekly, firstAt: Math.min(appointment.firstAt, nextAt) };
    if (!choice) {
      events.push({ ...timing, title: appointment.title, seconds: appointment.minutes * 60 });
      continue;
    }
    // Laying out many services in one go would hold up the mixer. One may be deleted meanwhile.
    await nextTurn();
    if (!catalogue.has(choice)) continue;
    const seconds = catalogue.describe(choice).seconds - appointment.position;
    events.push({ ...timing, title: catalogue.titleOf(choice), seconds });
  }
  return events;
}

export function calendarRoutes(writer: CalendarWriter, needs: CalendarNeeds): Route[] {
  const { rooms, guard, links, wallTime } = needs;
  return [
    route({
      method: 'get',
      path: '/r/:room/calendar.ics',
      access: 'listener',
      summary: 'The room’s schedule, as a calendar. Content-Location is the address to subscribe to',
      produces: 'text/calendar',
      async handle({ param, caller, response }) {
        const { id, name } = rooms.get(param('room')).record;
        // A calendar app has no cookie, so a room with a passphrase gives it signed links.
        const roomUrl = listenUrl(links, id, guard.passFor(caller, id));
        const calendar = await writer.write({ name, roomUrl, now: wallTime(), events: await eventsOf(id, needs) });
        response
          .set({ 'Cache-Control': 'private, no-cache', 'Content-Location': new URL(`${roomUrl}/calendar.ics`).href })
          .type('text/calendar')
          .send(calendar);
      },
    }),
  ];
}
