import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { measure } from '../../src/library/measure.ts';
import { ffmpeg, generate, scratch } from '../support/media.ts';

function measureBytes(bytes, name = 'file') {
  const path = join(scratch(), 'stored');
  writeFileSync(path, bytes);
  return measure(ffmpeg, { path, name });
}

test.each([
  ['a playlist', '#EXTM3U\n#EXTINF:3,Hymn\nhymn.mp3\n'],
  ['a playlist', 'C:\\Music\\Hymn.MP3\r\nC:\\Music\\Psalm.mp3\r\n'],
  ['a playlist', Buffer.from('\ufeff#EXTM3U\r\nhymn', 'utf16le')],
  ['a playlist', '\ufeff[playlist]\nNumberOfEntries=0'],
  ['a playlist', '<?wpl version="1.0"?>\n<smil/>'],
  ['a playlist', '<?xml version="1.0"?>\n<playlist version="1"/>'],
  ['a playlist', 'TITLE "Hymns"\nFILE "all.wav" WAVE\n  TRACK 01 AUDIO\n'],
  ['a MIDI file', 'MThd\0\0\0\x06\0\0\0\x01\0\x60'],
  ['an archive', gzipSync(Buffer.from('hymns'))],
  ['an archive', 'Rar!\x1a\x07\0'],
  ['not an audio file, but a document', zipSync({ '[Content_Types].xml': Buffer.from('<Types/>') })],
])('%#: is named as %s', async (kind, bytes) => {
  await expect(measureBytes(bytes)).rejects.toThrow(`file is ${kind}`);
});

test('an uncompressed zip is refused, and a recording whose tags quote a cue sheet is not', async () => {
  const comment = 'comment=\nFILE "all.wav" WAVE\n TRACK 01 AUDIO';
  const song = readFileSync(await generate(join(scratch(), 'a.mp3'), 'sine=440:d=1', '-metadata', comment));
  await expect(measureBytes(zipSync({ 'a.mp3': song }, { level: 0 }))).rejects.toThrow('file is a zip archive');
  expect((await measureBytes(song)).samples).toBe(48_000);
});

test('words that come alone are told how to reach their track', async () => {
  await expect(measureBytes('[00:01.00]Amen', 'Hymn.lrc')).rejects.toThrow('with a sound file of the same name');
});
