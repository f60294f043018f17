import { expect, test } from 'vitest';
import { findStreamKey } from '../../src/ingest/stream-key.ts';

const KEY = '0123456789abcdef00112233445566ff';
const OTHER = 'f'.repeat(32);

test.each([
  ' K\r\n',
  '"K"',
  '“K”.',
  '<K>',
  '/K/',
  'K/K',
  'KK',
  '%20K%0A',
  'live/K?x=1',
  'live?key=K',
  'Stream Key:  K',
  'rtmps://example.org:1936/live/K',
])('the key is found in %j', (pasted) => {
  expect(findStreamKey(pasted.replace(/K(?!e)/g, KEY))).toBe(KEY);
});

test('capitals, and breaks inside the key, do not matter', () => {
  for (const pasted of [KEY.toUpperCase(), KEY.replace('a', '\n a'), KEY.replace('a', '\u200ba')]) {
    expect(findStreamKey(pasted)).toBe(KEY);
  }
});

test('only the first key counts, and a longer or shorter number is none', () => {
  expect(findStreamKey(undefined, 'stream', `${KEY}/${OTHER}`, OTHER)).toBe(KEY);
  expect(findStreamKey(`${KEY}0`, KEY.slice(1), KEY + OTHER, '')).toBeUndefined();
});
