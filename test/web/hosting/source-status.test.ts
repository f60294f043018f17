import { expect, test } from 'vitest';
import { backlogInWords, shownBacklog, sourceStatus } from '../../../web/studio/desk/source-status.ts';

const source = (facts = {}) => ({ health: 'good', sound: 'speech', backlogSeconds: 0, ...facts });

test('a source is called good only while nothing is wrong with it', () => {
  const statuses = (warnings) => ['voice', 'guest'].map((speaker) => sourceStatus(speaker, source(), 0, warnings));
  expect(statuses([false])).toEqual(['Connection good', 'Connection good']);
  expect(statuses(['There is a hum.'])).toEqual(['See the warning', 'Connection good']);
  expect(statuses(['Your guest: There is a hum.'])).toEqual(['Connection good', 'See the warning']);
  expect(sourceStatus('voice', source({ health: 'uneven' }), 6, [])).toBe('6 s late');
  expect(sourceStatus('voice', source({ health: 'stalled' }), 6, [])).toBe('Nothing arriving');
});

test('a backlog that hovers does not come and go', () => {
  let shown = 0;
  const seen = [0.9, 1.4, 1.5, 1.4, 0.6, 0.4, 0.6].map((backlogSeconds) => {
    shown = shownBacklog(source({ backlogSeconds }), shown);
    return shown;
  });
  expect(seen).toEqual([0, 0, 2, 1, 1, 0, 0]);
  expect(backlogInWords('guest', source({ sound: 'music' }), 1)).toMatch(/your guest 1 second later.*in the silences/);
});
