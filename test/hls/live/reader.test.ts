import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FRAME_SECONDS } from '../../../src/audio/aac.ts';
import { SEGMENT_SECONDS } from '../../../src/hls/live/playlist.ts';
import { LiveReader } from '../../../src/hls/live/reader.ts';
import { LiveStream } from '../../../src/hls/live/stream.ts';

test('a reader gives back each frame once, in order and with its time, whenever it is asked', () => {
  const step = fc.record({ frames: fc.nat(130), delaySeconds: fc.constantFrom(0.5, 1, 2) });
  fc.assert(
    fc.property(fc.nat(1e6), fc.nat(2), fc.array(step), (firstSequence, skipped, steps) => {
      const stream = new LiveStream({ firstSequence, discontinuitySequence: 0, startsAt: 1000 });
      const writer = stream.addSound({ name: 'audio', bitrate: 128_000 });
      const reader = new LiveReader(stream, 'audio', 1000 + (skipped + 0.5) * SEGMENT_SECONDS);
      const [written, read] = [[], []];
      for (const { frames, delaySeconds } of steps) {
        for (let count = 0; count < frames; count++) {
          written.push(`frame ${written.length}`);
          writer.append(Buffer.from(`header:${written.at(-1)}`), delaySeconds);
        }
        read.push(...reader.read());
        expect(reader.done).toBe(false);
      }
      stream.end();
      read.push(...reader.read());
      expect(reader.done).toBe(true);
      expect(read.map(({ data }) => String(data))).toEqual(written.slice(100 * skipped));
      const places = read.map(({ position }) => Math.round((position - stream.startPosition) / FRAME_SECONDS));
      expect(places).toEqual(read.map((_, index) => 100 * skipped + index));
    }),
  );
});
