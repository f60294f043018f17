import { expect, test } from 'vitest';
import { Channel } from '../../../src/mixer/channel.ts';
import { Voice } from '../../../src/mixer/voice/voice.ts';
import { PublisherSlot } from '../../../src/rooms/broadcast/publisher-slot.ts';
import { sentences, wordsIn } from '../../mixer/voice/link.ts';
import { manualClock } from '../../support/clock.ts';
import { quietLog } from '../../support/media.ts';
import { join, part } from '../../support/sound.ts';

const BLOCK_SECONDS = 2048 / 48_000;

function connected() {
  const [clock, voice] = [manualClock(0), new Voice()];
  const settings = () => ({ sound: 'speech', delaySeconds: 2 });
  const slot = new PublisherSlot({
    clock,
    log: quietLog,
    voice: () => voice,
    settings,
    mixedTo: clock.now,
    onChange() {},
  });
  const source = { description: 'test', bytes: 0, lastHeardAt: 0, async close() {} };
  return { clock, voice, slot, source, sink: slot.attach(source) };
}

test('a mute in the middle of a 12 s stall covers the sentence it was meant to, and no other', () => {
  const { clock, voice, slot, source, sink } = connected();
  const [speech, channel, heard] = [sentences(25), new Channel(), []];
  const moves = [
    { at: 7.6, muted: true },
    { at: 10.3, muted: false },
  ];
  for (let sent = 0; clock.now() < 30; clock.advance(BLOCK_SECONDS)) {
    const now = clock.now();
    if (now < 1 || now > 13) {
      sink.sound(part(speech, sent, now));
      [sent, source.lastHeardAt] = [now, now];
    }
    if (now > moves[0]?.at) channel.set(moves.shift(), (move) => slot.atThisWord(move));
    const block = voice.read(2048);
    channel.pass(block);
    heard.push(block);
  }
  const said = Array.from({ length: 25 }, (_, word) => word).filter((word) => word < 15 || word >= 20);
  expect(wordsIn(join(heard)).map(({ word }) => word)).toEqual(said.map((word) => word % 16));
});

test('what waits for a stalled source is done once that source has gone', () => {
  const { clock, voice, slot, sink } = connected();
  sink.sound(new Float32Array(2048));
  clock.advance(4);
  let isDone = false;
  slot.atThisWord(() => {
    isDone = true;
  });
  const isDoneSoon = () => {
    for (let block = 0; block < 50; block++) voice.read(2048);
    return isDone;
  };
  expect(isDoneSoon()).toBe(false);
  sink.gone();
  expect(isDoneSoon()).toBe(true);
});
