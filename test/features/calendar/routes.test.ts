import { expect, test } from 'vitest';
import { manualClock } from '../../support/clock.ts';
import { serve } from '../../support/server.ts';
import { readCalendar } from './read-calendar.ts';

const at = (instant) => Date.parse(instant) / 1000;
const SUNDAYS = { day: 'sunday', time: '10:00', timeZone: 'Europe/London' };
const eventsAt = async (url) => readCalendar(await (await fetch(url)).text());

test('the calendar has the room’s sessions and broadcasts, and a weekly one keeps its id and start', async () => {
  const clock = manualClock(at('2027-03-21T09:59:00Z'));
  const { api, base, room } = await serve({ clock });
  const url = `${base}/r/main/calendar.ics`;
  expect((await fetch(url)).headers.get('content-type')).toBe('text/calendar; charset=utf-8');
  expect(await eventsAt(url)).toEqual([]);

  const service = (await api('POST', '/services', { title: 'Compline', items: [{ kind: 'silence', seconds: 200 }] }))
    .body.id;
  await api('POST', '/rooms/main/schedule', { live: true, title: 'Matins', minutes: 1, weekly: SUNDAYS });
  await api('POST', '/rooms/main/schedule', { service, position: 60, at: '2027-04-01T21:00:00+01:00' });
  await api('POST', '/rooms', { name: 'Vestry' });
  await api('POST', '/rooms/vestry/schedule', { live: true, title: 'Elsewhere', weekly: SUNDAYS });
  const read = async () => (await eventsAt(url)).map((event) => ({ ...event, starts: event.starts(2) }));
  const events = await read();
  expect(events).toMatchObject([
    { summary: 'Matins', seconds: 60, starts: [at('2027-03-21T10:00Z'), at('2027-03-28T09:00Z')] },
    { summary: 'Compline', seconds: 180, starts: [at('2027-04-01T20:00Z')], url: (await room()).listenUrl },
  ]);
  clock.advance(125);
  expect((await room()).announced.at).toBe('2027-03-28T09:00:00.000Z');
  expect(await read()).toEqual(events);
});

test('a locked room’s calendar is had by a signed link, until the passphrase changes', async () => {
  const { api, base, room } = await serve();
  await api('POST', '/rooms/main/schedule', { live: true, title: 'Matins', weekly: SUNDAYS });
  await api('PATCH', '/rooms/main', { passphrase: 'open sesame' });
  expect((await fetch(`${base}/r/main/calendar.ics`)).status).toBe(401);
  const signed = (await room()).stillUrl.replace('still.jpg', 'calendar.ics');
  expect((await fetch(signed, { method: 'HEAD' })).headers.get('content-location')).toBe(signed);
  const [{ url }] = await eventsAt(signed);
  expect((await fetch(url)).status).toBe(200);
  await api('PATCH', '/rooms/main', { passphrase: 'another' });
  expect((await fetch(signed)).status).toBe(401);
});
