import { expect, test } from 'vitest';
import { deskWarnings } from '../../web/studio/desk/desk.tsx';

const source = (quietSeconds, health = 'good') => ({ quietSeconds, health, clipping: false });

function warningsFor({ voice, guests = [], muted = false, cue = null }) {
  return deskWarnings({ sources: { voice }, guests, channels: { voice: { muted } }, cue, warnings: [] }).filter(
    Boolean,
  );
}

test('silence is warned of only when it is likely to be a mistake', () => {
  expect(warningsFor({ voice: source(20) })).toEqual([expect.stringContaining('has been silent')]);
  expect(warningsFor({ voice: source(5, 'stalled') })).toEqual([expect.stringContaining('No sound is arriving')]);
  expect(warningsFor({ voice: source(0), muted: true })).toEqual([expect.stringContaining('is muted')]);
  const meant = [
    { voice: source(19) },
    { muted: true },
    { cue: {} },
    { guests: [{ source: null }, { source: source(1) }] },
    { voice: null },
  ];
  for (const situation of meant) expect(warningsFor({ voice: source(60), ...situation })).toEqual([]);
});

test('a guest who distorts is named, or numbered among several', () => {
  const loud = { ...source(0), clipping: true };
  const guests = [
    { id: 1, name: 'Reader', source: loud },
    { id: 2, name: '', source: source(0) },
    { id: 3, name: '', source: loud },
  ];
  expect(warningsFor({ voice: null, guests })).toEqual([
    expect.stringMatching(/^Your guest Reader is too loud/),
    expect.stringMatching(/^Your guest 3 is too loud/),
  ]);
});
