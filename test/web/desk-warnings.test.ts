import { expect, test } from 'vitest';
import { deskWarnings } from '../../web/studio/live/desk.tsx';

const source = (quietSeconds, health = 'good') => ({ quietSeconds, health, clipping: false });

function warningsFor({ voice, guest = null, muted = false, cue = null }) {
  return deskWarnings({ sources: { voice, guest }, channels: { voice: { muted } }, cue, warnings: [] }).filter(Boolean);
}

test('silence is warned of only when it is likely to be a mistake', () => {
  expect(warningsFor({ voice: source(20) })).toEqual([expect.stringContaining('has been silent')]);
  expect(warningsFor({ voice: source(5, 'stalled') })).toEqual([expect.stringContaining('No sound is arriving')]);
  expect(warningsFor({ voice: source(0), muted: true })).toEqual([expect.stringContaining('is muted')]);
  const meant = [{ voice: source(19) }, { muted: true }, { cue: {} }, { guest: source(1) }, { voice: null }];
  for (const situation of meant) expect(warningsFor({ voice: source(60), ...situation })).toEqual([]);
});
