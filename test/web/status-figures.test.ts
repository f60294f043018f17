import { expect, test } from 'vitest';
import { bitrate, rateOf } from '../../web/studio/status/figures.ts';

test('a rate is a total’s growth over time, and is not made up for a source that is new or has started again', () => {
  const shown = (before, now) =>
    bitrate(rateOf({ upSeconds: 10, bytes: before }, { upSeconds: 14, bytes: now }, ({ bytes }) => bytes));
  expect([shown(1000, 65_000), shown(0, 1_250_000), shown(5, 5)]).toEqual(['128 kbit/s', '2.5 Mbit/s', '0 kbit/s']);
  expect([shown(undefined, 1000), shown(65_000, 1000)]).toEqual(['measuring…', 'measuring…']);
});
