import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ChunkReader } from '../../../src/ingest/rtmp/chunk-reader.ts';
import { TagPacer } from '../../../src/ingest/rtmp/tag-pacer.ts';
import { TimestampRecovery } from '../../../src/ingest/rtmp/timestamp-recovery.ts';
import { manualClock } from '../../support/clock.ts';
import { chunksOf } from './sender.ts';

test('messages come out whole, in either form of extended timestamp and wherever the bytes are cut', () => {
  const message = fc.record({
    milliseconds: fc.constantFrom(0, 0xfffffe, 0xffffff, 0x1000000, 0xfffffff0),
    body: fc.nat(600).map((length) => Buffer.alloc(length, 'sound')),
    id: fc.constantFrom(4, 63, 64, 400),
  });
  fc.assert(
    fc.property(fc.array(message), fc.boolean(), fc.integer({ min: 1, max: 300 }), (some, repeatsExtended, size) => {
      const sent = [...some, { milliseconds: 0, body: Buffer.of(), id: 4 }];
      const bytes = Buffer.concat(
        sent.map(({ id, ...rest }) => chunksOf({ type: 8, ...rest }, { id, repeatsExtended })),
      );
      const got = [];
      const reader = new ChunkReader(1000, ({ milliseconds, body }) => got.push([milliseconds, String(body)]));
      for (let at = 0; at < bytes.length; at += size) reader.read(bytes.subarray(at, at + size));
      expect(got).toEqual(sent.map(({ milliseconds, body }) => [milliseconds, String(body)]));
    }),
  );
});

function pacing() {
  const clock = manualClock();
  const state = { passed: 0, isPaused: false };
  const input = { pause: () => (state.isPaused = true), resume: () => (state.isPaused = false) };
  const pacer = new TagPacer({ clock, input, pass: () => state.passed++ });
  /** Ten tags for each second. */
  const send = (from, to) => {
    for (let tenth = from * 10; tenth < to * 10; tenth++) {
      pacer.push({ type: 8, milliseconds: tenth * 100, body: Buffer.of() });
    }
  };
  return { clock, state, send };
}

test('a file is held to 3 s ahead of the clock, and its sender is paused meanwhile', () => {
  const { clock, state, send } = pacing();
  send(0, 20);
  expect(state).toEqual({ passed: 31, isPaused: true });
  clock.advance(10);
  expect(state).toEqual({ passed: 131, isPaused: true });
  clock.advance(7);
  expect(state).toEqual({ passed: 200, isPaused: false });
});

test('a burst after a stall passes at once, and a jump of the timestamps holds nothing up', () => {
  const { clock, state, send } = pacing();
  send(0, 1);
  clock.advance(31);
  send(1, 31);
  send(5000, 5001);
  send(0, 1);
  expect(state).toEqual({ passed: 330, isPaused: false });
});

test('the sound of a burst keeps its own timestamps while the decoder is behind', () => {
  const recovery = new TimestampRecovery();
  for (let packet = 0; packet < 50; packet++) {
    recovery.sent(100 + packet / 10);
    if (packet > 0) recovery.received(packet === 1 ? 0.2 : 0.1);
  }
  for (let packet = 50; packet < 350; packet++) recovery.sent(100 + packet / 10);
  for (let packet = 51; packet <= 350; packet++) expect(recovery.received(0.1)).toBeCloseTo(100 + packet / 10);
});
