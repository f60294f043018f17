import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../bench/support/ports.ts';
import { quantile } from '../../../src/base/math.ts';
import { decode } from '../../support/media.ts';
import { nginxRtmp } from '../../support/nginx-rtmp.ts';
import { quietRoom, VOICE } from '../../support/outputs.ts';
import { childrenOf, SERVER_FFMPEG } from '../../support/processes.ts';
import { certificate, runProgram } from '../../support/programs.ts';
import { publish, serve, TOKEN } from '../../support/server.ts';
import { describeFile } from '../../support/services.ts';
import { levelOf, part, secondsOf, toneLevel, windows } from '../../support/sound.ts';
import { flashAndBeep, framesOf, isCamera, LONG_GOPS, lipSync } from '../../support/video.ts';

const KEY = 'wq7h-2mzp-k9xd-44rt-c0ve';
const PUSHER = /ffmpeg.*-rtmp_playpath/;
const PATIENT = { timeout: 90_000, interval: 250 };
const RESTREAMS = '/rooms/main/restreams';

const restreamsOf = (api) => async () => (await api('GET', '/rooms/main/outputs')).body.restreams;
const voicedSeconds = async (flv) =>
  windows(await decode(flv, '-vn'), 0.1, (pcm) => toneLevel(pcm, VOICE) > -35).filter(Boolean).length / 10;

test('a host is sent with the slate, through a restart of the destination, to the end of the fade', async ({
  skip,
}) => {
  const nginx = await nginxRtmp(skip);
  const { api, rooms, speak, logged } = await quietRoom({ allowPrivateUrls: true, room: { background: 'default' } });
  const restreams = restreamsOf(api);
  const added = await api('POST', RESTREAMS, { name: 'Good', url: nginx.url, key: ` ${KEY}\n` });
  expect(added.body).toMatchObject({ server: `rtmp://127.0.0.1:${nginx.port}`, keyHint: '…c0ve', state: 'waiting' });
  await api('POST', RESTREAMS, { name: 'Refusing', url: `${nginx.closedUrl}/${KEY}` });
  await api('POST', RESTREAMS, { name: 'Absent', url: `rtmp://localhost:${await freePort()}/live`, key: KEY });
  rooms.main.tuneIn();
  expect((await restreams()).map(({ state }) => state)).toEqual(['waiting', 'waiting', 'waiting']);

  await speak();
  await expect.poll(restreams, PATIENT).toMatchObject([
    { state: 'live', reason: null },
    { state: 'retrying', reason: expect.stringMatching(/did not accept.*stream key/) },
    { state: 'retrying', reason: expect.stringMatching(/cannot be reached \(ECONNREFUSED/) },
  ]);
  const shown = JSON.stringify(await restreams());
  for (const { id } of (await restreams()).slice(1)) await api('DELETE', `${RESTREAMS}/${id}`);
  nginx.process.kill();
  await expect.poll(restreams).toMatchObject([{ state: 'retrying', reason: expect.any(String) }]);
  await nginx.start();
  await expect.poll(restreams, PATIENT).toMatchObject([{ state: 'live', reason: null }]);
  await expect.poll(() => voicedSeconds(nginx.recording(KEY)), PATIENT).toBeGreaterThan(2);
  await api('POST', '/rooms/main/end');
  await expect.poll(() => childrenOf(SERVER_FFMPEG)).toEqual([]);
  expect(await restreams()).toMatchObject([{ state: 'waiting', reason: null }]);

  const flv = nginx.recording(KEY);
  const [sound, frames] = [await decode(flv, '-vn'), await framesOf(flv)];
  expect(levelOf(part(sound, secondsOf(sound) - 0.04))).toBeLessThan(-60);
  expect(Math.abs(frames.length / 30 - secondsOf(sound))).toBeLessThan(0.15);
  expect(frames.filter((row) => isCamera(row) || row[16] < 2 * row[2])).toEqual([]);
  expect(`${shown}${logged.join('')}`).not.toMatch(/wq7h|2mzp|k9xd/);
});

test('a video room sends its best picture in step with the sound, and takes a new key as it goes', async ({ skip }) => {
  const nginx = await nginxRtmp(skip);
  const room = { video: true, videoHeights: [240, 360] };
  const { api, speak } = await quietRoom({ allowPrivateUrls: true, room });
  await speak(flashAndBeep('320x180'), ...LONG_GOPS);
  const { id } = (await api('POST', RESTREAMS, { name: 'Video', url: nginx.url, key: 'old' })).body;
  await expect.poll(nginx.keys, PATIENT).toEqual(['old']);
  await api('PATCH', `${RESTREAMS}/${id}`, { key: KEY });
  // A recording that is being written may end in the middle of a frame, which makes a poll try again.
  const gaps = () => lipSync(nginx.recording(KEY), nginx.recording(KEY));
  await expect.poll(async () => (await gaps()).length, { ...PATIENT, interval: 1000 }).toBeGreaterThanOrEqual(3);
  expect((await api('PATCH', `${RESTREAMS}/${id}`, { enabled: false })).body.state).toBe('off');
  await expect.poll(() => childrenOf(PUSHER)).toEqual([]);
  expect(Math.abs(quantile(await gaps(), 0.5))).toBeLessThan(50);
  expect(await describeFile(nginx.pathOf(KEY))).toMatch(/Video: h264 \(Main\).*640x360.* 30 tbr/);
});

test('RTMPS goes to a server whose certificate is trusted, and to no other', async ({ skip }) => {
  const nginx = await nginxRtmp(skip);
  const { tlsCert, tlsKey } = await certificate(skip);
  const terminator = createServer({ cert: readFileSync(tlsCert), key: readFileSync(tlsKey) }, (outer) => {
    const inner = connect(nginx.port, '127.0.0.1').on('error', () => outer.destroy());
    outer
      .on('error', () => inner.destroy())
      .pipe(inner)
      .pipe(outer);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void terminator.close());
  await once(terminator, 'listening');
  const secure = { name: 'Secure', url: `rtmps://127.0.0.1:${terminator.address().port}/live`, key: KEY };

  const wary = await quietRoom({ allowPrivateUrls: true });
  await wary.api('POST', RESTREAMS, secure);
  await wary.speak();
  await expect
    .poll(restreamsOf(wary.api), PATIENT)
    .toMatchObject([{ reason: expect.stringMatching(/prove who it is/) }]);
  expect(nginx.keys()).toEqual([]);
  await wary.close();

  // Node takes further authorities only as it starts. The destination is remembered in the data folder.
  const { data, port } = wary.again;
  const flags = ['--data', data, '--host', '127.0.0.1', '--port', port, '--rtmp-port', 0, '--allow-private-urls'];
  const env = { NODE_EXTRA_CA_CERTS: tlsCert, EVENSONG_ADMIN_TOKEN: TOKEN };
  runProgram(process.execPath, ['dist/cli/main.js', 'serve', ...flags.map(String)], { env, killSignal: 'SIGTERM' });
  await expect.poll(restreamsOf(wary.api), PATIENT).toMatchObject([{ state: 'waiting' }]);
  publish((await wary.room()).rtmpUrl, `sine=${VOICE}:r=48000`);
  await expect.poll(() => voicedSeconds(nginx.recording(KEY)), PATIENT).toBeGreaterThan(1);
});

test('a private address is refused, also when it was allowed on the day it was added', async ({ skip }) => {
  const nginx = await nginxRtmp(skip);
  const urls = [nginx.url, nginx.url.replace('127.0.0.1', 'localhost')];
  const lax = await serve({ allowPrivateUrls: true });
  for (const url of urls) await lax.api('POST', RESTREAMS, { name: 'Local', url, key: KEY });
  await lax.close();

  const { api, speak } = await quietRoom({ data: lax.again.data });
  const refusal = expect.stringMatching(/is a private address/);
  for (const url of urls) {
    expect((await api('POST', RESTREAMS, { name: 'Local', url, key: 'k' })).body).toMatchObject({
      status: 400,
      detail: refusal,
    });
  }
  await speak();
  await expect.poll(restreamsOf(api), PATIENT).toMatchObject(urls.map(() => ({ state: 'retrying', reason: refusal })));
  expect(nginx.keys()).toEqual([]);
});

test('what cannot work is refused with its reason, and a room’s destinations go with it', async () => {
  const server = await serve({ allowPrivateUrls: true });
  const { api } = server;
  const { streamKey } = (await api('POST', '/rooms', { name: 'Youth' })).body;
  const url = server.links.rtmp();
  const add = async (fields) =>
    (await api('POST', '/rooms/youth/restreams', { name: 'A', url, key: KEY, ...fields })).body;
  const refusals = [
    [{ url: server.base }, /begins with rtmp/],
    [{ url: url.replace('/live', '') }, /stops short/],
    [{ url: url.replace('//', '//me:pass@') }, /user name/],
    [{ url: `${url}/${'x'.repeat(500)}` }, /url: .*500/],
    [{ key: '' }, /key is missing/],
    [{ key: 'two words' }, /no spaces/],
    [{ key: 'x'.repeat(501) }, /key: .*500/],
    [{ name: 'x'.repeat(101) }, /name: .*100/],
    [{ key: streamKey }, /own stream key/],
    [{ key: `"${streamKey.toUpperCase()}"` }, /own stream key/],
    [{ url: `${url}/${streamKey}`, key: 'stream' }, /own stream key/],
  ];
  for (const [fields, detail] of refusals)
    expect(await add(fields)).toMatchObject({ status: 400, detail: expect.stringMatching(detail) });
  const { id } = await add({});
  expect((await add({})).detail).toMatch(/already sends/);
  for (const key of ['a', 'b', 'c']) expect((await add({ key })).keyHint).toBe('…');
  expect((await add({ key: 'd' })).detail).toMatch(/4 places/);
  expect((await api('DELETE', `${RESTREAMS}/${id}`)).status).toBe(404);

  await api('DELETE', '/rooms/youth');
  await api('POST', '/rooms', { name: 'Youth' });
  expect((await api('GET', '/rooms/youth/outputs')).body.restreams).toEqual([]);
  await server.close();
  expect((await (await serve({ data: server.again.data })).api('GET', '/rooms/youth/outputs')).body.restreams).toEqual(
    [],
  );
});
