import { connect, createServer } from 'node:net';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { HERTZ, Listener } from '../../../bench/faults/listener.ts';
import { silenceIn } from '../../../bench/faults/silence.ts';
import { Scope } from '../../../bench/support/scope.ts';
import { startServer, TOKEN } from '../../../bench/support/server.ts';
import { listen } from '../../../src/server/network.ts';
import { messageSchema } from '../../../src/sync/server/listener-socket.ts';
import { openSocket } from '../../support/access.ts';
import { ffmpeg } from '../../support/media.ts';
import { childrenOf } from '../../support/processes.ts';
import { publish } from '../../support/server.ts';
import { joinRoom } from '../../support/socket.ts';
import { damaged, runs } from './damage.ts';

const HANDSHAKE_BYTES = 1 + 2 * 1536;
const UPGRADE = `Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: ${'A'.repeat(22)}==`;

/** Sends all of it, and waits for the server to have read it and let go. */
function send(url, ...pieces) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
  socket.resume().end(Buffer.concat(pieces.map((piece) => Buffer.from(piece))));
  return new Promise((resolve) => socket.on('close', resolve));
}

/** All that a real ffmpeg says to publish a moment of sound and picture. */
async function watchMessages(rtmpUrl) {
  const said = [];
  const url = new URL(rtmpUrl);
  const { port } = url;
  const tap = createServer((socket) => {
    const onward = connect(Number(port), '127.0.0.1').on('error', () => {});
    socket.on('error', () => {}).on('data', (bytes) => said.push(bytes));
    socket.pipe(onward).pipe(socket);
  });
  onTestFinished(() => void tap.close());
  url.port = String(await listen(tap, '127.0.0.1', 0, ''));
  const source = 'color=s=32x32:d=0.1[out0];anullsrc=d=0.1[out1]';
  expect((await publish(url.href, source, '-c:a', 'aac', '-c:v', 'flv')).exitCode).toBe(0);
  return Buffer.concat(said);
}

async function fuzzRtmp({ rtmpUrl, streamKey }) {
  const said = await watchMessages(rtmpUrl);
  const [handshake, rest] = [said.subarray(0, HANDSHAKE_BYTES), said.subarray(HANDSHAKE_BYTES)];
  const stranger = Buffer.from(rest.toString('latin1').replaceAll(streamKey.slice(0, 8), 'stranger'), 'latin1');
  for (const bytes of fc.sample(damaged([rest, stranger]), runs(200))) await send(rtmpUrl, handshake, bytes);
}

async function fuzzListenerSocket(base) {
  const good = [
    '{"type":"ping","sent":1.5}',
    '{"type":"amen"}',
    '{"type":"status","listening":true,"name":"Ann","trailing":2}',
  ];
  const texts = fc.oneof(damaged(good, ['1e999', '-', 'null', '\\ud800', '"__proto__":{},']).map(String), fc.json());
  const isMessage = (text) => {
    try {
      return messageSchema.safeParse(JSON.parse(text)).success;
    } catch {
      return false;
    }
  };
  for (const text of fc.sample(texts, runs(150))) {
    const { socket, messages, closed } = await openSocket(`${base}/r/main/socket`);
    socket.send(text);
    socket.send('{"type":"ping","sent":-7}');
    if (isMessage(text)) await expect.poll(() => messages.some(({ sent }) => sent === -7), { interval: 5 }).toBe(true);
    else expect([1008, 1009]).toContain(await closed);
    socket.terminate();
  }
}

/** Below the messages: WebSocket frames on each kind of socket, and HTTP itself. */
async function fuzzWire(base) {
  const head = (line, more) => `${line} HTTP/1.1\r\nHost: a\r\n${more}\r\n\r\n`;
  const frames = ['818f00000000', '828f00000000', '898f00000000'].map((hex) =>
    Buffer.concat([Buffer.from(hex, 'hex'), Buffer.from('{"type":"amen"}')]),
  );
  const sockets = [
    '/r/main/socket',
    ...['meters', 'monitor', 'microphone?format=webm'].map((path) => `/api/rooms/other/${path}`),
  ];
  for (const [path, bytes] of fc.sample(fc.tuple(fc.constantFrom(...sockets), damaged(frames)), runs(80))) {
    await send(base, head(`GET ${path}`, `Authorization: Bearer ${TOKEN}\r\n${UPGRADE}`), bytes);
  }
  const requests = [
    head('GET /r/main/socket', UPGRADE),
    head('GET /r/main/live/audio-a.m3u8?_HLS_msn=1&_HLS_part=0', 'Accept-Encoding: gzip'),
    head('GET /r/main/session/a/0.m4s', 'Range: bytes=0-1'),
    `${head('POST /sign-in', 'Origin: http://a\r\nContent-Length: 11')}{"key":"a"}`,
  ];
  for (const bytes of fc.sample(damaged(requests, ['%', '%ff', '../', '//', '\r\n']), runs(300)))
    await send(base, bytes);
}

test('bad bytes on any way in close that connection, and the broadcast beside it does not notice', () =>
  Scope.run(async (scope) => {
    const logged = [];
    const { base, api, room, pid } = await startServer(scope, { onLog: (line) => logged.push(line) });
    const other = await api('POST', '/rooms', { name: 'Other', recording: false, background: null });
    const publisher = publish(room.rtmpUrl, `sine=${HERTZ.voice}`);
    const listener = new Listener(ffmpeg, room.listenUrl);
    scope.defer(() => listener.close());
    const page = await joinRoom(base);
    const hearVoice = async () => {
      const from = listener.moments.length;
      await expect.poll(() => listener.moments.slice(from).some(({ voice }) => voice)).toBe(true);
    };
    await hearVoice();
    const from = listener.moments.length - 1;

    await fuzzRtmp(other);
    await fuzzListenerSocket(base);
    await fuzzWire(base);

    await hearVoice();
    await page.settled();
    expect(silenceIn(listener.moments.slice(from))).toBe(0);
    expect(new Set(listener.moments.map(({ stream }) => stream)).size).toBe(1);
    expect(publisher.exitCode).toBe(null);
    await expect.poll(() => childrenOf(/-f (flv|webm) -i pipe/, pid)).toHaveLength(1);
    expect(logged.filter((line) => !line.startsWith('{"level":40'))).toEqual([]);
  }));
