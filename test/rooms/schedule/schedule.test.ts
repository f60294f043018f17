import { expect, test } from 'vitest';
import { manualClock } from '../../support/clock.ts';
import { serve } from '../../support/server.ts';
import { addTone } from '../../support/services.ts';

const at = (instant) => Date.parse(instant) / 1000;
const SUNDAYS = { day: 'sunday', time: '10:00', timeZone: 'Europe/London' };
const START = '2027-03-01T12:00:00Z';

async function serverAt(instant, again = {}) {
  const clock = manualClock(at(instant));
  return { ...(await serve({ clock, ...again })), clock };
}

test('a weekly session begins on the day chosen, and adding it again can only bring that forward', async () => {
  const server = await serverAt(START);
  const track = await addTone(server, 'Hymn', 300);
  const add = async (from) =>
    (await server.api('POST', '/rooms/main/schedule', { track, weekly: { ...SUNDAYS, from } })).body;
  const first = await add('2027-03-28');
  server.clock.advance(5);
  expect((await server.room()).next).toMatchObject({ id: first.id, title: 'Hymn', at: '2027-03-28T09:00:00.000Z' });
  await add('2027-03-15');
  expect((await add('2027-04-04')).status).toBe(409);
  server.clock.advance(5);
  expect((await server.api('GET', '/rooms/main/schedule')).body).toMatchObject([
    { id: first.id, at: '2027-03-21T10:00:00.000Z' },
  ]);
});

test.each([
  ['2027-03-07T10:02:00Z', 120, '2027-03-14T10:00'],
  ['2027-03-14T10:02:00Z', 120, '2027-03-21T10:00'],
  ['2027-06-06T09:02:00Z', 120, '2027-06-13T09:00'],
  ['2027-06-06T09:30:00Z', undefined, '2027-06-13T09:00'],
])('a server that starts at %s joins its weekly session at %s s', async (instant, position, next) => {
  const before = await serverAt(START);
  const { id } = (await before.api('POST', '/services', { title: 'S', items: [{ kind: 'silence', seconds: 200 }] }))
    .body;
  await before.api('POST', '/rooms/main/schedule', { service: id, weekly: SUNDAYS });
  await before.close();
  const after = await serverAt(instant, { data: before.again.data });
  after.clock.advance(1);
  const room = await after.room();
  expect([room.session?.position, room.next.at]).toEqual([position && expect.closeTo(position, -1), `${next}:00.000Z`]);
});
