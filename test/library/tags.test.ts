import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { textMender } from '../../src/library/tags/tag-text.ts';
import { readTags } from '../../src/library/tags.ts';
import { readTaggedWords } from '../../src/library/words/tags.ts';
import { ffmpeg, generate, scratch } from '../support/media.ts';

const TONE = 'sine=440:d=0.3';
let bareMp3: Promise<Buffer> | undefined;

/** An ID3v2.3 frame of under 256 bytes. Its first byte, 0 by default, claims Latin-1. */
function frame(id, text, encoding, lead = '\0') {
  const body = Buffer.concat([Buffer.from(lead, 'latin1'), iconv.encode(text, encoding)]);
  return Buffer.concat([Buffer.from(id), Buffer.of(0, 0, 0, body.length, 0, 0), body]);
}

function id3(...frames) {
  const body = Buffer.concat(frames);
  return Buffer.concat([Buffer.from('ID3\x03\0\0\0\0'), Buffer.of(body.length >> 7, body.length & 0x7f), body]);
}

/** Stored as the library does it, with no extension. */
async function mp3(before, after = Buffer.alloc(0)) {
  const path = join(scratch(), 'track');
  bareMp3 ??= generate(path, TONE, '-f', 'mp3', '-id3v2_version', '0').then(() => readFileSync(path));
  writeFileSync(path, Buffer.concat([before, await bareMp3, after]));
  return path;
}

test.each([
  ['windows-1251', 'Тихий свет над нашим домом', 'Хор'],
  ['windows-1250', 'Pieśń na wieczór', 'Chór młodzieżowy'],
  ['windows-1252', 'The day’s end', 'Chœur'],
  ['windows-1252', 'Prière', 'Søren'],
  ['cp949', '저녁에 드리는 우리의 기도와 찬양', '성가대'],
  ['utf-8', 'Nous voilà', '聖歌隊'],
])('ID3 tags in %s: %s', async (encoding, title, artist) => {
  const path = await mp3(id3(frame('TIT2', title, encoding), frame('TPE1', artist, encoding)));
  expect(await readTags(path, 'a.mp3')).toMatchObject({ title, artist });
});

test('a title that says it is Unicode is not taken for a code page', async () => {
  const path = await mp3(id3(frame('TIT2', '\ufeffSøren à Genève', 'utf-16le', '\x01')));
  expect((await readTags(path, 'a.mp3')).title).toBe('Søren à Genève');
});

test('lyrics tell the code page of a short title; without them the file’s name stands in', async () => {
  const [title, text] = [frame('TIT2', 'Свет', 'windows-1251'), 'Тихий свет над нашим домом\nИ покой на всей земле'];
  const path = await mp3(id3(title, frame('USLT', text, 'windows-1251', '\0rus\0')));
  expect((await readTags(path, 'a.mp3')).title).toBe('Свет');
  expect((await readTaggedWords(path)).verses).toEqual([{ text }]);
  expect((await readTags(await mp3(id3(title)), '01 Свет.mp3')).title).toBe('01 Свет');
});

test('an ID3v1 title in UTF-8 that was cut inside a letter', async () => {
  const tag = Buffer.alloc(128);
  Buffer.from('TAGТихий свет над домом').copy(tag, 0, 0, 33);
  expect((await readTags(await mp3(Buffer.alloc(0), tag), 'a.mp3')).title).toBe('Тихий свет над д');
});

test('padding after a tag hides neither its title nor its words', async () => {
  const tag = id3(frame('TIT2', 'Vespers', 'latin1'), frame('USLT', 'Amen', 'latin1', '\0eng\0'));
  const path = await mp3(Buffer.concat([tag, Buffer.alloc(5000)]));
  expect((await readTags(path, 'a.mp3')).title).toBe('Vespers');
  expect((await readTaggedWords(path)).verses).toEqual([{ text: 'Amen' }]);
});

test.each(['wav', 'aiff', 'caf', 'matroska', 'avi', 'flac'])('a UTF-8 title in %s', async (format) => {
  const title = 'Vêpres; l’été = 晚 voilà';
  const path = await generate(join(scratch(), 'track'), TONE, '-metadata', `title=${title}`, '-f', format);
  expect((await readTags(path, 'a', { ffmpeg })).title).toBe(title);
});

test('any UTF-8 that was read as Latin-1 is restored', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), (text) => {
      const misread = Buffer.from(text).toString('latin1');
      expect(textMender([misread], false)(misread)).toBe(text);
    }),
    { seed: 1 },
  );
});
