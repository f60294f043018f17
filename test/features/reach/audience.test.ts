import { expect, test } from 'vitest';
import { audienceOf } from '../../../src/features/reach/audience.ts';

// Nothing here is contacted.
test.for([
  ['http://127.0.0.1:8080', undefined, 'computer'],
  ['http://[::1]:8080', undefined, 'computer'],
  ['http://localhost:8080', '127.0.0.1', 'computer'],
  ['http://192.168.1.20:8080', undefined, 'network'],
  ['http://100.64.0.9:8080', undefined, 'network'],
  ['http://[fd00::5]:8080', undefined, 'network'],
  ['http://vestry.local:8080', '127.0.0.1', 'network'],
  ['http://11.22.33.44:8080', undefined, 'internet'],
  ['https://worship.example.org', '11.22.33.44', 'internet'],
  ['https://worship.example.org', '192.168.1.20', 'unknown'],
  ['https://worship.example.org', '127.0.1.1', 'unknown'],
])('%s, reached at %s, has the audience %s', ([link, reachedAt, audience]) => {
  expect(audienceOf(link, reachedAt)).toBe(audience);
});
