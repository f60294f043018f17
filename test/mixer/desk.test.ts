import { expect, onTestFinished, test } from 'vitest';
import { Cue } from '../../src/mixer/cue.ts';
import { Deck } from '../../src/mixer/deck.ts';
import { Monitors } from '../../src/mixer/monitors.ts';
import { part, sharpestCorner, sine, synthesise, toneLevel, windows } from '../support/sound.ts';
import { musicOf, unpacedMixer } from './rig.ts';

const [BED, SONG, VOICE, GUEST] = [110, 170, 300, 430];
const bed = musicOf(sine(BED, -20));
const voice = sine(VOICE, -19);
const guest = sine(GUEST, -19);
const levelAt = (heard, time, hertz) => toneLevel(part(heard, time, time + 0.3), hertz);

/** Plays `music` as a cue, once it has been read ahead. */
async function cueUp({ mixer }, music, seconds) {
  const cue = new Cue(music, seconds, () => {});
  onTestFinished(() => cue.close());
  await new Promise(setImmediate);
  mixer.desk.play(cue);
  return cue;
}

test('faders and mutes, however abruptly they are moved, make no click', async () => {
  const rig = unpacedMixer(bed);
  const { channels } = rig.mixer.desk;
  await rig.runTo(4, voice, guest);
  for (let move = 0; move < 60; move++) {
    const setting = move % 4 === 3 ? { muted: move % 8 === 3 } : { level: move % 2 };
    for (const channel of Object.values(channels)) channel.set(setting);
    await rig.runTo(4 + (move + 1) * 0.13, voice, guest);
  }
  await rig.runTo(12.5, voice, guest);
  const moved = part(await rig.heard(), 3.5, 12);
  const levels = windows(moved, 0.03);
  expect(Math.max(...levels) - Math.min(...levels)).toBeGreaterThan(25);
  // The tones' own corners come to 0.0008, and a cut in any of them to about 0.1.
  expect(sharpestCorner(moved)).toBeLessThan(0.005);
});

test('each speaker has a fader, and one who is muted does not duck the music', async () => {
  const rig = unpacedMixer(bed);
  const { channels } = rig.mixer.desk;
  await rig.runTo(4, voice, guest);
  channels.guest.set({ level: 0.5 });
  await rig.runTo(5, voice, guest);
  expect(channels.voice.reading().peak).toBeCloseTo(0.16, 1);
  for (const name of ['voice', 'guest']) channels[name].set({ muted: true });
  await rig.runTo(8.5, voice, guest);
  const heard = await rig.heard();
  expect(levelAt(heard, 4.5, GUEST) - levelAt(heard, 3.5, GUEST)).toBeCloseTo(-12, 0);
  expect(levelAt(heard, 4.5, VOICE) - levelAt(heard, 3.5, VOICE)).toBeCloseTo(0, 0);
  expect(levelAt(heard, 4.5, BED)).toBeCloseTo(-32, 0);
  expect(levelAt(heard, 7.5, BED)).toBeCloseTo(-20, 0);
  expect(levelAt(heard, 7.5, VOICE)).toBeLessThan(-70);
});

test('the background steps aside for a song, which begins when it says, ducks under a voice, and gives way again', async () => {
  const rig = unpacedMixer(bed);
  await rig.runTo(3);
  const song = async function* () {
    yield synthesise(6, sine(SONG, -16));
  };
  const cue = await cueUp(rig, song, 6);
  await rig.runTo(6);
  await rig.runTo(8, voice);
  await rig.runTo(14);
  const heard = await rig.heard();
  const onset = windows(heard, 0.005, (pcm) => Math.max(...pcm.map(Math.abs))).findIndex((peak) => peak > 0.17) * 0.005;
  expect(Math.abs(onset - cue.startedAt)).toBeLessThan(0.04);
  expect(levelAt(heard, 5, SONG)).toBeCloseTo(-16, 0);
  expect(levelAt(heard, 5, BED)).toBeLessThan(-60);
  expect(levelAt(heard, 7.5, SONG)).toBeCloseTo(-28, 0);
  expect(levelAt(heard, 13, BED)).toBeCloseTo(-20, 0);
  expect([cue.over, cue.position]).toEqual([true, 6]);
});

test('a deck that is closed keeps no sound, and has no fault', async () => {
  const deck = new Deck(bed);
  await expect.poll(() => deck.seconds).toBeGreaterThan(7);
  await deck.close();
  expect([deck.seconds, deck.fault]).toEqual([0, undefined]);
});

test('a song that fails fades out, and the background returns', async () => {
  const rig = unpacedMixer(bed);
  await rig.runTo(3);
  const broken = async function* () {
    for (let second = 0; second < 10; second++) yield synthesise(1, sine(SONG, -16));
    throw new Error('unreadable');
  };
  const cue = await cueUp(rig, broken, 60);
  await rig.runTo(12);
  const heard = await rig.heard();
  expect([cue.over, cue.fault.message]).toEqual([true, 'unreadable']);
  expect(levelAt(heard, 11, BED)).toBeCloseTo(-20, 0);
  expect(Math.min(...windows(part(heard, 3, 11), 0.05))).toBeGreaterThan(-40);
  expect(sharpestCorner(part(heard, 4, 11))).toBeLessThan(0.005);
});

test('a song whose decoder dies goes on from the same sample', async () => {
  const rig = unpacedMixer(null);
  await rig.runTo(2);
  let opened = 0;
  const song = async function* () {
    // A piece of another length the second time, so that it is taken up in the middle of one.
    const [seconds, count] = opened++ === 0 ? [0.93, 9] : [0.7, 20];
    for (let n = 0; n < count; n++) yield synthesise(seconds, (time) => sine(SONG, -16)(n * seconds + time));
    if (opened === 1) throw new Error('killed');
  };
  const cue = await cueUp(rig, song, 14);
  await rig.runTo(12);
  const heard = await rig.heard();
  expect([opened, cue.over]).toEqual([2, false]);
  expect(levelAt(heard, 11, SONG)).toBeCloseTo(-16, 0);
  expect(sharpestCorner(part(heard, 3, 11.5))).toBeLessThan(0.005);
});

test('each speaker’s monitor has the music and the other speaker, and not their own voice', async () => {
  const monitors = new Monitors();
  const ears = { voice: [], guest: [] };
  for (const [speaker, blocks] of Object.entries(ears)) monitors.add(speaker, (bytes) => blocks.push(bytes));
  await unpacedMixer(bed, undefined, monitors).runTo(4, voice, guest);
  const tonesIn = (blocks) => {
    const bytes = Buffer.concat(blocks);
    const pcm = synthesise(0.5, (time) => bytes.readInt16LE(2 * Math.floor((3 + time) * 24_000)) / 0x8000);
    return [BED, VOICE, GUEST].filter((hertz) => toneLevel(pcm, hertz) > -60);
  };
  expect([tonesIn(ears.voice), tonesIn(ears.guest)]).toEqual([
    [BED, GUEST],
    [BED, VOICE],
  ]);
});
