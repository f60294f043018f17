// What a compiled service sounds like, judged by decoding it.
import { expect, test } from 'vitest';
import { FRAGMENT_FRAMES } from '../../src/services/compile/fragments.ts';
import { decode } from '../support/media.ts';
import { hear, loudnessOf, prayer, serverInTest, song } from '../support/services.ts';
import { levelOf, part, peakOf, secondsOf, sharpestCorner, sine, synthesise, toneLevel } from '../support/sound.ts';

const tone = (hertz, seconds, level = -20) => synthesise(seconds, sine(hertz, level));
const during = (sound, { start, seconds }) => part(sound, start + 0.1, start + seconds - 0.1);
/** When the first loud sample comes, from `from` on. */
const onset = (sound, from) => from + part(sound, from).findIndex((value) => Math.abs(value) > 0.05) / 96_000;

test('songs stand alone, and speech forms a block over music at a quarter of its level', async () => {
  const server = await serverInTest();
  const sounds = [tone(440, 2.5, -35), tone(700, 1.5, -8), tone(1100, 1), tone(200, 1.3)];
  const [hymn, reading, amen, background] = await Promise.all(sounds.map((sound, i) => server.add(`${i}`, sound)));
  const items = [song(hymn), { kind: 'scripture', track: reading }, prayer(amen), { kind: 'silence', seconds: 1 }];
  const service = await server.compile([...items, song(hymn)], { background });
  const sound = await decode(service.hlsUrl);
  const [first, second, third, pause, last] = service.items;

  expect(secondsOf(sound)).toBeCloseTo(service.seconds, 3);
  const expected = [0, 4.5, 8, 11, 12];
  for (const [i, { start }] of service.items.entries()) expect(Math.abs(start - expected[i])).toBeLessThan(0.065);
  for (const { start } of [second, third, last])
    expect(Math.abs(onset(sound, start - 0.5) - start)).toBeLessThan(0.025);
  for (const item of [first, second, third]) {
    expect(Math.abs((await loudnessOf(during(sound, item))) + 16)).toBeLessThan(1);
  }
  expect(toneLevel(during(sound, first), 200)).toBeLessThan(-80);
  for (const from of [second.start, third.start - 1.5])
    expect(toneLevel(part(sound, from, from + 1), 200)).toBeCloseTo(-32, 0);
  for (const halfway of [second.start - 1, pause.start - 1]) {
    expect(levelOf(part(sound, halfway - 0.1, halfway + 0.1))).toBeCloseTo(-38, 0);
  }
  expect(levelOf(during(sound, pause))).toBeLessThan(-90);
});

test('the spacing, the fades, the music, and each item’s gain and trim can be set', async () => {
  const server = await serverInTest();
  const halves = await server.add(
    'Halves',
    synthesise(4, (time) => sine(time < 2 ? 500 : 800, -20)(time)),
  );
  const background = await server.add('Organ', tone(200, 1));
  const settings = { secondsBefore: 0.5, secondsBetween: 0, secondsAfter: 1, fadeInSeconds: 0, fadeOutSeconds: 0.2 };
  const items = [
    prayer(halves, { trim: { start: 2.5, end: 3.5 }, gain: -6 }),
    { kind: 'silence', seconds: 2, music: true },
  ];
  const service = await server.compile(items, { ...settings, background, backgroundVolume: 0.5 });
  const sound = await decode(service.downloadUrl);
  expect(service.items).toMatchObject([
    { start: 0.5, seconds: 1 },
    { start: 1.5, seconds: 2 },
  ]);
  expect(service.seconds).toBeCloseTo(4.5, 1);
  expect(toneLevel(part(sound, 0.55, 1.45), 800)).toBeCloseTo(-25, 0);
  expect(toneLevel(sound, 500)).toBeLessThan(-70);
  for (const [from, to] of [
    [0.05, 0.45],
    [1.6, 4.2],
  ])
    expect(levelOf(part(sound, from, to))).toBeCloseTo(-26, 0);
});

test.each([
  ['default', (level) => level > -45 && level < -28],
  [null, (level) => level < -90],
])('the background %s', async (background, isRight) => {
  const server = await serverInTest();
  const { id } = await server.compile([{ kind: 'silence', seconds: 2, music: true }], { background });
  expect(levelOf(part(await hear(server.open(id)), 2, 4))).toSatisfy(isRight);
});

test('quiet speech with sharp peaks reaches the target without clipping', async () => {
  const server = await serverInTest();
  const [voice, plosive] = [sine(600, -40), sine(150, -12)];
  const peaky = synthesise(8, (time) => voice(time) + (time % 1 < 0.02 ? plosive(time) : 0));
  const programme = server.programmes.openTrack(await server.add('Peaks', peaky));
  const sound = await hear(programme);
  expect(Math.abs((await loudnessOf(sound)) + 16)).toBeLessThan(1);
  expect(peakOf(sound)).toBeLessThan(0);
});

test('there is no click where items that were cut in mid-note meet', async () => {
  const server = await serverInTest();
  const track = await server.add('Organ', tone(220, 2));
  const cuts = [0.1011, 0.3034, 0.5057].map((start) => song(track, { trim: { start, end: start + 0.512 } }));
  const sound = await hear(server.open((await server.compile(cuts)).id));
  // A bare cut in this tone makes a corner of up to 0.17.
  expect(sharpestCorner(sound)).toBeLessThan(0.005);
});

test('there is no click or slip where two encoders met in the middle of a song', async () => {
  const server = await serverInTest();
  const original = synthesise(36, (time) => sine(220, -20)(time) + sine(331, -24)(time));
  const track = await server.add('Organ', original);
  const programme = server.programmes.openTrack(track);
  // Asking for the third fragment first gives it an encoder of its own.
  await programme.read(2 * FRAGMENT_FRAMES, 1);
  const sound = await hear(programme);
  const gain = 10 ** (server.library.get(track).levelling / 20);
  const error = part(sound, 1, 35).map((value, i) => value - gain * original[96_000 + i]);
  expect(peakOf(error)).toBeLessThan(-35);
  expect(sharpestCorner(part(sound, 1, 35))).toBeLessThan(0.005);
});

test('an item more than two hours in starts when it is said to', async () => {
  const server = await serverInTest();
  const [filler, mark] = [await server.add('Filler', 'sine=300:d=16.123'), await server.add('Mark', tone(900, 1))];
  const service = await server.compile([...Array(450).fill(song(filler)), prayer(mark)], { background: null });
  const { start } = service.items.at(-1);
  expect(start).toBeGreaterThan(7200);
  const sound = await decode(
    Buffer.concat(await server.open(service.id).read(Math.floor(((start - 1) * 375) / 8), 99)),
  );
  const from = (Math.floor(((start - 1) * 375) / 8) * 8) / 375;
  expect(Math.abs(from + onset(sound, 0) - start)).toBeLessThan(0.025);
});
