import { expect, test } from 'vitest';
import { LinkSpeed } from '../../../src/sync/client/link-speed.ts';

/** Whether the link counts as weak after each of these downloads, in kbit/s, which come a second apart. */
function verdicts(...speeds) {
  const link = new LinkSpeed();
  return speeds.flat().map((kilobits, second) => {
    link.note(7000, 56 / kilobits, second);
    return link.isWeak;
  });
}
const times = (count, kilobits) => Array(count).fill(kilobits);

test('an outage or two does not make a link weak, but three slow downloads in a row do', () => {
  expect(verdicts(5000, 20, 5000, 20, 20, 5000)).not.toContain(true);
  expect(verdicts(5000, 150, 150, 150)).toEqual([false, false, false, true]);
});

test('a link near the line stays light, and each relapse doubles the wait for the full sound', () => {
  expect(verdicts(times(3, 80), times(100, 300)).slice(2)).not.toContain(false);
  const secondsWeak = (relapses) =>
    verdicts(...times(relapses, [...times(3, 80), ...times(99, 5000)]))
      .slice(-102)
      .filter(Boolean).length;
  expect([1, 2, 3].map(secondsWeak)).toEqual([16, 31, 61]);
});
