import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTcpServer } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { expect, test } from 'vitest';
import { freePort } from '../../../bench/support/ports.ts';
import { bearer } from '../../support/access.ts';
import { manualClock } from '../../support/clock.ts';
import { basic, church, H264, origin, pictureAndTone, radio, send, site, VIDEO_ROOM } from '../../support/inputs.ts';
import { generate, scratch } from '../../support/media.ts';
import { nginxRtmp } from '../../support/nginx-rtmp.ts';
import { childrenOf } from '../../support/processes.ts';
import { certificate, findProgram, runProgram, untilListening } from '../../support/programs.ts';
import { publish, serve } from '../../support/server.ts';

const READERS = /ffmpeg.*-protocol_whitelist (pipe|rtmp|tcp)/;

const pull = (room, url, allowPrivate = true) => room.call('PATCH', '/inputs/pull', { url, allowPrivate });
const fails = (room, fault) => expect.poll(async () => (await room.pulled()).fault).toContain(fault);

const files = (folder) =>
  site(({ url }, response) => {
    const path = join(folder, url);
    response.writeHead(existsSync(path) ? 200 : 404).end(existsSync(path) ? readFileSync(path) : '');
  });

test('RTMP and HLS are pulled from nginx, and again after its publisher was away', async ({ skip }) => {
  const hls = (folder) => `idle_streams off; hls on; hls_path ${folder}; hls_fragment 2s;`;
  const { folder, port } = await nginxRtmp(skip, hls);
  const { host } = await files(folder);
  const url = `rtmp://127.0.0.1:${port}/live/secret-name`;
  const start = (hertz) => publish(url, pictureAndTone(hertz), ...H264, '-c:a', 'aac');

  const { newRoom, logged } = await church();
  const [byRtmp, byHls] = [await newRoom(), await newRoom(VIDEO_ROOM)];
  await Promise.all([pull(byRtmp, url), pull(byHls, `http://${host}/secret-name.m3u8`)]);
  await Promise.all([fails(byRtmp, 'no stream at this address'), fails(byHls, 'answered 404')]);
  expect((await byRtmp.call('GET', '')).state).toBe('idle');
  const publisher = start(500);
  await Promise.all([byRtmp.hears(500), byHls.hears(500), byHls.shows()]);
  expect(await byRtmp.pulled()).toMatchObject({ state: 'on-air', fault: null, origin: `rtmp://127.0.0.1:${port}` });
  await byHls.call('DELETE', '/inputs/pull');

  publisher.kill();
  await expect.poll(byRtmp.source).toBeNull();
  start(800);
  await byRtmp.hears(800);
  expect(logged.join()).not.toContain('secret-name');
});

test('HLS is pulled when it is encrypted, and from another Evensong with its sound apart', async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'key'), randomBytes(16));
  writeFileSync(join(folder, 'key-info'), `key\n${join(folder, 'key')}\n`);
  const hls = ['-hls_time', '1', '-hls_key_info_file', join(folder, 'key-info'), '-master_pl_name', 'all.m3u8'];
  send('sine=500', '-c:a', 'aac', ...hls, join(folder, 'live.m3u8'));
  const { newRoom } = await church();
  const [encrypted, cathedral, chapel] = [await newRoom(), await newRoom(VIDEO_ROOM), await newRoom()];
  publish(cathedral.rtmpUrl, 'sine=800');
  await pull(encrypted, `http://${(await files(folder)).host}/all.m3u8`);
  await pull(chapel, cathedral.hlsUrl);
  await Promise.all([encrypted.hears(500), chapel.hears(800)]);
});

test('a real Icecast is pulled through its playlist, with its titles', async ({ skip }) => {
  const icecast = findProgram('icecast2', skip);
  const [folder, port] = [scratch(), await freePort()];
  const config = `<icecast><hostname>127.0.0.1</hostname>
    <listen-socket><port>${port}</port><bind-address>127.0.0.1</bind-address></listen-socket>
    <authentication><source-password>hymn</source-password></authentication>
    <logging><accesslog>-</accesslog><errorlog>-</errorlog></logging>
    <security><changeowner><user>nobody</user><group>nogroup</group></changeowner></security></icecast>`;
  writeFileSync(join(folder, 'config'), config);
  runProgram(icecast, ['-c', join(folder, 'config')]);
  await untilListening(port);
  send(
    'sine=500',
    '-b:a',
    '128k',
    '-content_type',
    'audio/mpeg',
    '-f',
    'mp3',
    `icecast://source:hymn@127.0.0.1:${port}/a`,
  );
  const room = await (await church()).newRoom();
  await pull(room, `http://127.0.0.1:${port}/a.m3u`);
  await expect.poll(room.source).toBeTruthy();
  const update = `http://127.0.0.1:${port}/admin/metadata?mode=updinfo&mount=/a&charset=UTF-8&song=L'%C3%A2me`;
  await fetch(update, { headers: { Authorization: basic('hymn') } });
  await expect.poll(room.title).toBe("L'âme");
  await room.hears(500);
});

test('an RTSP camera is heard and seen, and its password is shown nowhere', async ({ skip }) => {
  const camera = (...args) => runProgram('/usr/bin/python3', ['test/ingest/pull/camera.py', ...args]);
  if ((await camera()).failed) skip('GStreamer’s RTSP server for Python is not installed');
  const port = await freePort();
  camera(String(port), 's3cr@t#', '500');
  await untilListening(port);
  const { newRoom, logged } = await church();
  const room = await newRoom(VIDEO_ROOM);
  const unescaped = await pull(room, `rtsp://admin:123#s3cr@127.0.0.1:${port}/stream1`);
  expect(unescaped.detail).toContain('write # as %23');
  await pull(room, `rtsp://admin:s3cr-wrong@127.0.0.1:${port}/stream1`);
  await fails(room, 'password in the address was refused');
  await pull(room, `rtsp://admin:s3cr@t%23@127.0.0.1:${port}/stream1`);
  await Promise.all([room.hears(500), room.shows()]);
  const shown = [unescaped, await room.call('GET', '/inputs'), await room.call('GET', '/desk'), logged];
  expect(JSON.stringify(shown)).not.toContain('s3cr');
  await room.call('DELETE', '/inputs/pull');
  expect(await childrenOf(READERS)).toEqual([]);
});

test('only the admin allows a private address, and only for that address', async () => {
  const { newRoom, base } = await church();
  const [room, inner] = [await newRoom(), await radio(500)];
  const { key } = await room.call('POST', '/host-link');
  const asHost = (body) =>
    fetch(`${base}/api${room.path}/inputs/pull`, { method: 'PATCH', headers: bearer(key), body: JSON.stringify(body) });
  for (const url of [
    'file:///a.mp3',
    'concat:a|b',
    `tcp://${inner.host}`,
    '-i',
    'rtsp://',
    `http://${inner.host}/${'a'.repeat(2000)}`,
  ])
    expect((await asHost({ url })).status).toBe(400);
  expect((await asHost({ url: `http://${inner.host}/`, allowPrivate: true })).status).toBe(403);
  const port = inner.host.split(':')[1];
  for (const start of ['http://localhost', 'rtsp://127.0.0.1', 'rtmp://2130706433', 'http://[::ffff:127.0.0.1]']) {
    await asHost({ url: `${start}:${port}/a/b` });
    await fails(room, 'Ask the admin to allow it');
  }
  expect(inner.sockets).toEqual([]);

  await pull(room, `http://${inner.host}/`);
  await asHost({ enabled: false });
  await asHost({ enabled: true });
  await expect.poll(room.pulled).toMatchObject({ state: 'on-air', allowPrivate: true });
  await asHost({ url: `http://${inner.host}/other` });
  await fails(room, 'Ask the admin to allow it');
});

test('neither a redirect nor a playlist leads to a file or to an address that is not allowed', async ({ skip }) => {
  const room = await (await church()).newRoom();
  const inner = await radio(900);
  const file = await generate(join(scratch(), 'secret.mp3'), 'sine=900:d=5');
  const there = `http://${inner.host}/a.mp3`;
  const media = (line) => `#EXTM3U\n#EXT-X-TARGETDURATION:5\n${line}\n#EXTINF:5,\nsound\n#EXT-X-ENDLIST`;
  const [PRIVATE, NOT_WEB] = ['the admin has not allowed', 'web address'];
  const tricks = [
    [{ Location: there }, '', PRIVATE],
    [{ Location: `file://${file}` }, '', NOT_WEB],
    [{}, `#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\n${there}`, PRIVATE],
    [{}, `[playlist]\nFile1=${there}`, PRIVATE],
    [{}, media(there), PRIVATE],
    [{}, media(`#EXT-X-MAP:URI="${there}"`), PRIVATE],
    [{}, media(`#EXT-X-KEY:METHOD=AES-128,URI="${there}"`), PRIVATE],
    [{}, media(`file://${file}`), NOT_WEB],
    [{}, media(`tcp://${inner.host}`), NOT_WEB],
    [{}, `ffconcat version 1.0\nfile ${file}\n`, 'cannot be decoded'],
    [{}, `#EXTM3U\n${'#'.repeat(4e6)}`, 'over 4 MB'],
    [{}, media('huge'), 'over 32 MB'],
    [{}, '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\n?again', 'further playlists'],
  ];
  const outer = await site(({ url }, response) => {
    const [headers = {}, body = 'sound'] = tricks[Number.parseInt(url.slice(1), 10)] ?? [];
    response.writeHead(headers.Location ? 302 : 200, headers).end(url === '/huge' ? Buffer.alloc(32e6 + 1) : body);
  });
  for (const [index, [, , fault]] of tricks.entries()) {
    await pull(room, `http://${outer.host}/${index}`);
    await fails(room, fault);
  }

  const moved = (request) =>
    `RTSP/1.0 302 Moved\r\n${/CSeq: \d+/.exec(request)}\r\nLocation: rtsp://${inner.host}/a\r\n\r\n`;
  const camera = await origin(createTcpServer((socket) => socket.on('data', (bytes) => socket.write(moved(bytes)))));
  await pull(room, `rtsp://${camera.host}/a`);
  await fails(room, 'leads on to another');
  expect([inner.sockets, (await room.call('GET', '')).state]).toEqual([[], 'idle']);

  const { tlsCert, tlsKey } = await certificate(skip);
  const unknown = await origin(createTlsServer({ cert: readFileSync(tlsCert), key: readFileSync(tlsKey) }));
  for (const protocol of ['rtmps', 'rtsps', 'https']) {
    await pull(room, `${protocol}://${unknown.host}/a/b`);
    await fails(room, 'SELF_SIGNED');
  }
});

test('a pull survives a restart and a dead decoder; the host’s end and a session switch it off, and one call switches it on', async () => {
  const first = await church({ allowPrivateUrls: true });
  const [room, { host, sockets }] = [await first.newRoom(), await radio(500)];
  await pull(room, `http://${host}/`, false);
  await expect.poll(room.pulled).toMatchObject({ state: 'on-air' });
  await first.close();
  const second = await serve({ ...first.again, allowPrivateUrls: true });
  await expect.poll(room.pulled).toMatchObject({ state: 'on-air' });
  process.kill((await childrenOf(READERS))[0], 'SIGKILL');
  await expect.poll(() => sockets).toHaveLength(3);
  await room.hears(500);

  await room.call('POST', '/end');
  expect(await room.pulled()).toMatchObject({ enabled: false, state: 'off' });
  await expect.poll(() => sockets.filter(({ closed }) => !closed)).toEqual([]);
  await room.call('PATCH', '/inputs/pull', { enabled: true });
  await expect.poll(room.pulled).toMatchObject({ state: 'on-air' });

  const track = await second.upload(await generate(join(scratch(), 'a.flac'), 'sine=220:d=60'));
  await room.call('PUT', '/session', { track: track.id });
  expect((await room.call('PATCH', '/inputs/pull', { enabled: true })).detail).toContain('End the session');
  await second.close();
  await serve({ ...first.again, allowPrivateUrls: true });
  expect(await room.pulled()).toMatchObject({ enabled: false, origin: `http://${host}` });
});

test('a recording is played once', async () => {
  const folder = scratch();
  await generate(join(folder, 'a.m3u8'), 'sine=500:d=1', '-c:a', 'aac');
  const room = await (await church()).newRoom();
  await pull(room, `http://${(await files(folder)).host}/a.m3u8`);
  await expect.poll(room.pulled).toMatchObject({ state: 'off', fault: null });
  expect((await room.call('GET', '/desk')).hosted).toBe(true);
});

test('tries come ever more seldom, up to every 15 s, and stop with the room', async () => {
  const clock = manualClock();
  const pauses = [];
  const after = (seconds, action) => {
    if (seconds <= 15) pauses.push(seconds);
    return clock.after(seconds, action);
  };
  const { newRoom } = await church({ clock: { ...clock, after } });
  const room = await newRoom();
  const server = createServer((_, response) => response.writeHead(503).end());
  const { host, sockets } = await origin(server);
  pauses.length = 0;
  await pull(room, `http://${host}/`);
  const expected = [0.5, 1, 2, 4, 8, 15, 15];
  for (const [tries, pause] of expected.entries()) {
    await expect.poll(() => pauses).toEqual(expected.slice(0, tries + 1));
    expect(sockets).toHaveLength(tries + 1);
    clock.advance(pause);
    await once(server, 'request');
  }
  await room.call('DELETE', '');
  expect((await (await newRoom()).call('GET', '/inputs')).pull).toBeNull();
});
