import { expect, test } from 'vitest';
import { HostPresence } from '../../../src/rooms/broadcast/host-presence.ts';
import { manualClock } from '../../support/clock.ts';

function start() {
  const clock = manualClock(0);
  const studio = { isOpen: false };
  const presence = new HostPresence({ clock, graceSeconds: () => 120, isHeld: () => studio.isOpen });
  const isAbandonedAfter = (seconds) => {
    clock.advance(seconds);
    return presence.checkAbandoned();
  };
  return { clock, studio, presence, isAbandonedAfter };
}

test('waiting music is abandoned 8 s after its last listener, even with a studio open', () => {
  const { studio, presence, isAbandonedAfter } = start();
  studio.isOpen = true;
  expect(isAbandonedAfter(7)).toBe(false);
  presence.noteListener();
  expect([isAbandonedAfter(8), isAbandonedAfter(1)]).toEqual([false, true]);
});

test('a host who is on needs no listener, and is still heard for 2 s after leaving', () => {
  const { clock, presence, isAbandonedAfter } = start();
  expect(presence.isHeard).toBe(false);
  presence.set(true);
  expect([isAbandonedAfter(3600), presence.endsAt]).toEqual([false, undefined]);
  presence.set(false);
  clock.advance(1.5);
  expect(presence.isHeard).toBe(true);
  clock.advance(1);
  expect([presence.isHeard, presence.endsAt]).toEqual([false, 3720]);
});

test('an open studio keeps an unattended broadcast, and the grace period begins again when it closes', () => {
  const { studio, presence, isAbandonedAfter } = start();
  presence.set(false);
  studio.isOpen = true;
  expect([isAbandonedAfter(120), presence.isUnattended]).toEqual([false, false]);
  expect([isAbandonedAfter(1), presence.isUnattended]).toEqual([false, true]);
  studio.isOpen = false;
  expect([isAbandonedAfter(120), isAbandonedAfter(1)]).toEqual([false, true]);
});
