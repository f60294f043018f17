import { expect, test, vi } from 'vitest';
import { GUEST_REFUSALS } from '../../../src/contract/refusals.ts';
import { Background } from '../../../src/mixer/background.ts';
import { Desk } from '../../../src/mixer/desk.ts';
import { Monitors } from '../../../src/mixer/monitors.ts';
import { Guests } from '../../../src/rooms/broadcast/guests.ts';
import { PublisherSlot } from '../../../src/rooms/broadcast/publisher-slot.ts';
import { manualClock } from '../../support/clock.ts';
import { quietLog } from '../../support/media.ts';

function seats() {
  const clock = manualClock(0);
  const desk = new Desk(new Background(null, quietLog));
  const slot = { clock, log: quietLog, settings: () => ({ sound: 'speech' }), mixedTo: () => 0, onChange() {} };
  const newSlot = (speaker) => {
    const voice = desk.voiceOf(speaker);
    return new PublisherSlot({ ...slot, voice: () => voice });
  };
  const guests = new Guests({ clock, desk, monitors: new Monitors(), newSlot });
  const join = (seat, senderId?) => {
    const source = { description: 'A browser', lastHeardAt: clock.now(), bytes: 0, close: vi.fn(async () => {}) };
    return { ...source, ...guests.attach({ ...source, senderId }, { seat, name: '' }) };
  };
  const pass = (seconds) => {
    clock.advance(seconds);
    guests.review();
  };
  return { guests, desk, join, pass, taken: () => guests.all.map(({ seat }) => seat).join('') };
}

test('a guest who is cut off comes back muted as they were, until their seat is forgotten', () => {
  const { guests, desk, join, pass, taken } = seats();
  join('a').gone();
  guests.all[0].channel.set({ muted: true });
  pass(100);
  expect(guests.has('a')).toBe(false);
  const again = join('a');
  expect([guests.has('a'), guests.all[0].id, guests.all[0].channel.reading().muted]).toEqual([true, 1, true]);
  again.gone();
  pass(121);
  expect(taken()).toBe('');
  for (let block = 0; block < 5; block++) desk.read(2048, { at: 0, behind: 0 });
  expect(desk.read(2048, { at: 0, behind: 0 }).guests.size).toBe(0);
});

test('a newcomer to a full circle has the seat of whoever left first, whose decoder is closed', () => {
  const { join, pass, taken } = seats();
  const [, b, c] = [...'abcdef'].map((seat) => join(seat));
  expect(() => join('g')).toThrow(GUEST_REFUSALS.full);
  c.gone();
  pass(1);
  b.gone();
  join('g');
  expect(taken()).toBe('abdefg');
  expect([b.close.mock.calls.length, c.close.mock.calls.length]).toEqual([0, 1]);
});

test('a dismissed guest can start again, but not at once', () => {
  const { guests, join, pass } = seats();
  const { close } = join('a');
  guests.dismiss('a');
  expect(close).toHaveBeenCalledWith(GUEST_REFUSALS.dismissed);
  pass(10);
  expect(() => join('a')).toThrow(GUEST_REFUSALS.dismissed);
  pass(6);
  join('a');
  expect(guests.has('a')).toBe(true);
});

test('a guest who is dismissed during an outage comes back only by starting again, however long it lasts', () => {
  const { guests, join, pass } = seats();
  join('a', 'first tap').gone();
  guests.dismiss('a');
  pass(600);
  expect(guests.wasDismissed('a')).toBe(true);
  expect(() => join('a', 'first tap')).toThrow(GUEST_REFUSALS.dismissed);
  join('a', 'second tap');
  expect(guests.has('a')).toBe(true);
});
