import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { EvensongError } from '../../../src/base/errors.ts';
import { writePieceLabel } from '../../../src/contract/microphone-socket.ts';
import { RecordingDecoder } from '../../../src/ingest/browser/recording-decoder.ts';
import { ResumableMicrophones } from '../../../src/ingest/browser/resumable-microphones.ts';
import { manualClock } from '../../support/clock.ts';
import { ffmpeg, generate, quietLog as log, scratch } from '../../support/media.ts';
import { childrenOf } from '../../support/processes.ts';
import { join, secondsOf } from '../../support/sound.ts';
import { firstWords, spokenWords, WORD, wordsIn } from './counted-words.ts';

const OUTPUTS = {
  webm: ['-c:a', 'libopus', '-live', '1'],
  ogg: ['-c:a', 'libopus', '-page_duration', '50000'],
  mp4: ['-c:a', 'aac', '-movflags', 'empty_moov+default_base_moof', '-frag_duration', '50000'],
};

/** Real ffmpeg behind a slot that holds one source, and a recording cut anywhere into about 20 pieces a second. */
async function slot(format, words) {
  const file = readFileSync(
    await generate(joinPath(scratch(), `words.${format}`), spokenWords(words), ...OUTPUTS[format]),
  );
  const count = words * WORD.every * 20;
  const size = Math.ceil(file.length / count);
  const clock = manualClock();
  const microphones = new ResumableMicrophones({ clock, log });
  onTestFinished(() => microphones.close());
  const room = { source: undefined, sound: [], faults: [], notices: [] };
  function admit(source) {
    if (room.source) throw new EvensongError('conflict', 'Taken.');
    room.source = source;
    const gone = (fault) => {
      room.source = undefined;
      room.faults.push(fault);
    };
    return { sound: (pcm) => room.sound.push(pcm), notice: (text) => room.notices.push(text), gone };
  }
  function connect(senderId = 'host') {
    const answers = [];
    const send = (json) => answers.push(JSON.parse(json));
    const socket = Object.assign(new EventEmitter(), { send, close() {}, terminate() {} });
    const newDecoder = (options) => new RecordingDecoder({ ffmpeg, clock, log, format, ...options });
    microphones.connect(socket, { slot: 'main', senderId, peer: 'here', admit, newDecoder });
    const piece = (number, kind, bytes = Buffer.alloc(0), isMusic = false) => {
      const label = writePieceLabel({ number, kind, isMusic, capturedAt: clock.now() });
      socket.emit('message', Buffer.concat([Buffer.from(label), bytes]), true);
    };
    const pieces = (from, to = count) => {
      for (let n = from; n <= to; n++) piece(n, n === 1 ? 'first' : 'next', file.subarray((n - 1) * size, n * size));
    };
    const end = (number = count + 1) => {
      piece(number, 'end');
      return expect.poll(() => answers.at(-1).received).toBe(number);
    };
    return { answers, piece, pieces, end };
  }
  return { file, clock, microphones, room, connect, heard: () => wordsIn(join(room.sound)) };
}

test('a sender takes its slot back from its own half-open socket, and 34 s at once are heard whole', async () => {
  const { connect, room, heard } = await slot('webm', 90);
  connect().pieces(1, 43);
  expect(connect('someone else').answers).toEqual([{ refused: 'Taken.' }]);
  const again = connect();
  expect(again.answers).toEqual([{ received: 43, time: expect.any(Number) }]);
  expect(room.source.senderId).toBe('host');
  again.pieces(20);
  await again.end();
  expect(heard()).toEqual(firstWords(90));
  expect(secondsOf(join(room.sound))).toBeCloseTo(36, 1);
});

test('a silent sender is dropped with a cause, can go on 30 s later, and is forgotten in the end', async () => {
  const { connect, clock, room, heard } = await slot('webm', 10);
  connect().pieces(1, 43);
  clock.advance(30);
  expect(room.faults).toEqual([expect.stringContaining('No sound has arrived')]);
  const again = connect();
  again.pieces(44);
  await again.end();
  expect(heard()).toEqual(firstWords(10));
  clock.advance(200);
  expect(clock.pending()).toBe(0);
});

test.each(Object.keys(OUTPUTS))(
  'a %s recording is taken up in the middle, and the host is told of the gap',
  async (format) => {
    const { connect, file, room, heard } = await slot(format, 20);
    const sender = connect();
    sender.pieces(1, 60);
    sender.piece(100, 'opening', file.subarray(0, 4096));
    sender.pieces(100);
    await sender.end();
    const words = heard();
    expect([...words.slice(0, 5), ...words.slice(-6)]).toEqual([0, 1, 2, 3, 4, 14, 15, 16, 17, 18, 19]);
    expect(room.notices).toEqual([expect.stringContaining('left out')]);
  },
);

test('a decoder that dies is replaced, and given what it had not answered', async () => {
  const { connect, room, heard } = await slot('webm', 20);
  const sender = connect();
  sender.pieces(1, 80);
  await expect.poll(() => secondsOf(join(room.sound))).toBeGreaterThan(3.7);
  const decoders = () => childrenOf(/-f webm -i pipe/);
  const [first] = await decoders();
  process.kill(first, 'SIGKILL');
  sender.pieces(81);
  await expect.poll(() => secondsOf(join(room.sound))).toBeGreaterThan(7);
  await sender.end();
  expect(heard()).toEqual(firstWords(20));
});

test('a second recording follows the whole of the first, and says whether it is music', async () => {
  const { connect, file, room, heard } = await slot('ogg', 5);
  const sender = connect();
  sender.piece(1, 'first', file);
  sender.piece(2, 'end');
  sender.piece(3, 'first', file, true);
  await sender.end(4);
  expect(heard()).toEqual([...firstWords(5), ...firstWords(5)]);
  expect(room.source.isMusic).toBe(true);
});

test.each([
  ['continues no recording', (sender) => sender.pieces(2, 2)],
  ['cannot be decoded', (sender) => sender.piece(1, 'first', Buffer.alloc(100_000, 'not sound'))],
  ['100 messages a second', (sender) => firstWords(1001).map(() => sender.pieces(1, 1))],
  ['one recording every', (sender, file) => firstWords(11).map(() => sender.piece(2, 'opening', file))],
  ['at the pace', (sender, file) => sender.piece(1, 'first', file)],
])('a sender is dropped, and both it and the host are told: %s', async (cause, misbehave) => {
  const { connect, file, room } = await slot('ogg', cause === 'at the pace' ? 120 : 5);
  const sender = connect();
  misbehave(sender, file);
  await expect.poll(() => sender.answers.at(-1)).toEqual({ refused: expect.stringContaining(cause), startAgain: true });
  expect(room.faults).toEqual([expect.stringContaining(cause)]);
  await expect.poll(() => childrenOf(/-f ogg -i pipe/)).toEqual([]);
});
