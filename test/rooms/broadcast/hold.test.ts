import { expect, test } from 'vitest';
import { bearer, openSocket } from '../../support/access.ts';
import { manualClock } from '../../support/clock.ts';
import { serve, TOKEN } from '../../support/server.ts';
import { addTone } from '../../support/services.ts';

/** A broadcast whose host has spoken and turned the microphone off. */
async function afterSpeaking(settings = {}) {
  const clock = manualClock();
  const server = await serve({ clock });
  await server.api('PATCH', '/rooms/main', { background: null, recording: false, graceSeconds: 3, ...settings });
  const room = server.rooms.main;
  room.admit({ description: 'test', lastHeardAt: clock.now(), close: async () => {} }).gone();
  const meters = (query = '') => openSocket(`${server.base}/api/rooms/main/meters${query}`, bearer(TOKEN));
  const secondsLeft = async () => {
    const { endsAt } = await server.room();
    return endsAt && Date.parse(endsAt) / 1000 - clock.now();
  };
  return { ...server, clock, room, meters, secondsLeft };
}

test('a broadcast lasts while a studio holds it, and its grace begins when that closes', async () => {
  const { clock, room, meters, secondsLeft } = await afterSpeaking();
  await meters();
  expect(await secondsLeft()).toBe(3);
  const studio = await meters('?hold=true');
  clock.advance(10);
  expect([room.state, await secondsLeft()]).toEqual(['broadcast', null]);
  studio.socket.close();
  await expect.poll(secondsLeft).toBe(3);
  clock.advance(4);
  expect(room.state).toBe('idle');
});

test('a studio that no longer answers holds nothing', async () => {
  const { clock, meters, secondsLeft } = await afterSpeaking();
  (await meters('?hold=true')).socket.pause();
  clock.advance(30);
  await expect.poll(secondsLeft).toBe(3);
});

test('a studio that was left open does not keep a scheduled session from starting', async () => {
  const server = await afterSpeaking();
  await server.meters('?hold=true');
  const at = new Date((server.clock.now() + 20) * 1000).toISOString();
  await server.api('POST', '/rooms/main/schedule', { track: await addTone(server, 'Hymn', 300), at });
  server.clock.advance(12);
  expect(server.room.state).toBe('session');
});

test('with time shift off nothing is kept to go back to, from that moment', async () => {
  const { api, clock, room, rooms } = await afterSpeaking({ graceSeconds: 60 });
  const kept = () =>
    [room.view().playing.earliest, rooms.timeShift.find('main', room.broadcast.stream.id)].map(
      (each) => each !== undefined,
    );
  expect(kept()).toEqual([true, true]);
  await api('PATCH', '/rooms/main', { timeShift: false });
  clock.advance(1);
  expect(kept()).toEqual([false, false]);
  await api('PATCH', '/rooms/main', { timeShift: true });
  clock.advance(1);
  expect(kept()).toEqual([true, true]);
});
