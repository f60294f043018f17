import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { frameReader, SILENT_FRAME } from '../../../src/audio/aac.ts';
import { parseName } from '../../../src/hls/live/names.ts';
import { LiveStream } from '../../../src/hls/live/stream.ts';
import { initSegment } from '../../../src/hls/mp4.ts';
import { decode, generate, scratch } from '../../support/media.ts';

const START = 1_800_000_000.25;

function open(firstSequence = 7) {
  const stream = new LiveStream({ firstSequence, discontinuitySequence: 3, startsAt: START });
  const { append } = stream.addSound({ name: 'audio', bitrate: 128_000 });
  const feed = (count, delaySeconds = 2) => {
    for (let frame = 0; frame < count; frame++) append(SILENT_FRAME, delaySeconds);
  };
  return { stream, append, feed, track: stream.track('audio') };
}

const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match.slice(1));
const decodeTime = (chunk) => Number(chunk.readBigUInt64BE(chunk.indexOf('tfdt') + 8));

test('whatever has been appended, the playlist agrees with the media to the sample', () => {
  const runs = fc.array(fc.tuple(fc.integer({ min: 1, max: 1500 }), fc.constantFrom(0.5, 1, 2)), {
    minLength: 1,
    maxLength: 5,
  });
  fc.assert(
    fc.property(fc.nat(1e8), runs, fc.boolean(), (first, appended, ends) => {
      const { stream, feed, track } = open(first);
      feed(100);
      for (const [count, delaySeconds] of appended) feed(count, delaySeconds);
      if (ends) stream.end();
      const text = track.playlist().plain.toString();
      expect(gunzipSync(track.playlist().gzipped).toString()).toBe(text);
      expect([text.includes('ENDLIST'), text.includes('PRELOAD-HINT')]).toEqual([ends, !ends]);

      const segments = all(text, /DATE-TIME:(.*)\n(?:#EXT-X-PART:.*\n)*#EXTINF:(.*),\n(.*)/g);
      expect(text).toContain(`MEDIA-SEQUENCE:${parseName(segments[0][2]).sequence}\n`);
      expect(segments.length).toBeLessThanOrEqual(27);
      for (const [date, , name] of segments) {
        const samples = decodeTime(track.media(parseName(name).sequence)) - first * 102_400;
        expect(Math.abs(Date.parse(date) - (START * 1000 + samples / 48))).toBeLessThanOrEqual(0.51);
      }
      let expected = null;
      for (const [seconds, name] of all(text, /PART:DURATION=(.*),URI="(.*)"/g)) {
        const { sequence, part } = parseName(name);
        const time = decodeTime(track.media(sequence, part));
        expect(time).toBe(expected ?? time);
        expect(Number(seconds)).toBeLessThanOrEqual(Number(/PART-TARGET=(.*)/.exec(text)[1]));
        expected = time + Math.round(seconds * 48_000);
      }
    }),
    { numRuns: 40 },
  );
});

test('a request waits for exactly the part that it asks for', () => {
  const { feed, track } = open();
  feed(100);
  const [part, segment, pastTheEnd, cancelled] = [vi.fn(), vi.fn(), vi.fn(), vi.fn()];
  track.whenReached(8, 1, part);
  track.whenReached(8, undefined, segment);
  track.whenReached(8, 5, pastTheEnd);
  track.whenReached(8, 0, cancelled)();
  const calls = (frames) => {
    feed(frames);
    return [part, segment, pastTheEnd, cancelled].map(({ mock }) => mock.calls.length).join('');
  };
  expect([39, 1, 59, 1, 19, 1].map(calls)).toEqual(['0000', '1000', '1000', '1100', '1100', '1110']);
  expect(track.waiting).toBe(0);
});

test('old segments outlive the playlist, and are then let go', () => {
  const { feed, track } = open(0);
  feed(100 * 100);
  expect(track.playlist().plain.toString()).toContain('MEDIA-SEQUENCE:73');
  expect([44, 45, 99, 100].map((sequence) => track.media(sequence) !== undefined)).toEqual([false, true, true, false]);
});

test('ffmpeg decodes the segments to the very samples that went in', async () => {
  const adts = readFileSync(await generate(join(scratch(), 'tone.aac'), 'sine=440:d=5:r=48000', '-ac', '2'));
  const { stream, append, track } = open(1e6);
  for (const frame of frameReader()(adts)) append(frame, 2);
  stream.end();
  const fromSegments = await decode(Buffer.concat([initSegment(), ...[0, 1, 2].map((i) => track.media(1e6 + i))]));
  expect(Buffer.from(fromSegments.buffer).equals(Buffer.from((await decode(adts)).buffer))).toBe(true);
});
