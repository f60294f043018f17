import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, onTestFinished, test, vi } from 'vitest';
import { AttendanceStore } from '../../../src/features/attendance/attendance-store.ts';
import { Database } from '../../../src/store/database.ts';
import { bearer } from '../../support/access.ts';
import { manualClock } from '../../support/clock.ts';
import { serve, TOKEN } from '../../support/server.ts';
import { addTone } from '../../support/services.ts';
import { joinRoom } from '../../support/socket.ts';

const START = Date.UTC(2027, 2, 7, 18) / 1000;
const listOf = async ({ api }, room = 'main') => (await api('GET', `/rooms/${room}/attendance`)).body;
const report = async ({ base }, { service, ...counts }, room = 'main') => {
  const body = JSON.stringify({ attendanceId: service, ...counts });
  return (await fetch(`${base}/r/${room}/attendance`, { method: 'POST', body })).status;
};

async function listen({ base }, room = 'main', listening = true) {
  const page = await joinRoom(base, room);
  page.send({ type: 'status', listening });
  await page.settled();
  return { ...page, service: page.last('room').attendanceId };
}

/** A server whose session stands paused, so that it lasts as long as the test needs. */
async function inSession(room = 'main') {
  const clock = manualClock(START);
  const server = await serve({ clock });
  const track = await addTone(server, 'Tone', 300, 2);
  if (room !== 'main') await server.api('POST', '/rooms', { name: room });
  const start = ({ api } = server) => api('PUT', `/rooms/${room}/session`, { track, playing: false });
  await start();
  return { clock, server, track, start };
}

function openDatabase({ again }) {
  const database = new Database(join(again.data, 'evensong.db'));
  onTestFinished(() => database.close());
  return database;
}

test('a service counts the most at once, each device once, and its people, through a restart', async () => {
  const { clock, server, start } = await inSession();
  const pages = [await listen(server), await listen(server), await listen(server), await listen(server, 'main', false)];
  const { service } = pages[0];
  clock.advance(2);
  pages[2].send({ type: 'status', listening: false });
  await pages[2].settled();
  for (const [device, people] of [['a'], ['a'], ['b', 5], ['b', 3]]) {
    expect(await report(server, { service, device, people })).toBe(204);
  }
  await server.close();
  clock.advance(118);

  const again = await serve({ clock, data: server.again.data });
  expect((await listen(again)).service).toBe(service);
  await report(again, { service, device: 'b', people: 4 });
  await again.api('POST', '/rooms/main/end');
  clock.advance(500);
  expect(await report(again, { service, device: 'trailing' })).toBe(204);
  const first = { title: 'Tone', startedAt: '2027-03-07T18:00:00.000Z', minutes: 2 };
  expect(await listOf(again)).toEqual([{ ...first, mostAtOnce: 3, devices: 3, people: 6 }]);

  const devicesKept = () => new AttendanceStore(openDatabase(again)).devicesOf(service).size;
  expect(devicesKept()).toBe(3);
  clock.advance(120);
  expect(devicesKept()).toBe(0);
  expect(await report(again, { service, device: 'too-late' })).toBe(404);
  await start(again);
  expect((await listen(again)).service).not.toBe(service);
  expect((await listOf(again)).map(({ people }) => people)).toEqual([0, 6]);
});

test('pausing to speak, and going live again after a restart, stay one service; another session does not', async () => {
  const { clock, server } = await inSession();
  const { service } = await listen(server);
  expect((await server.api('POST', '/rooms/main/speak')).status).toBeLessThan(300);
  expect((await server.room()).state).toBe('broadcast');
  expect((await listen(server)).service).toBe(service);
  await server.close();
  clock.advance(60);

  const again = await serve({ clock, data: server.again.data });
  const [{ id: track }] = (await again.api('GET', '/tracks')).body;
  await again.api('PUT', '/rooms/main/cue', { track });
  expect((await listen(again)).service).toBe(service);
  await again.api('PUT', '/rooms/main/session', { track, playing: false });
  expect((await listen(again)).service).not.toBe(service);
  expect(await listOf(again)).toHaveLength(2);
});

test('a service that no one heard is left out', async () => {
  const { clock, server } = await inSession();
  clock.advance(100);
  await server.api('POST', '/rooms/main/end');
  expect(await listOf(server)).toEqual([]);
});

test('reports are checked, bounded and kept to their room, and go with it', async () => {
  const { clock, server } = await inSession('chapel');
  const { service } = await listen(server, 'chapel');
  clock.advance(1);
  for (const bad of [{ people: 0 }, { people: 501 }, { people: 1.5 }, { device: '' }, { device: 'x'.repeat(65) }]) {
    expect(await report(server, { service, device: 'a', ...bad }, 'chapel')).toBe(400);
  }
  expect(await report(server, { service, device: 'a' }, 'main')).toBe(404);
  const statuses = [];
  for (let device = 0; device <= 20; device++) {
    statuses.push(await report(server, { service, device: `${device}` }, 'chapel'));
  }
  expect(statuses).toEqual([...Array(20).fill(204), 429]);
  expect(await report(server, { service, device: '0', people: 2 }, 'chapel')).toBe(204);
  expect(await listOf(server, 'chapel')).toMatchObject([{ devices: 20, people: 21 }]);
  expect(await listOf(server)).toEqual([]);

  await server.api('POST', '/rooms/chapel/end');
  await server.api('DELETE', '/rooms/chapel');
  await server.api('POST', '/rooms', { name: 'chapel' });
  expect(await listOf(server, 'chapel')).toEqual([]);
});

test('counts wait in memory while they cannot be saved', async () => {
  const { clock, server } = await inSession();
  const { service } = await listen(server);
  const full = vi.spyOn(AttendanceStore.prototype, 'save').mockImplementation(() => {
    throw new Error('The disk is full.');
  });
  onTestFinished(() => full.mockRestore());
  clock.advance(1);
  await report(server, { service, device: 'a', people: 2 });
  await server.api('POST', '/rooms/main/end');
  clock.advance(700);
  expect((await server.api('GET', '/rooms/main/attendance')).status).toBe(503);
  expect(server.logged.filter((line) => line.includes('could not save the attendance'))).toHaveLength(1);
  full.mockRestore();
  expect(await listOf(server)).toMatchObject([{ devices: 1, people: 2 }]);
});

test('the sheet has every service in local time, and no formula', async () => {
  const server = await serve();
  const records = Array.from({ length: 501 }, (_, day) => ({
    ...{ id: `${day}`, room: 'main', session: null, title: day ? '' : '=1+1', isOver: true },
    ...{ startedAt: START + day * 86_400, endedAt: START + day * 86_400 + 1800, mostAtOnce: 4, devices: 5, people: 9 },
  }));
  new AttendanceStore(openDatabase(server)).save(records.map((record) => ({ record, unsaved: new Map() })));
  const sheet = (zone) =>
    fetch(`${server.base}/api/rooms/main/attendance.csv?timeZone=${zone}`, { headers: bearer(TOKEN) });
  const rows = parse(await (await sheet('Asia/Seoul')).text());
  expect(rows).toHaveLength(502);
  expect(rows.slice(0, 3)).toEqual([
    ['Date', 'Time (Asia/Seoul)', 'Service', 'Minutes', 'Most at once', 'Devices (5 minutes or more)', 'People'],
    ['2027-03-08', '03:00', "'=1+1", '30', '4', '5', '9'],
    ['2027-03-09', '03:00', 'Live broadcast', '30', '4', '5', '9'],
  ]);
  expect((await sheet('Nowhere')).status).toBe(400);
});
