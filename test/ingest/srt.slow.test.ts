import { expect, onTestFinished, test } from 'vitest';
import { monotonicClock } from '../../src/base/clock.ts';
import { bindUdp, checkSrt, SrtIngest } from '../../src/ingest/srt/listener.ts';
import { send } from '../support/inputs.ts';
import { ffmpeg, quietLog } from '../support/media.ts';
import { join, secondsOf } from '../support/sound.ts';

test('what an SRT link loses in an outage of 2 s is sent again and played', async ({ skip }) => {
  await checkSrt(ffmpeg).catch(() => skip('this ffmpeg has no SRT'));
  const [socket, link] = [await bindUdp('127.0.0.1', 0), await bindUdp('127.0.0.1', 0)];
  const { port } = socket.address();
  const passphrase = 'passphrase-for-tests';
  const pieces = [];
  const sink = { sound: (pcm) => pieces.push(pcm), gone() {} };
  const needs = { ffmpeg, clock: monotonicClock(), log: quietLog };
  const ingest = new SrtIngest(socket, { ...needs, passphrase, screen() {}, admit: () => sink });
  onTestFinished(() => Promise.all([ingest.close(), link.close()]));
  let senderPort = 0;
  let downAt = Number.POSITIVE_INFINITY;
  link.on('message', (packet, from) => {
    if (pieces.length > 0) downAt = Math.min(downAt, performance.now());
    if (from.port !== port) senderPort = from.port;
    if (performance.now() >= downAt && performance.now() < downAt + 2000) return;
    link.send(packet, from.port === port ? senderPort : port, '127.0.0.1');
  });
  // The level rises with time, so a piece that was lost shows as too high a level later.
  const url = `srt://127.0.0.1:${link.address().port}?passphrase=${passphrase}`;
  send('aevalsrc=t/100*sin(2*PI*500*t):s=48000', '-c:a', 'mp2', '-f', 'mpegts', url);
  await expect.poll(() => secondsOf(join(pieces))).toBeGreaterThan(6);
  const peak = Math.max(...join(pieces).subarray(2 * 48_000 * 5.9, 2 * 48_000 * 6));
  expect(100 * Math.SQRT2 * peak).toBeCloseTo(6, 0);
});
