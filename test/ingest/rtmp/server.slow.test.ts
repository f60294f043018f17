import { once } from 'node:events';
import { connect } from 'node:net';
import { execa } from 'execa';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { monotonicClock } from '../../../src/base/clock.ts';
import { EvensongError } from '../../../src/base/errors.ts';
import { RtmpIngest } from '../../../src/ingest/rtmp/server.ts';
import { listen } from '../../../src/server/network.ts';
import { manualClock } from '../../support/clock.ts';
import { ffmpeg, quietLog } from '../../support/media.ts';
import { childrenOf, DECODER } from '../../support/processes.ts';
import { publish } from '../../support/server.ts';
import { join, part, secondsOf, toneLevel } from '../../support/sound.ts';

const HANDSHAKE = Buffer.concat([Buffer.of(3), Buffer.alloc(2 * 1536)]);
const message = (type, length, body) =>
  Buffer.of(3, 0, 0, 0, length >> 16, length >> 8, length, type, 0, 0, 0, 0, ...body);

async function ingest(clock = monotonicClock()) {
  const seen = { pieces: [], gone: 0 };
  const admit = (key) => {
    if (key !== 'right') throw new EvensongError('unauthorized', 'That stream key is wrong.');
    return { sound: (pcm) => seen.pieces.push(pcm), gone: () => seen.gone++ };
  };
  const rtmp = new RtmpIngest({ admit, ffmpeg, clock, log: quietLog });
  onTestFinished(() => rtmp.close());
  const port = await listen(rtmp.server, '127.0.0.1', 0, '');
  return {
    seen,
    url: `rtmp://127.0.0.1:${port}/live`,
    seconds: () => seen.pieces.reduce((sum, pcm) => sum + secondsOf(pcm), 0),
    async peer(...bytes) {
      const accepted = once(rtmp.server, 'connection');
      const socket = connect(port, '127.0.0.1').on('error', () => {});
      socket.resume().write(Buffer.concat(bytes));
      await accepted;
      return socket;
    },
  };
}

test.each([
  ['8 kHz mono AAC', 'sine=440:r=8000', '-c:a', 'aac'],
  ['96 kHz 5.1 AAC', 'sine=440:r=96000', '-c:a', 'aac', '-ac', '6'],
  ['44.1 kHz MP3', 'sine=440:r=44100', '-c:a', 'libmp3lame', '-ac', '2'],
  ['sound with a picture', 'testsrc=s=160x90[out0];sine=440:r=48000[out1]', '-c:a', 'aac', '-c:v', 'flv'],
])('%s arrives at its own pitch', async (_, source, ...codec) => {
  const { url, seen, seconds } = await ingest();
  const publisher = publish(`${url}/right`, source, ...codec);
  await expect.poll(seconds).toBeGreaterThan(1);
  expect(toneLevel(part(join(seen.pieces), 0.4, 1), 440)).toBeGreaterThan(-33);
  publisher.kill();
  await expect.poll(() => seen.gone).toBe(1);
  await expect.poll(() => childrenOf(DECODER)).toEqual([]);
});

test.each(['SIGKILL', 'SIGSTOP'])('a decoder that gets %s is replaced under a connected publisher', async (signal) => {
  const { url, seen, seconds } = await ingest();
  publish(`${url}/right`, 'sine=440');
  await expect.poll(seconds).toBeGreaterThan(0.3);
  process.kill((await childrenOf(DECODER))[0], signal);
  const before = seconds();
  await expect.poll(seconds).toBeGreaterThan(before + 1);
  expect([seen.gone, (await childrenOf(DECODER)).length]).toEqual([0, 1]);
});

test('a wrong key is told so, a play is closed, and no sound gets in', async () => {
  const { url, seen } = await ingest();
  expect((await publish(`${url}/wrong`, 'sine')).stderr).toContain('That stream key is wrong.');
  const player = await execa(ffmpeg.path, ['-i', `${url}/right`, '-f', 'null', '-'], { reject: false });
  expect([player.exitCode > 0, seen.pieces]).toEqual([true, []]);
});

test('bad bytes close their own connection and disturb no publisher', async () => {
  const clock = manualClock();
  const { url, peer, seen, seconds } = await ingest(clock);
  publish(`${url}/right`, 'sine=440');
  const connectWithoutUrl = [2, 0, 7, ...Buffer.from('connect'), 0, ...Array(8).fill(0), 3, 0, 0, 9];
  const refusedAtOnce = [
    await peer(Buffer.from('GET / HTTP/1.1\r\n\r\n')),
    await peer(HANDSHAKE, message(20, connectWithoutUrl.length, connectWithoutUrl)),
    await peer(HANDSHAKE, message(9, 0xffffff, [0])),
    await peer(HANDSHAKE, message(1, 4, [0, 0, 0, 0])),
    await peer(HANDSHAKE, ...Array(1000).fill(message(8, 100, Array(100).fill(1)))),
  ];
  await expect.poll(() => refusedAtOnce.filter(({ closed }) => !closed)).toEqual([]);

  await expect.poll(seconds).toBeGreaterThan(0);
  const rest = [await peer()];
  for (const bytes of fc.sample(fc.uint8Array({ maxLength: 600, size: 'max' }), 40))
    rest.push(await peer(HANDSHAKE, bytes));
  clock.advance(11);
  await expect.poll(() => rest.filter(({ closed }) => !closed)).toEqual([]);
  const before = seconds();
  await expect.poll(seconds).toBeGreaterThan(before + 0.3);
  expect(seen.gone).toBe(0);
});

test('idle connections cannot keep a publisher out', async () => {
  const { url, peer, seconds } = await ingest(manualClock());
  const idle = [];
  for (let count = 0; count < 100; count++) idle.push(await peer());
  publish(`${url}/right`, 'sine');
  await expect.poll(seconds).toBeGreaterThan(0);
  expect(idle.filter(({ closed }) => !closed).length).toBeLessThanOrEqual(64);
});
