import { expect, test } from 'vitest';
import { bearer, openSocket } from '../../support/access.ts';
import { speak } from '../../support/microphone.ts';
import { childrenOf } from '../../support/processes.ts';
import { serve, TOKEN } from '../../support/server.ts';

async function studio() {
  const server = await serve();
  await server.api('PATCH', '/rooms/main', { background: null, recording: false });
  const desk = async () => (await server.api('GET', '/rooms/main/desk')).body;
  return { ...server, desk, microphone: `${server.base}/api/rooms/main/microphone` };
}

test.each(['webm', 'ogg', 'mp4'])('a recording in %s is heard as it is made', async (format) => {
  const { microphone, desk } = await studio();
  const { messages } = await speak(microphone, 'sine=440', { format });
  await expect.poll(async () => (await desk()).channels.voice.peak).toBeGreaterThan(0.05);
  expect(messages[0]).toEqual({ onAir: true });
  expect((await desk()).sources.voice).toMatchObject({ clipping: false, quietSeconds: 0 });
});

test('a guest waits for the host, has a seat of their own, and is seen to clip', async () => {
  const { base, api, microphone, desk } = await studio();
  const { key } = (await api('POST', '/rooms/main/guest-link')).body;
  const join = () => speak(`${base}/api/rooms/main/guest/microphone`, 'sine=440,volume=12', { key });
  const early = await join();
  await early.closed;
  expect(early.messages).toEqual([{ refused: 'The host is not live yet.' }]);
  await speak(microphone, 'anullsrc');
  await join();
  await expect.poll(desk).toMatchObject({ sources: { voice: { clipping: false }, guest: { clipping: true } } });
  await api('DELETE', '/rooms/main/guest-link');
  await expect.poll(desk).toMatchObject({ hosted: true, sources: { voice: {}, guest: null } });
});

test('garbage, a dead decoder and a flood each end the connection, and the broadcast goes on', async () => {
  const { microphone, desk, room } = await studio();
  expect((await openSocket(`${microphone}?format=concat`, bearer(TOKEN))).status).toBe(400);
  const garbage = await openSocket(`${microphone}?format=webm`, bearer(TOKEN));
  garbage.socket.send(Buffer.alloc(100_000, 'not sound'));
  await garbage.closed;

  const spoken = await speak(microphone, 'sine=440');
  await expect.poll(async () => (await desk()).channels.voice.peak).toBeGreaterThan(0.05);
  process.kill((await childrenOf(/-f webm -i pipe/))[0], 'SIGKILL');
  await spoken.closed;

  const flood = await speak(microphone, 'anullsrc=d=600', { format: 'ogg', paced: false });
  await flood.closed;
  expect(flood.messages.at(-1).refused).toMatch(/^Send /);
  await expect.poll(() => childrenOf(/-f (webm|ogg) -i pipe/)).toEqual([]);
  expect((await room()).state).toBe('broadcast');
});
