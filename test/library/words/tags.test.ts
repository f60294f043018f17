import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTaggedWords } from '../../../src/library/words/tags.ts';
import { generate, scratch } from '../../support/media.ts';

const TONE = 'sine=440:d=0.3:r=48000';
const uint32 = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
const frame = (id, body) => Buffer.concat([Buffer.from(id), uint32(body.length), Buffer.alloc(2), body]);
const utf16 = (text) => Buffer.from(`\ufeff${text}\0`, 'utf16le');
const uslt = (text) => frame('USLT', Buffer.concat([Buffer.from('\x01deu'), utf16(''), utf16(text)]));

function sylt(parts, { format = 2, content = 1 } = {}) {
  const head = [Buffer.from('\x01eng'), Buffer.from([format, content]), utf16('')];
  return frame('SYLT', Buffer.concat([...head, ...parts.flatMap(([time, text]) => [utf16(text), uint32(time)])]));
}

/** Reads an MP3 with these ID3v2.3 frames, stored as the library does: with no extension. */
async function readMp3(...frames) {
  const path = await generate(join(scratch(), 'track'), TONE, '-f', 'mp3', '-id3v2_version', '0');
  const body = Buffer.concat(frames);
  const size = Buffer.from([0, 0, body.length >> 7, body.length & 0x7f]);
  writeFileSync(path, Buffer.concat([Buffer.from('ID3\x03\0\0'), size, body, readFileSync(path)]));
  return readTaggedWords(path);
}

test('SYLT lines come before untimed lyrics', async () => {
  const words = await readMp3(
    uslt('Heilig'),
    sylt([
      [1500, 'Holy'],
      [3000, ''],
      [4000, 'Господь'],
    ]),
  );
  expect(words).toEqual({
    language: 'en',
    verses: [],
    cues: [
      { start: 1.5, end: 3, text: 'Holy' },
      { start: 4, text: 'Господь' },
    ],
  });
});

test('SYLT syllables, timed in MPEG frames, become lines', async () => {
  const words = await readMp3(
    sylt(
      [
        [100, 'Ho'],
        [110, 'ly'],
        [200, '\nLord'],
        [210, ' God'],
      ],
      { format: 1 },
    ),
  );
  expect(words.cues).toEqual([
    { start: 2.4, text: 'Holy' },
    { start: 4.8, text: 'Lord God' },
  ]);
});

test('SYLT chords are not words', async () => {
  const words = await readMp3(sylt([[0, 'Bb']], { content: 5 }), uslt('Heilig\r\rAmen'));
  expect(words).toEqual({ language: 'de', cues: [], verses: [{ text: 'Heilig' }, { text: 'Amen' }] });
});

test('a tag with broken times gives its words untimed', async () => {
  expect((await readMp3(uslt('[00:01.00]Holy\n[00:9x.00]Lord'))).verses).toEqual([{ text: 'Holy\nLord' }]);
});

test.each(['flac', 'ogg', 'ipod', 'mp3'])('LRC in a %s tag keeps its offset and repeats', async (format) => {
  const lyrics = 'lyrics=[offset:500]\n[00:01.00][00:03.00]Amen';
  const words = await readTaggedWords(
    await generate(join(scratch(), 'track'), TONE, '-metadata', lyrics, '-f', format),
  );
  expect(words.cues).toEqual([
    { start: 0.5, text: 'Amen' },
    { start: 2.5, text: 'Amen' },
  ]);
});

test('a format without tags has no words, but a missing file is an error', async () => {
  expect(await readTaggedWords(await generate(join(scratch(), 'track'), TONE, '-f', 'au'))).toBeUndefined();
  await expect(readTaggedWords(join(scratch(), 'lost'))).rejects.toThrow(/ENOENT/);
});
