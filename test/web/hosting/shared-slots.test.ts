import { expect, test } from 'vitest';
import { sharerOfSlot } from '../../../web/studio/services/shared-slots.ts';

const weekly = { day: 'sunday', time: '18:30', timeZone: 'Europe/London' };
const evensong = { service: 'a', at: '2030-01-06T18:30:00.000Z', weekly };

test.each([
  ['the same moment', { service: 'b', at: evensong.at }, true],
  ['a later week, in summer time', { track: 'b', at: '2030-07-07T17:30:00.000Z' }, true],
  ['an hour after that', { track: 'b', at: '2030-07-07T18:30:00.000Z' }, false],
  ['a week before it begins', { service: 'b', at: '2029-12-30T18:30:00.000Z' }, false],
  ['the same service', { service: 'a', at: evensong.at }, false],
])('a weekly entry and one for %s', (_name, other, isShared) => {
  const all = [evensong, { weekly: null, ...other }];
  expect(all.map((entry) => sharerOfSlot(entry, all) !== undefined)).toEqual([isShared, isShared]);
});
