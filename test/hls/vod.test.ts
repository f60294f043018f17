import fc from 'fast-check';
import { expect, test } from 'vitest';
import { vodPlaylist, vodSegment } from '../../src/hls/vod.ts';

test('the segments of a playlist hold each frame once, and their durations add up', async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 3000 }), async (frames) => {
      let next = 0;
      const read = async (first, count) => {
        expect(first).toBe(next);
        next += count;
        return [];
      };
      const listed = [...vodPlaylist(frames).matchAll(/#EXTINF:(.+),\n(.+)/g)];
      for (const [, , file] of listed) await vodSegment({ frames, read }, file);
      expect(next).toBe(frames);
      expect(listed.reduce((sum, [, seconds]) => sum + Number(seconds), 0)).toBeCloseTo((frames * 1024) / 48_000, 4);
    }),
  );
});

test.each(['2.m4s', '-1.m4s', '01.m4s', '0.ts', '../0.m4s', ''])('there is no segment "%s"', async (file) => {
  expect(await vodSegment({ frames: 256, read: async () => [] }, file)).toBeUndefined();
});
