import { expect, test } from 'vitest';
import { SILENT_FRAME } from '../../src/audio/aac.ts';
import { SEGMENT_SECONDS } from '../../src/hls/live/playlist.ts';
import { LiveStream } from '../../src/hls/live/stream.ts';
import { NativeMedia } from '../../web/player/native-media.ts';

// No browser that we can run has getStartDate(), so this stands in for Safari, which gives the playlist's first date.
test('a native player is placed in a broadcast by the date of the first segment that it saw', () => {
  const startsAt = 1_800_000_000.25;
  const stream = new LiveStream({ firstSequence: 900, discontinuitySequence: 0, startsAt });
  const { append } = stream.addSound({ name: 'audio', bitrate: 128_000 });
  for (let frame = 0; frame < 4000; frame++) append(SILENT_FRAME, 2);
  const [, sequence, date] = /SEQUENCE:(\d+)[\s\S]*?DATE-TIME:(.*)/.exec(stream.track('audio').playlist().plain);

  const element = { HAVE_METADATA: 1, readyState: 0, load() {}, getStartDate: () => new Date(Number.NaN) };
  const dateOfZero = startsAt - stream.startPosition;
  const media = new NativeMedia({ element, url: '', shift: 0, dateOfZero, link: { isWeak: false }, renditions: [] });
  expect(media.origin).toBeUndefined();
  element.readyState = 1;
  expect(media.origin).toBeUndefined();
  element.getStartDate = () => new Date(date);
  expect([Number(sequence), media.origin]).toEqual([913, expect.closeTo(913 * SEGMENT_SECONDS, 3)]);
});
