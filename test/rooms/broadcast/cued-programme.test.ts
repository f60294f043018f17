import { expect, onTestFinished, test, vi } from 'vitest';
import { Background } from '../../../src/mixer/background.ts';
import { Desk } from '../../../src/mixer/desk.ts';
import { CuedProgramme } from '../../../src/rooms/broadcast/cued-programme.ts';
import { lastOf, positionAt, timelineAt } from '../../../src/sync/protocol/timeline.ts';
import { musicOf } from '../../mixer/rig.ts';
import { quietLog } from '../../support/media.ts';
import { join, part, random, sharpestCorner, sine, toneLevel } from '../../support/sound.ts';

const [BED, SONG] = [110, 173];
const BLOCK = 2048;

/** A service of 4 s items on a desk with no encoder. In `pattern`, `L` is a live item and `s` a song. */
function cueUp(pattern, { bed = musicOf(sine(BED, -20)), atThisWord = (action) => action() } = {}) {
  const background = new Background(bed, quietLog);
  const desk = new Desk(background);
  const items = [...pattern].map((letter, index) => ({ start: 4 * index, seconds: 4, live: letter === 'L' }));
  const programme = { items, seconds: 4 * items.length, release: vi.fn() };
  const blocks = [];
  const now = () => (blocks.length * BLOCK) / 48_000;
  const onOver = vi.fn();
  const cued = new CuedProgramme({
    programme,
    soundFrom: (position) => musicOf((time) => sine(SONG, -20)(time + position)),
    mixedTo: now,
    atThisWord,
    play: (cue) => desk.play(cue),
    onChange: () => {},
    onOver,
  });
  onTestFinished(() => Promise.all([cued.close(), background.close()]));
  async function run(seconds) {
    for (const end = now() + seconds; now() < end; ) {
      await new Promise(setImmediate);
      blocks.push(desk.read(BLOCK, { at: now(), behind: 0 }).music);
    }
  }
  cued.start();
  const level = (hertz) => toneLevel(part(join(blocks), now() - 0.5), hertz);
  return { cued, programme, onOver, run, now, level, heard: () => join(blocks) };
}

test('a service stops exactly at a live item, and the background comes up until "next"', async () => {
  const { cued, run, level, heard } = cueUp('sLs');
  await run(8);
  expect(cued).toMatchObject({ isWaiting: true, isPlaying: false, item: 1, position: 4 });
  expect(lastOf(cued.plan())).toEqual({ position: 4, at: cued.plan()[0].at + 4, rate: 0 });
  expect(level(BED)).toBeGreaterThan(-22);
  expect(level(SONG)).toBeLessThan(-50);
  cued.command({ skip: 'next' });
  await run(2);
  expect(cued).toMatchObject({ isWaiting: false, isPlaying: true, item: 2 });
  expect(level(SONG)).toBeGreaterThan(-22);
  expect(level(BED)).toBeLessThan(-50);
  expect(sharpestCorner(part(heard(), 0.5))).toBeLessThan(0.005);
});

test('live items that are first, side by side and last each wait once', async () => {
  const { cued, run, onOver, programme } = cueUp('LLsL');
  const waits = [];
  for (const command of [{ skip: 'next' }, { playing: true }, { skip: 'next' }]) {
    await run(5);
    waits.push(cued.isWaiting && cued.item);
    cued.command(command);
  }
  expect(waits).toEqual([0, 1, 3]);
  expect(onOver).toHaveBeenCalledOnce();
  expect(programme.release).toHaveBeenCalledOnce();
});

test('a seek into a live item waits at its start, and going back from there plays', () => {
  const { cued } = cueUp('sLs');
  cued.command({ position: 6.5 });
  cued.command({ playing: false });
  expect(cued).toMatchObject({ isWaiting: true, position: 4 });
  cued.command({ skip: 'previous' });
  expect(cued).toMatchObject({ isPlaying: true, position: 0 });
});

test('"next" waits for the words that the leader has already said', async () => {
  const held = [];
  const { cued, run, now } = cueUp('Ls', { atThisWord: (action) => held.push(action) });
  held.shift()();
  await run(1);
  cued.command({ skip: 'next' });
  await run(2);
  expect(positionAt(cued.plan(), now())).toBe(0);
  held.shift()();
  await run(1);
  expect(positionAt(cued.plan(), now())).toBeCloseTo(5, 1);
});

test.each([1, 2, 3])('under any commands it makes no click, and its plan tells what sounds (seed %i)', async (seed) => {
  const { cued, run, now, heard } = cueUp('ssLsLLssssssssssssss', { bed: null });
  const next = random(seed);
  const pick = (count) => Math.floor(Math.abs(next()) * count) % count;
  await run(1);
  for (let turn = 0; turn < 20; turn++) {
    const choices = [{ playing: false }, { playing: true }, { skip: 'next' }, { skip: 'previous' }];
    cued.command(choices[pick(6)] ?? { position: pick(3000) / 100 });
    await run(0.05 + pick(100) / 100);
    expect(positionAt(cued.plan(), now())).toBeCloseTo(cued.position, 3);
    if (cued.programme.items[cued.item].live) expect(timelineAt(cued.plan(), now()).rate).toBe(0);
  }
  expect(sharpestCorner(part(heard(), 0.5))).toBeLessThan(0.005);
});
