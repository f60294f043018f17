import { once } from 'node:events';
import { expect, test } from 'vitest';
import { SocketlessListeners } from '../../../src/rooms/socketless-listeners.ts';
import { joinRoom } from '../../support/socket.ts';
import { stillServer, text, times } from './rig.ts';

test('a name has 40 characters, a delay 3,600 s, and a message 1 KB', async () => {
  const { base } = await stillServer();
  const status = (fields) => JSON.stringify({ type: 'status', listening: true, ...fields });
  for (const [most, make, code] of [
    [40, (n) => status({ name: text(n) }), 1008],
    [3600, (n) => status({ trailing: n }), 1008],
    [1024, (n) => status({}).padEnd(n), 1009],
  ]) {
    const page = await joinRoom(base);
    page.socket.send(make(most));
    await page.settled();
    page.socket.send(make(most + 1));
    expect((await once(page.socket, 'close'))[0]).toBe(code);
  }
});

test('50 names are shown as present, and 3 with an Amen', async () => {
  const { base, clock } = await stillServer();
  const pages = await Promise.all(times(51, () => joinRoom(base)));
  for (const [index, page] of pages.entries()) {
    page.send({ type: 'status', listening: true, name: `Listener ${index}` });
    page.send({ type: 'amen' });
    await page.settled();
  }
  clock.advance(5);
  await expect.poll(() => pages[0].last('presence')).toMatchObject({ listeners: 51, names: { length: 50 } });
  await expect.poll(() => pages[0].last('amen')).toMatchObject({ count: 51, names: { length: 3 } });
});

test('a page that stops reading is closed, not buffered for', async () => {
  const { base, rooms } = await stillServer();
  const page = await joinRoom(base);
  page.send({ type: 'status', listening: true });
  await page.settled();
  page.socket.pause();
  rooms.main.goLive().slides.show({ choice: {}, words: { cues: [], verses: [{ text: text(200_000) }] } });
  const announce = () => {
    rooms.main.hub.announce();
    return rooms.main.listeners;
  };
  await expect.poll(announce, { interval: 5 }).toBe(0);
});

test('20,000 players without a page are counted', () => {
  const players = new SocketlessListeners();
  times(20_001, (n) => players.seen(`player ${n}`, 0));
  expect(players.count(0)).toBe(20_000);
});
