import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NumberedSound } from '../../../src/ingest/browser/numbered-sound.ts';
import { Outbox } from '../../../web/studio/audio/outbox.ts';
import { manualClock } from '../../support/clock.ts';

const PIECE_SECONDS = 0.06;
const SOUND = new Blob([Buffer.alloc(5000)]);
const counting = (length) => Array.from({ length }, (_, index) => index);

/** A real outbox and a real receiver. A piece's sound is its place in what was said, and decoding it takes a moment. */
function conversation() {
  const clock = manualClock();
  const outbox = new Outbox();
  const startedAt = clock.now();
  const record = { said: 0, heard: [], gapsNoted: 0 };
  let decoding = [];
  let socket: { up; down; isAdmitted } | undefined;
  const newDecoder = ({ onSound }) => ({
    write: (bytes) => decoding.push(() => onSound(Float32Array.of(bytes.readUInt32BE(), 0))),
    end: () => new Promise<void>((resolve) => decoding.push(resolve)),
    close: async () => {},
  });
  let server = new NumberedSound({ clock, newDecoder });
  const acknowledge = () => socket?.down.push(server.received);
  const send = () => socket?.isAdmitted && socket.up.push(...outbox.takeDue());
  const act = {
    speak(pieces) {
      for (let i = 0; i < pieces; i++) {
        clock.advance(PIECE_SECONDS);
        record.said++;
        outbox.add(SOUND, false, clock.now());
        send();
      }
    },
    changeMicrophone() {
      act.speak(40);
      outbox.endRecording(clock.now());
      send();
    },
    deliver(count) {
      for (const label of socket?.up.splice(0, count) ?? []) {
        const bytes = Buffer.alloc(4);
        bytes.writeUInt32BE(Math.round((label.capturedAt - startedAt) / PIECE_SECONDS) - 1);
        server.take(label, bytes);
        acknowledge();
      }
    },
    answer(count) {
      for (const received of socket?.down.splice(0, count) ?? []) {
        if (socket.isAdmitted) outbox.acknowledge(received);
        else outbox.resume(received);
        socket.isAdmitted = true;
        send();
      }
    },
    decode(count) {
      for (const step of decoding.splice(0, count)) step();
    },
    cut() {
      socket = undefined;
      server.sendTo(undefined);
    },
    connect() {
      socket = { up: [], down: [], isAdmitted: false };
      const sound = (pcm) => record.heard.push(pcm[0]);
      server.sendTo({ sound, acknowledge, noteGap: () => record.gapsNoted++, refuse: expect.unreachable });
      acknowledge();
    },
  };
  async function settle() {
    if (!socket) act.connect();
    for (let round = 0; round < 20; round++) {
      for (const step of [act.answer, act.deliver, act.decode]) await step(Infinity);
    }
  }
  function restart() {
    act.cut();
    decoding = [];
    server = new NumberedSound({ clock, newDecoder });
  }
  return { act, settle, restart, record, outbox };
}

const steps = fc.array(
  fc.tuple(
    fc.constantFrom(
      'speak',
      'speak',
      'deliver',
      'deliver',
      'answer',
      'answer',
      'decode',
      'cut',
      'connect',
      'changeMicrophone',
    ),
    fc.integer({ min: 1, max: 150 }),
  ),
  { maxLength: 80, size: 'max' },
);

async function play(script, maxUnsettledSeconds) {
  const { act, settle, record, outbox } = conversation();
  let settled = 0;
  for (const [name, count] of script) {
    if ((record.said + Math.max(count, 40) - settled) * PIECE_SECONDS > maxUnsettledSeconds) {
      await settle();
      settled = record.said;
    }
    await act[name](count);
  }
  await settle();
  expect(outbox.isEmpty).toBe(true);
  return { ...record, gaps: outbox.gaps };
}

test('whatever is cut, held up or left unacknowledged within the bound, each piece is heard once and in order', () =>
  fc.assert(
    fc.asyncProperty(steps, async (script) => {
      const { said, ...result } = await play(script, 34);
      expect(result).toEqual({ heard: counting(said), gaps: 0, gapsNoted: 0 });
    }),
    { seed: 17, numRuns: 100 },
  ));

test('beyond the bound nothing is repeated, the latest sound is kept, and the speaker is told of any loss', () =>
  fc.assert(
    fc.asyncProperty(steps, async (script) => {
      const { said, heard, gaps } = await play(script, Infinity);
      expect(heard.every((place, index) => place > (heard[index - 1] ?? -1))).toBe(true);
      expect(heard.at(-1) ?? -1).toBe(said - 1);
      if (heard.length < said) expect(gaps).toBeGreaterThan(0);
    }),
    { seed: 17, numRuns: 30 },
  ));

test('after a minute away the last 30 s are heard, and both ends know of the gap', async () => {
  const { act, settle, record, outbox } = conversation();
  act.speak(10);
  await settle();
  act.cut();
  act.speak(1000);
  await settle();
  expect(record.heard.slice(-500)).toEqual(counting(1010).slice(-500));
  expect(record.heard.length).toBeLessThan(600);
  expect([outbox.gaps, record.gapsNoted]).toEqual([1, 1]);
});

test('a server that has restarted is sent all that the last one had not acknowledged', async () => {
  const { act, settle, restart, record, outbox } = conversation();
  act.speak(50);
  await settle();
  restart();
  act.speak(450);
  await settle();
  expect(record).toEqual({ said: 500, heard: counting(500), gapsNoted: 0 });
  expect(outbox.gaps).toBe(0);
});
