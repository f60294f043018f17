import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { Decoder } from '../../../src/ingest/decoder.ts';
import { Camera } from '../../../src/video/camera.ts';
import { LoadShedder } from '../../../src/video/load-shedder.ts';
import { RENDITIONS } from '../../../src/video/rendition.ts';
import { VideoRetimer } from '../../../src/video/video-retimer.ts';
import { bearer, openSocket } from '../../support/access.ts';
import { manualClock } from '../../support/clock.ts';
import { ffmpeg, quietLog } from '../../support/media.ts';
import { TOKEN } from '../../support/server.ts';
import { stillServer, times } from './rig.ts';

const amf = (value) => {
  if (typeof value === 'string') return [2, 0, value.length, ...Buffer.from(value)];
  if (typeof value === 'number') return [0, ...Buffer.from(Float64Array.of(value).buffer).reverse()];
  if (value === null) return [5];
  return [3, ...Object.entries(value).flatMap(([key, each]) => [...amf(key).slice(1), ...amf(each)]), 0, 0, 9];
};
/** The first chunk of an RTMP message. */
const chunk = (stream, type, length, body) =>
  Buffer.of(stream, 0, 0, 0, length >> 16, length >> 8, length, type, 1, 0, 0, 0, ...body);
const command = (...values) => {
  const body = values.flatMap(amf);
  return chunk(3, 20, body.length, body);
};

/** An RTMP peer that has published. */
async function rtmpPublisher() {
  const server = await stillServer();
  const { rtmpUrl, streamKey } = await server.room();
  const socket = connect(Number(new URL(rtmpUrl).port), '127.0.0.1').on('error', () => {});
  socket.resume().write(Buffer.concat([Buffer.of(3), Buffer.alloc(2 * 1536)]));
  socket.write(command('connect', 1, { app: 'live', tcUrl: 'rtmp://localhost/live' }));
  socket.write(command('publish', 2, null, streamKey, 'live'));
  await expect.poll(async () => (await server.room()).hostOn).toBe(true);
  const closedFor = (cause) => expect.poll(() => server.logged.join()).toContain(cause);
  return { ...server, socket, closedFor };
}

test('RTMP may have 32 MB of unfinished messages', async () => {
  const { socket, closedFor } = await rtmpPublisher();
  const begin = (stream, length) => socket.write(chunk(stream, 9, length, Buffer.alloc(128)));
  for (const [index, length] of [16e6, 16e6, 2e6].entries()) begin(4 + index, length);
  await closedFor('a message of 2000000 bytes is too large');
});

test('RTMP may have 32 chunk streams', async () => {
  const { socket, closedFor } = await rtmpPublisher();
  times(32, (n) => socket.write(chunk(4 + n, 8, 1, [0])));
  await closedFor('too many chunk streams');
});

test('RTMP is closed after 60 s with no media', async () => {
  const { clock, rooms, closedFor } = await rtmpPublisher();
  clock.advance(59);
  expect(rooms.main.broadcast.publishers.voice.report()).not.toBe(null);
  clock.advance(1);
  await closedFor('no media for 60 s');
});

test('RTMP that does not read its answers is closed', async () => {
  const { socket, logged } = await rtmpPublisher();
  const questions = Buffer.concat(
    Array(5000).fill(command('connect', 1, { app: 'live', tcUrl: 'rtmp://localhost/live' })),
  );
  socket.pause();
  const ask = () => {
    socket.write(questions);
    return logged.join();
  };
  await expect.poll(ask).toContain('it does not read');
});

test('a microphone has 256 KB a message, 500 messages at once, and 10 s of sending nothing', async () => {
  const { base, clock } = await stillServer();
  const microphone = async () => {
    clock.advance(2);
    return openSocket(`${base}/api/rooms/main/microphone?format=ogg`, bearer(TOKEN));
  };
  const large = await microphone();
  large.socket.send(Buffer.alloc(256 * 1024 + 1));
  expect(await large.closed).toBe(1009);
  const hasty = await microphone();
  times(501, () => hasty.socket.send(Buffer.alloc(0)));
  await hasty.closed;
  expect(hasty.messages.at(-1)).toEqual({ refused: 'Send at most 100 messages a second.' });
  const mute = await microphone();
  clock.advance(10);
  await mute.closed;
  expect(mute.messages).toEqual(times(10, () => ({ onAir: true })));
});

test('a decoder may leave 16 MB unread, and the picture’s ffmpeg 48 MB', () => {
  let lost = 0;
  const tools = { ffmpeg, clock: manualClock(), log: quietLog };
  const decoder = new Decoder({
    ...tools,
    format: 'flv',
    header: Buffer.alloc(0),
    onSound() {},
    onLost: () => lost++,
  });
  onTestFinished(() => decoder.close());
  // The first is more than a pipe takes at once, so all that follow are queued behind it.
  const after = (bytes) => {
    decoder.write(Buffer.alloc(bytes));
    return lost;
  };
  expect([after(16 << 20), after(1), after(1)]).toEqual([0, 0, 1]);

  const shedder = new LoadShedder();
  const camera = new Camera({ ...tools, shedder, renditions: [RENDITIONS[240]], onFrame() {} });
  onTestFinished(() => camera.close());
  const strideAfter = (megabytes) => {
    camera.retimer.push({ time: 0, body: Buffer.alloc(megabytes << 20, 0x17) }, 0);
    camera.tick(0, 1);
    return shedder.stride;
  };
  expect([2, 15, 15, 15, 2].map(strideAfter)).toEqual([1, 1, 1, 1, 2]);
});

test('what a speaker’s monitor cannot take is dropped', async () => {
  const { base, rooms } = await stillServer();
  const { socket, messages, closed } = await openSocket(`${base}/api/rooms/main/monitor`, bearer(TOKEN));
  // 40 MB in one turn, in which the client can read none.
  const stems = { music: new Float32Array(400_000), voice: new Float32Array(400_000), guests: new Map() };
  times(200, () => rooms.main.monitors.feed(stems));
  socket.send('Hang up after what you have sent');
  await closed;
  expect(messages.length).toBeGreaterThan(0);
  expect(messages.length).toBeLessThan(100);
});

test('64 MB of picture wait for their time, and 32 MB are kept since a key frame', () => {
  const feed = new VideoRetimer();
  const megabyte = (first) => Buffer.concat([Buffer.of(first, 1), Buffer.alloc((1 << 20) - 2000)]);
  const send = (count, from) => {
    for (let n = from; n < from + count; n++) feed.push({ time: 5 + n / 1000, body: megabyte(n ? 0x27 : 0x17) }, 0);
    return feed.release(0).packets.length;
  };
  feed.guide(0, 0, 0);
  expect([send(64, 0), send(32, 64), feed.replay.length]).toEqual([0, 32, 32]);
  expect([send(1, 96), feed.replay.length]).toEqual([1, 0]);
});
