import { readFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { join as joinPath } from 'node:path';
import { execa } from 'execa';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { EvensongError } from '../../../src/base/errors.ts';
import { AUDIO_TAG } from '../../../src/ffmpeg/flv-tags.ts';
import { tagsIn } from '../../../src/ingest/flv.ts';
import { RtmpIngest } from '../../../src/ingest/rtmp/server.ts';
import { listen } from '../../../src/server/network.ts';
import { manualClock } from '../../support/clock.ts';
import { ffmpeg, generate, scratch } from '../../support/media.ts';
import { join, part, secondsOf, toneLevel } from '../../support/sound.ts';
import { aggregateOf, chunksOf, command, HANDSHAKE } from './sender.ts';

const KEY = '0123456789abcdef00112233445566ff';
const AAC = ['-c:a', 'aac', '-ac', '2'];
/** 1.5 Mbit/s, so that a few seconds of it outgrow every buffer. */
const PCM = ['-c:a', 'pcm_s16le', '-ar', '44100', '-ac', '2'];

/** Each second is a tone of its own. */
const countTo = (seconds) => `aevalsrc='0.2*sin(2*PI*(500+50*floor(t))*t)':s=48000:d=${seconds}`;

function expectCount(pieces, seconds) {
  const pcm = join(pieces);
  expect(secondsOf(pcm)).toBeGreaterThan(seconds - 0.01);
  for (let second = 0; second < seconds; second++) {
    expect(toneLevel(part(pcm, second + 0.2, second + 0.9), 500 + 50 * second)).toBeGreaterThan(-25);
  }
}

async function tagsOf(seconds, codec) {
  const path = joinPath(scratch(), 'count.flv');
  await generate(path, countTo(seconds), ...codec);
  return tagsIn((await readFile(path)).subarray(13)).filter(({ type }) => type === AUDIO_TAG);
}

async function ingest() {
  const clock = manualClock();
  const seen = { admitted: false, pieces: [], logged: [], gone: undefined };
  const admit = (key) => {
    if (key !== KEY) throw new EvensongError('unauthorized', 'That stream key is wrong.');
    seen.admitted = true;
    return {
      sound: (pcm) => seen.gone ?? seen.pieces.push(pcm),
      gone: (fault) => (seen.gone = { fault }),
    };
  };
  const rtmp = new RtmpIngest({ admit, ffmpeg, clock, log: pino({}, { write: (line) => seen.logged.push(line) }) });
  onTestFinished(() => rtmp.close());
  const port = await listen(rtmp.server, '127.0.0.1', 0, '');
  function peer(address = { app: 'live' }) {
    const socket = connect(port, '127.0.0.1').on('error', () => {});
    let answers = '';
    socket.on('data', (bytes) => (answers += bytes.toString('latin1')));
    socket.write(Buffer.concat([HANDSHAKE, command('connect', 1, address)]));
    return { socket, answers: () => answers };
  }
  async function publisher(name = KEY, address?) {
    const { socket } = peer(address);
    socket.write(command('publish', 2, null, name, 'live'));
    await expect.poll(() => seen.admitted).toBe(true);
    return socket;
  }
  const seconds = () => seen.pieces.reduce((sum, pcm) => sum + secondsOf(pcm), 0);
  return { clock, seen, peer, publisher, seconds, url: `rtmp://127.0.0.1:${port}/live/${KEY}` };
}

test.each([
  ['in the server field, as OBS sends it', '', { app: `live/${KEY}`, tcUrl: `rtmps://localhost/live/${KEY}` }],
  ['in the server field, with no name at all', null, { app: `live/${KEY}/` }],
  ['in the server field, with another name', 'stream', { app: 'live', tcUrl: `rtmp://localhost/live/${KEY}` }],
  ['in both fields', KEY, { app: `live/${KEY}` }],
  ['beside an old one in the server field', KEY, { app: `live/${'f'.repeat(32)}` }],
  ['between slashes and spaces', ` /${KEY}/ `, { app: 'live/' }],
  ['with the server in quotes', KEY, { app: 'live', tcUrl: "'rtmp://localhost/live" }],
])('the key is taken %s', async (_, name, address) => {
  await (await ingest()).publisher(name, address);
});

test('releaseStream and FCPublish are answered, and admit nobody', async () => {
  const { peer, seen } = await ingest();
  const { socket, answers } = peer();
  socket.write(Buffer.concat([command('releaseStream', 2, null, KEY), command('FCPublish', 3, null, KEY)]));
  await expect.poll(answers).toMatch(/(_result.*){3}onFCPublish.*NetStream\.Publish\.Start/s);
  expect(seen.admitted).toBe(false);
});

const later = (tag) => ({ ...tag, milliseconds: tag.milliseconds + 0xffffff - 1000 });

test.each([
  ['repeats extended timestamps', (tags) => tags.map((tag) => chunksOf(later(tag)))],
  ['does not repeat them', (tags) => tags.map((tag) => chunksOf(later(tag), { repeatsExtended: false }))],
  ['sends aggregates', (tags) => [tags.slice(0, 40), tags.slice(40)].map((some) => chunksOf(aggregateOf(some)))],
])('a sender that %s is heard to its end', async (_, chunk) => {
  const { publisher, seen } = await ingest();
  const tags = await tagsOf(2, AAC);
  (await publisher()).end(Buffer.concat(chunk(tags)));
  await expect.poll(() => seen.gone).toEqual({ fault: undefined });
  expectCount(seen.pieces, 2);
});

test('a link that stalls for 30 s is kept, and all that it held back is passed on at once', async () => {
  const { clock, publisher, seen, seconds } = await ingest();
  const tags = await tagsOf(32, PCM);
  const socket = await publisher();
  const send = (some) => socket.write(Buffer.concat(some.map((tag) => chunksOf(tag))));
  send(tags.filter(({ milliseconds }) => milliseconds < 2000));
  await expect.poll(seconds).toBeGreaterThan(1.8);
  clock.advance(32);
  send(tags.filter(({ milliseconds }) => milliseconds >= 2000));
  await expect.poll(seconds).toBeGreaterThan(31.8);
  expect(seen.gone).toBeUndefined();
  socket.end();
  await expect.poll(() => seen.gone).toEqual({ fault: undefined });
  expectCount(seen.pieces, 32);
});

test('a file that ffmpeg sends flat out is paced, and heard to its end', async () => {
  const { clock, seen, seconds, url } = await ingest();
  const input = ['-v', 'error', '-f', 'lavfi', '-i', countTo(20)];
  const sender = execa(ffmpeg.path, [...input, ...PCM, '-f', 'flv', url], { reject: false, stdin: 'ignore' });
  onTestFinished(() => void sender.kill('SIGKILL'));
  for (let elapsed = 0; elapsed < 17; elapsed += 0.5) {
    await expect.poll(seconds, { interval: 10 }).toBeGreaterThan(elapsed + 2.7);
    expect(seconds()).toBeLessThan(elapsed + 3.2);
    clock.advance(0.5);
  }
  await expect.poll(() => seen.gone).toEqual({ fault: undefined });
  expectCount(seen.pieces, 20);
});

test.each([
  ['no media for 60 s', /Nothing came from the encoder/, (_, clock) => clock.advance(60)],
  ['a chunk size of 0', /could not be read/, (socket) => socket.write(chunksOf({ type: 1, body: Buffer.alloc(4) }))],
])('a publisher that is dropped for %s is logged, and the host is told', async (cause, fault, misbehave) => {
  const { clock, publisher, seen } = await ingest();
  misbehave(await publisher(), clock);
  await expect.poll(() => seen.gone?.fault).toMatch(fault);
  expect(seen.logged.join()).toContain(cause);
});
