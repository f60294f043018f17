import { createSocket } from 'node:dgram';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { bindUdp, checkSrt } from '../../../src/ingest/srt/listener.ts';
import { church, H264, pictureAndTone, rawClient, send, site, VIDEO_ROOM } from '../../support/inputs.ts';
import { decode, ffmpeg, scratch } from '../../support/media.ts';
import { childrenOf, SERVER_FFMPEG } from '../../support/processes.ts';
import { certificate, runProgram } from '../../support/programs.ts';
import { publish, serve } from '../../support/server.ts';
import { toneLevel, windows } from '../../support/sound.ts';

const LISTENER = /ffmpeg.*-mode listener/;

/** A range of one port. */
async function srtPorts(skip) {
  await checkSrt(ffmpeg).catch(() => skip('this ffmpeg has no SRT'));
  const socket = await bindUdp('127.0.0.1', 0);
  const { port } = socket.address();
  await new Promise((resolve) => socket.close(resolve));
  return [port, port];
}

test('RTMPS is heard by a sender that checks the certificate, and plain bytes are closed', async ({ skip }) => {
  await expect(serve({ rtmpsPort: 0 })).rejects.toThrow('RTMPS needs both --tls-cert and --tls-key');
  const tls = await certificate(skip);
  const { links, rooms } = await serve({ ...tls, rtmpsPort: 0 });
  const url = `${links.rtmps()}/${rooms.main.record.streamKey}`;
  const plain = rawClient(Number(new URL(url).port), Buffer.alloc(1537, 3));
  publish(url, 'sine=1000', '-c:a', 'aac', '-tls_verify', '1', '-ca_file', tls.tlsCert);
  await expect.poll(() => rooms.main.broadcast?.desk.readings().voice.peak).toBeGreaterThan(0.05);
  const loudest = async () =>
    Math.max(
      ...windows(await decode(`${links.http()}/r/main/live.m3u8`, '-t', '5'), 0.5, (pcm) => toneLevel(pcm, 1000)),
    );
  await expect.poll(loudest, { timeout: 120_000 }).toBeGreaterThan(-25);
  expect(rooms.main.broadcast.publishers.voice.report().description).toBe('RTMPS from 127.0.0.1');
  await expect.poll(() => plain.socket.closed).toBe(true);
});

test('SRT takes the right passphrase alone, with its picture, also after a restart', async ({ skip }) => {
  const ports = await srtPorts(skip);
  const first = await church({ srtPorts: ports });
  const room = await first.newRoom(VIDEO_ROOM);
  expect([room.srtOffered, room.srt]).toEqual([true, null]);
  const { srt } = await room.call('PUT', '/inputs/srt');
  expect((await room.call('PUT', '/inputs/srt')).srt).toEqual(srt);
  expect(await childrenOf(SERVER_FFMPEG)).toEqual([]);

  const bare = `srt://127.0.0.1:${srt.port}`;
  const refused = [bare, `${bare}?passphrase=not-the-right-one`].map((url) => send('sine=900', '-f', 'mpegts', url));
  expect((await Promise.all(refused)).map(({ exitCode }) => exitCode)).toEqual([1, 1]);
  expect((await room.call('GET', '')).state).toBe('idle');
  await first.close();
  expect(await childrenOf(LISTENER)).toEqual([]);

  const second = await serve({ ...first.again, srtPorts: ports });
  const sender = send(pictureAndTone(500), ...H264, '-c:a', 'aac', '-f', 'mpegts', srt.url);
  await expect.poll(room.source).toMatchObject({ description: 'SRT from 127.0.0.1' });
  for (const bytes of fc.sample(fc.uint8Array({ minLength: 60, maxLength: 200 }), { numRuns: 40, seed: 7 })) {
    const stranger = createSocket('udp4');
    stranger.send([Buffer.of(0x80, 0, 0, 0), bytes], srt.port, '127.0.0.1', () => stranger.close());
  }
  await Promise.all([room.hears(500), room.shows()]);
  expect(sender.exitCode).toBeNull();

  expect((await room.call('DELETE', '/inputs/srt')).srt).toBeNull();
  expect([await room.source(), await childrenOf(LISTENER)]).toEqual([null, []]);
  expect([...first.logged, ...second.logged].join()).not.toContain(srt.passphrase);
});

test('SRT ports are handed out one to a room, and a host is told when there is none', async ({ skip }) => {
  const ports = await srtPorts(skip);
  const off = await serve();
  expect((await off.api('PUT', '/rooms/main/inputs/srt')).body.detail).toContain('--srt-ports');

  const first = await church({ srtPorts: ports });
  const [hall, chapel] = [await first.newRoom(), await first.newRoom()];
  const { srt } = await hall.call('PUT', '/inputs/srt');
  expect((await chapel.call('PUT', '/inputs/srt')).detail).toContain('Every SRT port is taken');
  await hall.call('DELETE', '');
  const next = (await chapel.call('PUT', '/inputs/srt')).srt;
  expect([next.port, next.passphrase === srt.passphrase]).toEqual([srt.port, false]);
  await first.close();

  const other = await bindUdp('127.0.0.1', srt.port);
  onTestFinished(() => void other.close());
  await serve({ ...first.again, srtPorts: ports });
  await expect.poll(async () => (await chapel.call('GET', '/inputs')).srt.fault).toContain('EADDRINUSE');
});

test('an address that may not publish gets in by no way', async ({ skip }) => {
  const settings = { srtPorts: await srtPorts(skip), denyPublish: ['127.0.0.0/8'], allowPrivateUrls: true };
  const room = await (await church(settings)).newRoom();
  const { srt } = await room.call('PUT', '/inputs/srt');
  const { host, sockets } = await site((_, response) => response.end());
  await room.call('PATCH', '/inputs/pull', { url: `http://${host}/` });
  const [byRtmp, bySrt, byHttp] = await Promise.all([
    publish(room.rtmpUrl, 'sine'),
    send('sine', '-f', 'mpegts', srt.url),
    fetch(room.feedUrl, { method: 'PUT', body: 'x' }),
  ]);
  const refusal = expect.stringContaining('does not let 127.0.0.1 publish');
  expect([byRtmp.stderr, bySrt.exitCode, byHttp.status]).toEqual([refusal, 1, 403]);
  await expect.poll(room.pulled).toMatchObject({ fault: refusal });
  expect([sockets, await childrenOf(SERVER_FFMPEG)]).toEqual([[], []]);
});

test('the doctor checks the certificate and the ports of RTMPS and SRT', async ({ skip }) => {
  const [{ tlsCert, tlsKey }, [port]] = [await certificate(skip), await srtPorts(skip)];
  const usual = [
    '--data',
    scratch(),
    '--host',
    '127.0.0.1',
    '--port',
    '0',
    '--rtmp-port',
    '0',
    '--srt-ports',
    `${port}`,
  ];
  const doctor = (...flags) => runProgram(process.execPath, ['dist/cli/main.js', 'doctor', ...usual, ...flags]);
  const well = await doctor('--rtmps-port', '0', '--tls-cert', tlsCert, '--tls-key', tlsKey);
  expect([well.exitCode, well.stdout]).toEqual([0, expect.stringMatching(/belong together.*for RTMPS.*for SRT/s)]);
  const [udp, tcp] = [await bindUdp('127.0.0.1', port), await site(() => {})];
  onTestFinished(() => void udp.close());
  const { stdout } = await doctor('--rtmps-port', tcp.host.split(':')[1]);
  expect(stdout).toMatch(/PROBLEM .*Add --tls-cert.*PROBLEM .*--rtmps-port.*PROBLEM .*--srt-ports/s);
});
