import { once } from 'node:events';
import { expect, test } from 'vitest';
import { manualClock } from '../../support/clock.ts';
import { serve } from '../../support/server.ts';
import { joinRoom } from '../../support/socket.ts';

async function quietRoom(pages) {
  const clock = manualClock();
  const server = await serve({ clock });
  await server.api('PATCH', '/rooms/main', { waitingMusic: false });
  const joined = await Promise.all(Array.from({ length: pages }, () => joinRoom(server.base)));
  const settle = () => Promise.all(joined.map((page) => page.settled()));
  const pass = async (seconds) => {
    await settle();
    clock.advance(seconds);
    await settle();
  };
  return { ...server, clock, joined, pass };
}

test('a page is greeted, and gets the server’s time', async () => {
  const { joined, clock, pass } = await quietRoom(1);
  await pass(0);
  expect(joined[0].messages.map(({ type }) => type).slice(0, 4)).toEqual(['hello', 'room', 'presence', 'pong']);
  expect(joined[0].last('pong').time).toBe(clock.now());
});

test('everyone sees who is listening, and the host sees who trails', async () => {
  const { joined, pass, api } = await quietRoom(3);
  joined[0].send({ type: 'status', listening: true, name: ' Front\u202e pew\n', inStep: true });
  joined[1].send({ type: 'status', listening: true, trailing: 7 });
  await pass(0.5);
  expect(joined[2].last('presence')).toMatchObject({ listeners: 2, names: ['Front pew'] });
  expect((await api('GET', '/rooms/main/listeners')).body).toEqual(
    expect.arrayContaining([
      { name: 'Front pew', inStep: true, trailing: 0 },
      { name: null, inStep: false, trailing: 7 },
    ]),
  );
});

test('Amens come in batches, one from each listener in five seconds', async () => {
  const { joined, pass } = await quietRoom(3);
  const counts = () => joined[2].messages.filter(({ type }) => type === 'amen').map(({ count }) => count);
  for (const seconds of [1, 5, 1]) {
    for (const page of [joined[0], joined[0], joined[0], joined[1]]) page.send({ type: 'amen' });
    await pass(seconds);
  }
  expect(counts()).toEqual([2, 2]);
});

test.each([
  ['a command', (page) => page.send({ type: 'session', playing: false }), 1008],
  ['broken JSON', (page) => page.socket.send('{'), 1008],
  ['a flood', (page) => Array.from({ length: 300 }, () => page.send({ type: 'amen' })), 1008],
  ['a huge message', (page) => page.socket.send('x'.repeat(5000)), 1009],
])('%s closes that socket alone', async (_, misbehave, code) => {
  const { joined } = await quietRoom(2);
  misbehave(joined[0]);
  expect((await once(joined[0].socket, 'close'))[0]).toBe(code);
  await joined[1].settled();
});

test('a page that has vanished stops being counted', async () => {
  const { base, pass, rooms } = await quietRoom(1);
  const vanished = await joinRoom(base, 'main', { autoPong: false });
  vanished.send({ type: 'status', listening: true });
  await vanished.settled();
  expect(rooms.main.listeners).toBe(1);
  await pass(20);
  await pass(20);
  await expect.poll(() => rooms.main.listeners).toBe(0);
});
