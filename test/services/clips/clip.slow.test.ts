import { once } from 'node:events';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { clip, concat, EvensongError, silence } from '../../../src/index.ts';
import { decode, scratch } from '../../support/media.ts';
import { processesInTest, writeWav } from '../../support/services.ts';
import { levelOf, part, secondsOf, sine, synthesise, toneLevel } from '../../support/sound.ts';

const toneFile = (hertz, seconds) => writeWav(join(scratch(), `${hertz}.wav`), synthesise(seconds, sine(hertz, -20)));

test('renders readings over a looped background, faded at both ends', async () => {
  const readings = [clip(toneFile(500, 1)), clip(toneFile(700, 3)).trim(1, 2)];
  const block = concat(...readings.map((reading) => reading.padStart(1)))
    .padEnd(1)
    .withBackground(clip(toneFile(200, 0.7)).volume(0.25))
    .fadeIn(1)
    .fadeOut(1);
  const out = join(scratch(), 'block.flac');
  await block.toFile(out);
  const sound = await decode(out);
  expect(secondsOf(sound)).toBe(5);
  expect(toneLevel(part(sound, 1, 2), 500)).toBeCloseTo(-20, 1);
  expect(toneLevel(part(sound, 3, 4), 700)).toBeCloseTo(-20, 1);
  expect(levelOf(part(sound, 2, 3))).toBeCloseTo(-32, 0);
  for (const middle of [0.5, 4.5]) expect(levelOf(part(sound, middle - 0.05, middle + 0.05))).toBeCloseTo(-38, 0);
});

test('knows the duration of the whole and of each part, and no step changes a clip', async () => {
  const hymn = clip(pathToFileURL(toneFile(440, 2)));
  const clips = [hymn.padEnd(1).concat(hymn), hymn.trim(0.5), hymn.trim(5), hymn.loop(), hymn.loop().trim(0, 9), hymn];
  expect(await Promise.all(clips.map((each) => each.duration()))).toEqual([5, 1.5, 0, Number.POSITIVE_INFINITY, 9, 2]);
});

test('the hash follows the content and the steps, not the path', async () => {
  const path = toneFile(440, 0.1);
  copyFileSync(path, `${path}.copy`);
  const clips = [clip(path), clip(`${path}.copy`), clip(path).volume(0.5), clip(toneFile(441, 0.1))];
  const [original, copy, ...others] = await Promise.all(clips.map((each) => each.hash()));
  expect(copy).toBe(original);
  expect(new Set([original, ...others]).size).toBe(3);
});

test('reads a URL once, however often it is used, and streams the result', async () => {
  const bytes = readFileSync(toneFile(440, 1));
  let requests = 0;
  const server = createServer((_, response) => requests++ === 0 && response.end(bytes)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const hymn = clip(`http://127.0.0.1:${server.address().port}/hymn`);
  const sound = await decode(await buffer(hymn.concat(hymn).toStream('wav')));
  expect([secondsOf(sound), requests]).toEqual([2, 1]);
});

test('a bad input gives one error that names it, and leaves the old file and no process', async () => {
  const folder = scratch();
  const [bad, out] = [join(folder, 'notes.mp3'), join(folder, 'out.mp3')];
  for (const path of [bad, out]) writeFileSync(path, 'words, not sound');
  const processes = processesInTest();
  const broken = clip(toneFile(440, 1)).withBackground(clip(bad));
  await expect(broken.toFile(out)).rejects.toThrow(`${bad} is not an audio file`);
  await expect(buffer(broken.toStream('mp3'))).rejects.toBeInstanceOf(EvensongError);
  await expect(clip(`${bad}x`).duration()).rejects.toThrow(`${bad}x is missing`);
  expect([readFileSync(out, 'utf8'), processes.alive()]).toEqual(['words, not sound', []]);
});

test('an input that fails while it is being rendered ends the stream with its name', async () => {
  const path = toneFile(440, 1);
  const stream = silence(60).concat(clip(path)).toStream('wav');
  await once(stream, 'readable');
  writeFileSync(path, 'gone');
  await expect(buffer(stream)).rejects.toThrow(`${path} is not an audio file`);
});

test('aborting a render ends its processes and leaves no file', async () => {
  const folder = scratch();
  const processes = processesInTest();
  const stop = new AbortController();
  const rendering = clip(toneFile(440, 25)).loop().trim(0, 36_000).toFile(join(folder, 'a.mp3'), stop);
  await expect.poll(() => processes.encoders()).toHaveLength(1);
  stop.abort(new Error('enough'));
  await expect(rendering).rejects.toThrow('enough');
  expect([readdirSync(folder), processes.alive()]).toEqual([[], []]);
});

test.each(['destroyed', 'aborted'])('an endless stream ends its processes when it is %s', async (how) => {
  const processes = processesInTest();
  const stop = new AbortController();
  const stream = clip(toneFile(440, 25)).loop().toStream('mp3', stop);
  await once(stream, 'readable');
  const closed = new Promise((resolve) => stream.on('error', () => {}).on('close', resolve));
  if (how === 'destroyed') stream.destroy();
  else stop.abort(new Error('enough'));
  await closed;
  expect([stream.errored?.message, processes.alive()]).toEqual([how === 'aborted' ? 'enough' : undefined, []]);
});

test('refuses what makes no sense', async () => {
  expect(() => silence(-1)).toThrow('but got -1');
  expect(() => silence(1).volume(Number.NaN)).toThrow('but got NaN');
  expect(() => silence(9).trim(5, 2)).toThrow('end after its start');
  await expect(silence(1).loop().toFile(join(scratch(), 'a.mp3'))).rejects.toThrow('never ends');
  await expect(silence(1).toFile('a.docx')).rejects.toThrow('must end in one of .mp3');
  await expect(silence(1).toFile(join(scratch(), 'no', 'a.mp3'))).rejects.toThrow('Cannot write');
});
