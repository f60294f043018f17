import { expect, test } from 'vitest';
import { badgeOf, endingOf } from '../../../web/studio/shell/air-status.ts';

const at = (seconds) => new Date(seconds * 1000).toISOString();
const reading = (room = {}, rest = {}) => ({
  room: { state: 'broadcast', hostOn: false, session: null, endsAt: null, graceSeconds: 120, ...room },
  uplink: 'off',
  isHosted: true,
  now: 30_000,
  ...rest,
});
const session = (seconds) => ({ state: 'session', session: { playing: true, position: 0, effectiveAt: at(seconds) } });

test.each([
  ['On air', reading({ hostOn: true }), undefined],
  ['On air, microphone off', reading(), undefined],
  ['On air, microphone off', reading({}, { lostAt: 0 }), 90],
  ['On air, microphone off', reading({ endsAt: at(75) }), 45],
  ['On air, microphone off', reading({ endsAt: at(9000) }), 120],
  ['Reconnecting…', reading({ hostOn: true }, { uplink: 'reconnecting', lostAt: 0 }), 90],
  ['On air', reading({ hostOn: true }, { lostAt: 0 }), undefined],
  ['Waiting music', reading({}, { isHosted: false, lostAt: 0 }), undefined],
  ['Off air', reading({ state: 'idle' }, { lostAt: 0 }), undefined],
  ['Finishing', reading({ state: 'idle', playOutSeconds: 9 }, { isHosted: false }), undefined],
  ['Finishing', reading({ hostOn: true }, { isSendingLast: true }), undefined],
  ['On air, nothing arriving', reading({}, { isStalled: true }), undefined],
  ['Starting soon', reading(session(40)), undefined],
  ['In session', reading(session(20)), undefined],
])('the badge and the time left: %s (%#)', (text, now, seconds) => {
  expect([badgeOf(now).text, endingOf(now)?.seconds]).toEqual([text, seconds]);
});
