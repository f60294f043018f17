import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { SILENT_FRAME } from '../../../src/audio/aac.ts';
import { bearer } from '../../support/access.ts';
import { scratch } from '../../support/media.ts';
import { speak } from '../../support/microphone.ts';
import { apiAt, serve, TOKEN } from '../../support/server.ts';
import { joinRoom } from '../../support/socket.ts';
import { secondsOf, toneLevel, windows } from '../../support/sound.ts';
import { recordingOf } from './recording-of.ts';

const goLive = (base) => speak(`${base}/api/rooms/main/microphone`, 'sine=700');
const voicePeak = async (api) => (await api('GET', '/rooms/main/desk')).body.channels.voice.peak;

/** Waits for the running broadcast to complete its next segment, and returns how many seconds it has by then. */
async function nextSegment(base) {
  const uri = (await (await fetch(`${base}/r/main/live.m3u8`)).text()).trim().split('\n').at(-1);
  const playlist = async (query = '') => (await fetch(`${base}/r/main/${uri}${query}`)).text();
  const durations = (text) => [...text.matchAll(/EXTINF:([\d.]+)/g)].map(([, seconds]) => Number(seconds));
  const text = await playlist(`?_HLS_msn=${durations(await playlist()).length}`);
  return durations(text).reduce((sum, seconds) => sum + seconds, 0);
}

test('a broadcast is recorded only while a host is on, and becomes a track of its room', async () => {
  const server = await serve();
  const { base, api, again } = server;
  const page = await joinRoom(base);
  page.send({ type: 'status', listening: true });
  await expect.poll(() => page.last('room').playing).toMatchObject({ recording: false });
  expect(readdirSync(join(again.data, 'recordings'))).toEqual([]);
  await goLive(base);
  await expect.poll(() => voicePeak(api)).toBeGreaterThan(0.05);
  expect(page.last('room').playing.recording).toBe(true);
  await nextSegment(base);
  await api('POST', '/rooms/main/end');

  const { track, sound } = await recordingOf(server);
  expect(track.title).toMatch(/^Evensong, \d{4}-\d\d-\d\d \d\d:\d\d$/);
  expect(Math.max(...windows(sound, 0.1, (pcm) => toneLevel(pcm, 700)))).toBeGreaterThan(-25);
  expect((await api('PUT', '/rooms/main/session', { track: track.id })).body.state).toBe('session');
  await api('POST', '/rooms', { name: 'Other' });
  const other = bearer((await api('POST', '/rooms/other/host-link')).body.key);
  expect(await (await fetch(`${base}/api/tracks`, { headers: other })).json()).toEqual([]);
  expect(readdirSync(join(again.data, 'recordings'))).toEqual([]);
});

test('after kill -9, everything that listeners were sent is in the library', async () => {
  const data = scratch();
  const args = ['dist/cli/main.js', 'serve', '--data', data, '--host', '127.0.0.1', '--port', '0', '--rtmp-port', '0'];
  const child = execa(process.execPath, args, { reject: false, env: { EVENSONG_ADMIN_TOKEN: TOKEN } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const base = /http:\/\/[\d.:]+/.exec(String(await once(child.stdout, 'data')))[0];
  await goLive(base);
  await expect.poll(() => voicePeak(apiAt(base))).toBeGreaterThan(0.05);
  await nextSegment(base);
  const sent = await nextSegment(base);
  child.kill('SIGKILL');
  await child;

  const { sound } = await recordingOf(await serve({ data }));
  expect(secondsOf(sound)).toBeGreaterThan(sent - 0.5);
  expect(Math.max(...windows(sound, 0.1, (pcm) => toneLevel(pcm, 700)))).toBeGreaterThan(-25);
});

test('a file that a crash cut off in mid-frame is still added, and an empty one is dropped', async () => {
  const data = scratch();
  mkdirSync(join(data, 'recordings'));
  writeFileSync(join(data, 'recordings', '1000.main.aac'), '');
  writeFileSync(
    join(data, 'recordings', '2000.gone.aac'),
    Buffer.concat(Array(470).fill(SILENT_FRAME)).subarray(0, -4),
  );
  expect((await recordingOf(await serve({ data }))).track.seconds).toBeCloseTo(10, 1);
  await expect.poll(() => readdirSync(join(data, 'recordings'))).toEqual([]);
});

test.skipIf(!existsSync('/dev/full'))(
  'on a full disk (/dev/full), recording stops with a warning and the broadcast goes on',
  async () => {
    const { base, api, again, room } = await serve({ wallTime: () => 1_800_000_000 });
    const file = join(again.data, 'recordings', '1800000000000.main.aac');
    await api('PATCH', '/rooms/main', { recording: false });
    await goLive(base);
    expect((await api('GET', '/rooms/main/desk')).body.recording).toBe(false);
    symlinkSync('/dev/full', file);
    await api('PATCH', '/rooms/main', { recording: true });
    const warnings = ['Recording has stopped, because the disk is full. The broadcast goes on.'];
    await expect
      .poll(async () => (await api('GET', '/rooms/main/desk')).body)
      .toMatchObject({ recording: false, warnings });
    rmSync(file, { force: true });
    await nextSegment(base);
    expect(await room()).toMatchObject({ state: 'broadcast', hostOn: true });
  },
);
