import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { cutterFor } from '../../src/ffmpeg/parts/choose.ts';
import { NEW_PART } from '../../src/ffmpeg/parts/cutter.ts';
import { Decoder } from '../../src/ingest/decoder.ts';
import { StreamSource } from '../../src/ingest/stream-source.ts';
import { manualClock } from '../support/clock.ts';
import { H264 } from '../support/inputs.ts';
import { decode, ffmpeg, generate, quietLog, scratch } from '../support/media.ts';
import { join as joinSound, secondsOf, toneLevel, windows } from '../support/sound.ts';

const made = async (name, source, ...output) => readFileSync(await generate(join(scratch(), name), source, ...output));
const picture = (seconds) => `color=gray:s=160x90:r=10:d=${seconds}`;
const film = (hertz, seconds) => `${picture(seconds)}[out0];sine=${hertz}:r=48000:d=${seconds}[out1]`;
const AAC = ['-c:a', 'aac'];

/** A source on a clock of its own. With `unpaced`, no sound waits for its time. */
function open({ unpaced = true, wantsPicture = false, path = ffmpeg.path } = {}) {
  const clock = manualClock();
  const seen = { pieces: [], pictures: [], endsAt: 0, notice: '', gone: [] };
  const sink = {
    sound(pcm, endsAt) {
      seen.pieces.push(pcm);
      seen.endsAt = endsAt;
    },
    picture: wantsPicture ? ({ time }) => seen.pictures.push(time) : undefined,
    notice: (text) => Object.assign(seen, { notice: text }),
    gone: (fault) => seen.gone.push(fault),
  };
  const after = (_, action) => {
    const immediate = setImmediate(action);
    return () => clearImmediate(immediate);
  };
  const options = { ffmpeg, clock: unpaced ? { ...clock, after } : clock, log: quietLog, description: 'A test' };
  const source = new StreamSource({ ...options, ffmpeg: { ...ffmpeg, path }, admit: () => sink });
  source.enter();
  const input = new PassThrough();
  const played = source.play(input).catch((error) => error);
  onTestFinished(() => source.close());
  const sound = () => joinSound(seen.pieces);
  return { clock, seen, source, input, played, sound, seconds: () => secondsOf(sound()) };
}

async function playAll(...pieces) {
  const { input, played, seen, sound } = open();
  input.end(Buffer.concat(pieces));
  expect([await played, seen.gone]).toEqual([undefined, [undefined]]);
  return { ...seen, pcm: sound() };
}

const secondsOfTone = (pcm, hertz) =>
  windows(pcm, 0.05, (w) => toneLevel(w, hertz)).filter((db) => db > -33).length / 20;

/** Adds a packet of no bytes to the page at `at`. Liquidsoap ends each track with one. */
function withEmptyPacket(ogg, at = ogg.lastIndexOf('OggS')) {
  const end = ogg.includes('OggS', at + 1) ? ogg.indexOf('OggS', at + 1) : ogg.length;
  const body = at + 27 + ogg[at + 26];
  const page = Buffer.concat([ogg.subarray(at, body), Buffer.of(0), ogg.subarray(body, end)]);
  page[26]++;
  page.writeUInt32LE(0, 22);
  let crc = 0;
  for (const byte of page) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  page.writeInt32LE(crc, 22);
  return Buffer.concat([ogg.subarray(0, at), page, ogg.subarray(end)]);
}

const track = (hertz, codec, rate, channels) =>
  made('a.ogg', `sine=${hertz}:d=1`, '-c:a', codec, '-ar', String(rate), '-ac', String(channels));

test('every track of a chained Ogg is heard whole, whatever its codec, rate and channels', async () => {
  const tracks = [
    withEmptyPacket(await track(400, 'libopus', 48_000, 1)),
    withEmptyPacket(await track(600, 'libopus', 48_000, 2)),
    await track(800, 'libvorbis', 44_100, 2),
    await track(1000, 'libvorbis', 22_050, 1),
  ];
  const { pcm } = await playAll(...tracks);
  for (const hertz of [400, 600, 800, 1000]) expect(secondsOfTone(pcm, hertz)).toBeGreaterThan(0.9);
  expect(secondsOf(pcm)).toBeCloseTo(4, 1);
});

test('an empty packet in the middle of an Ogg track ends nothing', async () => {
  const ogg = await made('a.ogg', 'sine=500:d=3', '-c:a', 'libopus', '-page_duration', '200000');
  const { pcm } = await playAll(withEmptyPacket(ogg, ogg.indexOf('OggS', ogg.length >> 1)));
  expect(secondsOfTone(pcm, 500)).toBeGreaterThan(2.9);
});

const lateInTs = async () => [
  await made('a.ts', picture(3), ...H264),
  await made('b.ts', film(500, 2), ...H264, ...AAC, '-output_ts_offset', '3'),
];
const lateInFlv = async () => {
  const late = `${picture(10)}[out0];sine=500:r=48000:d=2,asetpts=PTS+8/TB[out1]`;
  return [await made('a.flv', late, ...H264, ...AAC, '-c:a', 'libmp3lame')];
};

test.each([
  ['MPEG-TS', lateInTs],
  ['FLV', lateInFlv],
])('sound that is declared late in %s is heard from its start', async (_, make) => {
  expect(secondsOfTone((await playAll(...(await make()))).pcm, 500)).toBeGreaterThan(1.9);
});

test('sound that an MPEG-TS declares at once but sends late is heard from its start', async () => {
  const late = `${picture(12)}[out0];sine=500:r=48000:d=2,asetpts=PTS+10/TB[out1]`;
  expect(secondsOfTone((await playAll(await made('a.ts', late, ...H264, ...AAC))).pcm, 500)).toBeGreaterThan(1.9);
});

const flvOf = (hertz) => made('a.flv', `sine=${hertz}:r=48000:d=2`, ...AAC);

test('an FLV that starts again on the same connection is heard, even from the middle of a tag', async () => {
  const { pcm } = await playAll(await flvOf(400), (await flvOf(600)).subarray(0, -300), await flvOf(800));
  for (const hertz of [400, 600, 800]) expect(secondsOfTone(pcm, hertz)).toBeGreaterThan(1.8);
});

test('a stream is cut into the same parts however its bytes arrive', async () => {
  const ogg = await track(400, 'libopus', 48_000, 1);
  const streams = [[ogg, ogg], await lateInTs(), await lateInFlv(), [await flvOf(400), await flvOf(600)]];
  for (const stream of streams.map((pieces) => Buffer.concat(pieces))) {
    const partsBy = (size) => {
      const cut = cutterFor(stream);
      const pieces = [];
      for (let at = 0; at < stream.length; at += size) pieces.push(...cut(stream.subarray(at, at + size)));
      return pieces.map((piece) => (piece === NEW_PART ? '|' : piece.toString('hex'))).join('');
    };
    const whole = partsBy(stream.length);
    expect(whole.split('|')).toHaveLength(2);
    const isSame = fc.property(fc.integer({ min: 1, max: 500 }), (size) => partsBy(size) === whole);
    fc.assert(isSame, { numRuns: 20, seed: 1 });
    const damaged = fc.property(fc.nat(3000), fc.uint8Array({ maxLength: 400 }), (at, junk) => {
      cutterFor(stream)(Buffer.concat([stream.subarray(0, at), junk, stream.subarray(at + junk.length, 5000)]));
    });
    fc.assert(damaged, { numRuns: 500, seed: 1 });
  }
});

test.each([
  [4, 6, 'a.wav'],
  [7, 8, 'a.wav'],
  [11, 11, 'a.au'],
  [13, 16, 'a.au'],
])('a voice on channel %i of %i is heard on both sides, and the host is told', async (channel, count, name) => {
  const values = Array.from({ length: count }, (_, index) => (index + 1 === channel ? '0.2*sin(2*PI*500*t)' : '0'));
  const { pcm, notice } = await playAll(await made(name, `aevalsrc=${values.join('|')}:d=0.5`));
  for (const side of [0, 1]) expect(toneLevel(pcm, 500, side)).toBeCloseTo(-20, 0);
  expect(notice).toContain('more than two channels');
});

test.each(['sin(999*t)/2', 'sin(999*t)/2|sin(2222*t)/4'])('plain %s is decoded as ffmpeg would', async (values) => {
  const file = await made('a.wav', `aevalsrc=${values}:d=0.5:s=48000`);
  const [{ pcm, notice }, plain] = await Promise.all([playAll(file), decode(file)]);
  expect([pcm.length, notice]).toEqual([plain.length, '']);
  expect(pcm.every((value, index) => Math.abs(value - plain[index]) < 1e-6)).toBe(true);
});

test('after a stall of 30 s all that was held up is passed on at once, and a long silence drops no one', async () => {
  const { clock, input, seen, seconds, played } = open({ unpaced: false });
  const file = await made('a.wav', 'sine=500:r=8000:d=40');
  const upTo = (second) => second * 16_000;
  input.write(file.subarray(0, upTo(9)));
  await expect.poll(seconds).toBeGreaterThan(0);
  clock.advance(9);
  await expect.poll(seconds).toBeGreaterThan(8.5);
  clock.advance(30);
  input.write(file.subarray(upTo(9), upTo(39)));
  await expect.poll(seconds).toBeGreaterThan(38.5);
  clock.advance(590);
  expect(seen.gone).toEqual([]);
  clock.advance(11);
  expect(seen.gone).toEqual([(await played).message]);
  expect(seen.gone[0]).toContain('No sound has arrived');
});

test('what a stall of over 35 s held up is passed on at once too', async () => {
  const { clock, input, seconds } = open({ unpaced: false });
  const file = await made('a.wav', 'sine=500:r=8000:d=49');
  input.write(file.subarray(0, 9 * 16_000));
  await expect.poll(seconds).toBeGreaterThan(0);
  clock.advance(9);
  await expect.poll(seconds).toBeGreaterThan(8.5);
  clock.advance(40);
  input.write(file.subarray(9 * 16_000));
  await expect.poll(seconds).toBeGreaterThan(48.5);
});

/** An ffmpeg that is this shell script. */
function standIn(script) {
  const path = join(scratch(), 'ffmpeg');
  writeFileSync(path, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return path;
}

test('a source whose decoder is frozen is dropped after 10 s, and the sender is not blamed', async () => {
  const { clock, input, seen, source } = open({ path: standIn('kill -STOP $$') });
  input.write(Buffer.alloc(4 << 20));
  await expect.poll(() => source.bytes).toBeGreaterThan(0);
  clock.advance(9);
  expect(seen.gone).toEqual([]);
  clock.advance(2);
  expect(seen.gone).toEqual([expect.stringContaining('decoder')]);
});

test('a decoder that is only held back is not taken for frozen', async () => {
  const { clock, input, seen, seconds } = open({ unpaced: false });
  input.write(await made('a.wav', 'sine=500:r=48000:d=60'));
  for (let second = 0; second < 15; second += 3) {
    await expect.poll(seconds).toBeGreaterThan(second);
    // The second timer is sound that waits for its time. Until then, a jump of the clock would make it seem late.
    await expect.poll(clock.pending).toBe(2);
    clock.advance(3);
  }
  expect(seen.gone).toEqual([]);
});

test('a source whose decoder ends early is dropped, though its bytes keep coming', async () => {
  const { clock, input, seen, seconds } = open({ path: standIn(`head -c 9000 | '${ffmpeg.path}' "$@"`) });
  input.write(await flvOf(400));
  await expect.poll(seconds).toBeGreaterThan(0);
  const sendMore = () => {
    input.write(Buffer.alloc(100));
    clock.advance(2);
    return seen.gone;
  };
  await expect.poll(sendMore).toEqual([expect.stringContaining('decoder')]);
});

test('through a long mute the picture goes on and the host is told, and then the sound is in step again', async () => {
  const { clock, input, seen, source, seconds, sound } = open({ wantsPicture: true });
  const muted = `${picture(66)}[out0];sine=500:r=48000:d=66,aselect='not(between(t,3,63))'[out1]`;
  const file = await made('a.ts', muted, ...H264, ...AAC, '-muxdelay', '0.1');
  const piece = Math.floor(file.length / 100);
  input.write(file.subarray(0, 40 * piece));
  await expect.poll(seconds).toBeGreaterThan(2.5);
  await expect.poll(() => source.bytes).toBe(40 * piece);
  for (let at = 40; at < 60; at++) {
    clock.advance(3);
    input.write(file.subarray(at * piece, (at + 1) * piece));
    await expect.poll(() => source.bytes, { interval: 5 }).toBe((at + 1) * piece);
  }
  expect([seen.gone, seen.notice]).toEqual([[], expect.stringContaining('no sound')]);
  let at = 60 * piece;
  const sendMore = (bytes) => {
    input.write(file.subarray(at, at + bytes));
    at += bytes;
    return seen;
  };
  await expect.poll(() => sendMore(1).pictures.at(-1), { interval: 20 }).toBeGreaterThan(20);
  await expect.poll(() => sendMore(500).endsAt, { interval: 30 }).toBeGreaterThan(63);
  sendMore(file.length);
  await expect.poll(seconds).toBeGreaterThan(5.7);
  expect(secondsOfTone(sound(), 500)).toBeGreaterThan(5.5);
  expect(seen.endsAt - seconds()).toBeCloseTo(60, 0);
  expect(seen.notice).toBe('');
});

test('a stream that breaks off is played to its last sound, and the host is told', async () => {
  const { input, seen, source, seconds, played } = open();
  const file = await made('a.wav', 'sine=500:r=8000:d=3');
  input.write(file);
  await expect.poll(() => source.bytes).toBe(file.length);
  input.destroy(new Error('reset'));
  expect((await played).message).toBe('reset');
  expect([seconds(), seen.gone]).toEqual([expect.closeTo(3, 2), [expect.stringContaining('broke off')]]);
});

test('a packet decoder takes the burst after a stall, and gives all its sound before it finishes', async () => {
  const clock = manualClock();
  const file = await made('a.wav', 'sine=500:r=48000:d=31');
  const pieces = [];
  const onSound = (pcm) => pieces.push(pcm);
  const decoder = new Decoder({ ffmpeg, clock, log: quietLog, format: 'wav', header: Buffer.alloc(0), onSound });
  decoder.write(file.subarray(0, 1000));
  clock.advance(30);
  for (let at = 1000; at < file.length; at += 4000) decoder.write(file.subarray(at, at + 4000));
  await decoder.finish();
  expect([secondsOf(joinSound(pieces)), clock.pending()]).toEqual([31, 0]);
});
