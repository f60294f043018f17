import { expect, test } from 'vitest';
import { manualClock } from '../../support/clock.ts';
import { serve } from '../../support/server.ts';
import { joinRoom } from '../../support/socket.ts';

const SUNDAYS = { day: 'sunday', time: '10:00', timeZone: 'Europe/London' };
const TEN = '2027-03-21T10:00:00.000Z';
const NEXT_WEEK = '2027-03-28T09:00:00.000Z';
const MATINS = { live: true, title: 'Matins', minutes: 2 };

async function serverAt(instant, again = {}) {
  const clock = manualClock(Date.parse(instant) / 1000);
  const server = await serve({ clock, ...again });
  await server.api('PATCH', '/rooms/main', { waitingMusic: false });
  const add = (body) => server.api('POST', '/rooms/main/schedule', body);
  /** Lets time pass, and gives the instant that a page is then told is next. */
  async function nextAfter(seconds) {
    clock.advance(seconds);
    const page = await joinRoom(server.base);
    await page.settled();
    const { next } = page.last('room');
    return next && new Date(next.at * 1000).toISOString();
  }
  return { ...server, add, nextAfter };
}

test.each([
  [{ at: TEN }, undefined],
  [{ weekly: SUNDAYS }, NEXT_WEEK],
])('an announcement for %j starts nothing, and awaits the host until it would be over', async (when, then) => {
  const { add, room, nextAfter } = await serverAt('2027-03-21T09:59:50Z');
  expect((await add({ ...MATINS, ...when })).body).toMatchObject({ ...MATINS, position: 0, at: TEN });
  expect(await nextAfter(2)).toBe(TEN);
  expect(await nextAfter(120)).toBe(TEN);
  expect(await room()).toMatchObject({ state: 'idle', next: null, due: null, announced: { at: TEN } });
  expect(await nextAfter(10)).toBe(then);
});

test('something on beforehand does not use an announcement up, and something on at its time does', async () => {
  const { api, add, nextAfter } = await serverAt('2027-03-21T09:59:50Z');
  const { id } = (await api('POST', '/services', { title: 'S', items: [{ kind: 'silence', seconds: 60 }] })).body;
  await add({ ...MATINS, weekly: SUNDAYS });
  for (const then of [TEN, NEXT_WEEK]) {
    await api('PUT', '/rooms/main/session', { service: id });
    expect(await nextAfter(2)).toBeUndefined();
    await api('POST', '/rooms/main/end');
    expect(await nextAfter(15)).toBe(then);
  }
});

test.each([
  ['2027-03-21T10:01:00Z', TEN],
  ['2027-03-21T10:03:00Z', NEXT_WEEK],
  ['2027-06-01T00:00:00Z', '2027-06-06T09:00:00.000Z'],
])('a server that starts again at %s announces %s', async (instant, next) => {
  const before = await serverAt('2027-03-20T12:00:00Z');
  await before.add({ ...MATINS, weekly: SUNDAYS });
  await before.close();
  expect(await (await serverAt(instant, { data: before.again.data })).nextAfter(2)).toBe(next);
});

test('a weekly announcement is added once, and a mistaken one is refused with the reason', async () => {
  const { api, add } = await serverAt('2027-03-20T12:00:00Z');
  for (const title of ['Matins', 'Matins', 'Lauds']) await add({ live: true, title, weekly: SUNDAYS });
  for (const [body, reason] of [
    [{ live: true, at: TEN }, /Give the live broadcast a/],
    [{ ...MATINS, title: ' ', at: TEN }, /blank/],
    [{ ...MATINS, track: 'x', at: TEN }, /plays nothing/],
    [{ title: 'Matins', at: TEN }, /are for a live broadcast/],
    [{ ...MATINS, minutes: 721, at: TEN }, /minutes/],
    [{ ...MATINS, at: '2027-03-19T10:00:00Z' }, /in the past/],
    [MATINS, /weekly/],
  ]) {
    expect((await add(body)).body).toMatchObject({ status: 400, detail: expect.stringMatching(reason) });
  }
  const entries = (await api('GET', '/rooms/main/schedule?announced=true')).body;
  expect(entries.map(({ title, minutes }) => `${title} ${minutes}`).sort()).toEqual(['Lauds 60', 'Matins 60']);
});

test('the schedule lists announcements only on request, so that each of its entries has something to play', async () => {
  const { api, add } = await serverAt('2027-03-20T12:00:00Z');
  const { id } = (await api('POST', '/services', { title: 'S', items: [{ kind: 'silence', seconds: 60 }] })).body;
  await add({ ...MATINS, at: TEN });
  await add({ service: id, at: NEXT_WEEK });
  const list = async (query) => (await api('GET', `/rooms/main/schedule${query}`)).body;
  expect(await list('')).toMatchObject([{ service: id }]);
  expect(await list('?announced=true')).toMatchObject([MATINS, { service: id }]);
});
