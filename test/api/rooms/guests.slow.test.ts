import { expect, test } from 'vitest';
import { GUEST_REFUSALS } from '../../../src/contract/refusals.ts';
import { bearer, openSocket } from '../../support/access.ts';
import { speak } from '../../support/microphone.ts';
import { childrenOf } from '../../support/processes.ts';
import { serve } from '../../support/server.ts';
import { synthesise, toneLevel } from '../../support/sound.ts';

const [HOST, ALTO, TENOR] = [300, 430, 610];

async function circle() {
  const server = await serve();
  const { api, base } = server;
  await api('PATCH', '/rooms/main', { background: null, recording: false });
  const { key } = (await api('POST', '/rooms/main/guest-link')).body;
  await speak(`${base}/api/rooms/main/microphone`, `sine=${HOST}`);
  const open = async (path, query) => {
    const opened = await openSocket(`${base}/api/rooms/main/guest/${path}?${new URLSearchParams(query)}`, bearer(key));
    const reason = new Promise((resolve) => opened.socket?.on('close', (_code, text) => resolve(String(text))));
    return { ...opened, reason };
  };
  return {
    ...server,
    open,
    desk: async () => (await api('GET', '/rooms/main/desk')).body,
    sing: (name, hertz) =>
      speak(`${base}/api/rooms/main/guest/microphone`, `sine=${hertz}`, {
        key,
        query: { guest: `seat-${name}`, name },
      }),
  };
}

/** The voices in a monitor's last half second. */
function tonesIn({ messages }) {
  const bytes = Buffer.concat([Buffer.alloc(24_000), ...messages.slice(-12)]).subarray(-24_000);
  const pcm = synthesise(0.5, (time) => bytes.readInt16LE(2 * Math.floor(time * 24_000)) / 0x8000);
  return [HOST, ALTO, TENOR].filter((hertz) => toneLevel(pcm, hertz) > -45);
}

test('guests hear each other and not themselves, and the host mutes one, or all, or ends a turn', async () => {
  const { api, desk, open, sing } = await circle();
  const alto = await sing('Alto', ALTO);
  await sing('Tenor', TENOR);
  const ears = [await open('monitor', { guest: 'seat-Alto' }), await open('monitor', { guest: 'seat-Tenor' })];
  const hear = (...expected) => expect.poll(() => ears.map(tonesIn)).toEqual(expected);
  await hear([HOST, TENOR], [HOST, ALTO]);
  expect(await desk()).toMatchObject({
    guests: [
      { id: 1, name: 'Alto' },
      { id: 2, name: 'Tenor' },
    ],
  });
  expect(JSON.stringify(await desk())).not.toContain('seat-');

  await api('PATCH', '/rooms/main/desk/guests/2', { muted: true });
  await hear([HOST], [HOST, ALTO]);
  await api('PATCH', '/rooms/main/desk', { guest: { muted: true } });
  await hear([HOST], [HOST]);

  expect((await api('DELETE', '/rooms/main/desk/guests/1')).body.guests).toMatchObject([{ name: 'Tenor' }]);
  await alto.closed;
  expect(alto.messages.at(-1)).toEqual({ refused: GUEST_REFUSALS.dismissed });
  expect(await ears[0].reason).toBe(GUEST_REFUSALS.dismissed);
  expect((await api('PATCH', '/rooms/main/desk/guests/1', { muted: true })).status).toBe(404);
  await expect.poll(() => childrenOf(/-f webm -i pipe/)).toHaveLength(2);
});

test('a seventh guest is refused, and the end is told to all but a monitor that names no seat', async () => {
  const { api, open } = await circle();
  const join = (guest) => open('microphone/resumable', { format: 'webm', guest });
  expect((await join('x'.repeat(65))).status).toBe(400);
  const six = await Promise.all([1, 2, 3, 4, 5, 6].map(join));
  const seventh = await join(7);
  await seventh.closed;
  expect(seventh.messages).toEqual([{ refused: GUEST_REFUSALS.full }]);
  expect((await api('GET', '/status')).body.rooms[0].sources).toMatchObject([
    { speaker: 'voice' },
    { speaker: 'guest' },
  ]);

  const [named, unnamed] = [await open('monitor', { guest: 1 }), await open('monitor', {})];
  await api('POST', '/rooms/main/end');
  for (const { reason } of [...six, named]) expect(await reason).toBe(GUEST_REFUSALS.ended);
  expect(unnamed.socket.readyState).toBe(unnamed.socket.OPEN);
});
