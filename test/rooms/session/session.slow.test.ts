import { join } from 'node:path';
import { expect, test } from 'vitest';
import { manualClock } from '../../support/clock.ts';
import { decode, generate, scratch } from '../../support/media.ts';
import { childrenOf, SERVER_FFMPEG } from '../../support/processes.ts';
import { serve } from '../../support/server.ts';
import { joinRoom } from '../../support/socket.ts';
import { levelOf, part, secondsOf, toneLevel } from '../../support/sound.ts';

const instant = (seconds) => new Date(seconds * 1000).toISOString();
const host = { description: 'test', lastHeardAt: Number.POSITIVE_INFINITY, close: async () => {} };

/** A server whose clock stands still, with a service of a short song and two long silences. */
async function withService(start?) {
  const clock = manualClock(start);
  const wall = { step: 0 };
  const server = await serve({ clock, wallTime: () => clock.now() + wall.step });
  const track = await server.upload(await generate(join(scratch(), 'Hymn.wav'), 'sine=440:d=4'));
  const silence = { kind: 'silence', seconds: 20, music: false };
  const items = [{ kind: 'song', track: track.id }, silence, silence];
  const service = (await server.api('POST', '/services', { title: 'Vespers', background: null, items })).body;
  await expect.poll(async () => (await server.api('GET', `/services/${service.id}`)).body.state).toBe('ready');
  const put = (body) => server.api('PUT', '/rooms/main/session', body);
  return { ...server, clock, wall, track, service, put, command: async (body) => (await put(body)).body.session };
}

test('the host plays, pauses, seeks and skips, and each command is announced ahead of its instant', async () => {
  const { base, clock, service, command, room } = await withService();
  const page = await joinRoom(base);
  const announced = async () => {
    await page.settled();
    return page.last('room').playing.plan.filter(({ at }) => at > clock.now());
  };
  expect(await command({ service: service.id })).toMatchObject({ title: 'Vespers', position: 0, playing: true });
  clock.advance(12.1);
  expect((await room()).session.position).toBeCloseTo(10);

  await command({ playing: false });
  expect(await announced()).toEqual([
    { position: expect.closeTo(10.6), at: expect.closeTo(clock.now() + 0.6), rate: 0 },
  ]);
  clock.advance(15);
  expect((await command({ service: service.id, playing: true })).position).toBeCloseTo(10.6);
  expect((await command({ skip: 'next' })).position).toBeCloseTo(service.items[2].start);
  expect((await command({ skip: 'previous' })).position).toBeCloseTo(service.items[1].start);
  await command({ position: 2 });
  expect((await announced()).slice(0, 2)).toMatchObject([
    { position: 2, rate: 0 },
    { position: 2, rate: 1 },
  ]);
  expect(await childrenOf(SERVER_FFMPEG)).toEqual([]);
});

test('the session’s sound and words are public while it is on, and it ends by itself', async () => {
  const { base, api, clock, track, put, rooms, room } = await withService();
  await api('PUT', `/tracks/${track.id}/words`, Buffer.from('[00:01.00]Abide with me\n[00:09.00]Too late'));
  const { hlsUrl } = (await put({ track: track.id })).body;
  const { url, wordsUrl, leadIn } = rooms.main.view().playing;
  const [plain, synced] = await Promise.all([decode(hlsUrl), decode(`${base}/r/main/${url}`)]);
  expect(secondsOf(plain)).toBeCloseTo(4, 1);
  expect(toneLevel(part(plain, 0.2, 3.5), 440)).toBeGreaterThan(-22);
  expect(levelOf(part(synced, 0, leadIn))).toBe(Number.NEGATIVE_INFINITY);
  expect(part(synced, leadIn + 1, leadIn + 1.01)).toEqual(part(plain, 1, 1.01));
  const [words] = await (await fetch(`${base}/r/main/${wordsUrl}`)).json();
  expect(words.cues).toEqual([{ start: 1, end: expect.closeTo(4, 1), text: 'Abide with me' }]);

  const live = await fetch(`${base}/r/main/live.m3u8`);
  expect([live.status, (await live.json()).detail]).toEqual([409, expect.stringContaining('session')]);
  expect(() => rooms.main.admit(host)).toThrow(/playing a session/);
  clock.advance(7);
  expect(await room()).toMatchObject({ state: 'idle', session: null });
  clock.advance(91);
  expect((await fetch(hlsUrl)).status).toBe(404);
});

test('a session survives an edit to its service, and a restart', async () => {
  const { api, clock, service, put, again, close } = await withService();
  const { hlsUrl } = (await put({ service: service.id, position: 5 })).body;
  const playlist = await (await fetch(hlsUrl)).text();
  await api('PUT', `/services/${service.id}`, { title: 'Short', items: [{ kind: 'silence', seconds: 1 }] });
  await close();
  const restarted = await serve({ ...again, clock: manualClock(clock.now() + 12.1) });
  await expect
    .poll(restarted.room)
    .toMatchObject({ hlsUrl, session: { title: 'Vespers', position: expect.closeTo(15) } });
  expect(await (await fetch(hlsUrl)).text()).toBe(playlist);
});

test('a broadcast is heard to the end of its fade before a session starts', async () => {
  const { rooms, service, put } = await withService();
  rooms.main.admit(host);
  await put({ service: service.id });
  const { ended, playing } = rooms.main.view();
  expect([ended.kind, playing.kind]).toEqual(['broadcast', 'session']);
  expect(playing.plan.find(({ rate }) => rate === 1).at).toBeGreaterThan(ended.plan.at(-1).at + 1);
});

test('a set time counts down, and one long past is joined late', async () => {
  const { clock, service, command, put, rooms, room } = await withService();
  const soon = instant(clock.now() + 30);
  expect(await command({ service: service.id, startAt: soon })).toMatchObject({ position: 0, effectiveAt: soon });
  expect((await command({ position: 0, startAt: instant(clock.now() - 10) })).position).toBeCloseTo(12.1);
  await rooms.main.end();

  const later = clock.now() + 600;
  expect((await put({ service: service.id, startAt: instant(later) })).body.state).toBe('idle');
  clock.advance(2);
  expect(rooms.main.view().next).toEqual({ title: 'Vespers', at: expect.closeTo(later), date: expect.closeTo(later) });
  clock.advance(603);
  expect((await room()).session.position).toBeCloseTo(5);
});

test('a weekly session follows the wall clock, and keeps its local time across daylight saving', async () => {
  const { api, clock, wall, service, room } = await withService(Date.parse('2027-03-20T12:00Z') / 1000);
  const weekly = { day: 'sunday', time: '09:30', timeZone: 'Europe/London' };
  const { body } = await api('POST', '/rooms/main/schedule', { service: service.id, weekly });
  expect(body.at).toBe('2027-03-21T09:30:00.000Z');
  wall.step = Date.parse(body.at) / 1000 - clock.now() - 20;
  clock.advance(23);
  expect((await room()).session.position).toBeCloseTo(3);
  expect((await api('GET', '/rooms/main/schedule')).body).toMatchObject([{ at: '2027-03-28T08:30:00.000Z' }]);

  // A week that was missed altogether is passed over.
  clock.advance(60);
  wall.step += 8 * 86_400;
  clock.advance(1);
  expect((await room()).state).toBe('idle');
  expect((await api('DELETE', `/rooms/main/schedule/${body.id}`)).status).toBe(204);
  expect((await api('GET', '/rooms/main/schedule')).body).toEqual([]);
});

test('a scheduled session does not interrupt a host, who is asked', async () => {
  const { api, clock, service, rooms, room, put } = await withService();
  rooms.main.admit(host);
  await api('POST', '/rooms/main/schedule', { service: service.id, at: instant(clock.now() + 12) });
  clock.advance(4);
  expect(await room()).toMatchObject({ state: 'broadcast', due: { service: service.id } });
  expect((await put({ service: service.id })).body).toMatchObject({ state: 'session', due: null });
});

test('bad commands name their cause and change nothing', async () => {
  const { api, put, room, service, track } = await withService();
  const refusals = [
    [await put({ playing: false }), 409, /No session/],
    [await put({ service: 'nope' }), 404, /no service "nope"/],
    [await put({ service: service.id, track: track.id }), 400, /either/],
    [await put({ track: track.id, position: -1 }), 400, /position/],
    [await put({ track: track.id, startAt: 'Sunday' }), 400, /startAt/],
    [await api('POST', '/rooms/main/schedule', { track: track.id }), 400, /"at" or "weekly"/],
    [await api('POST', '/rooms/main/schedule', { track: track.id, at: instant(1e9) }), 400, /past/],
  ];
  for (const [{ status, body }, expected, detail] of refusals) {
    expect([status, body.detail]).toEqual([expected, expect.stringMatching(detail)]);
  }
  expect((await room()).state).toBe('idle');
});
