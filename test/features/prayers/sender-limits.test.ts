import { expect, test } from 'vitest';
import { SenderLimits } from '../../../src/features/prayers/sender-limits.ts';
import { MAX_PRAYERS_KEPT } from '../../../src/sync/protocol/prayers.ts';

const NIGHT_MINUTES = 12 * 60;

/** How many get in, of `count` requests that come from one address, `gap` seconds apart. */
function admitted(count, gap, deviceOf) {
  const limits = new SenderLimits();
  return Array.from({ length: count }).filter((_, index) => {
    try {
      limits.admit('main', { address: 'the hall', device: deviceOf(index) }, index * gap);
      return true;
    } catch {
      return false;
    }
  }).length;
}

test('a congregation behind one address can all write at once', () => {
  expect(admitted(250, 0, String)).toBe(250);
});

test('no one sender fills a room overnight, even by making up devices', () => {
  expect(admitted(NIGHT_MINUTES, 60, () => 'eager')).toBeLessThanOrEqual(30);
  for (const deviceOf of [String, () => undefined]) {
    expect(admitted(NIGHT_MINUTES, 60, deviceOf)).toBeLessThan(MAX_PRAYERS_KEPT);
  }
});
