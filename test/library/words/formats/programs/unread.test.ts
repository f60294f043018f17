import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { readWords } from '../../../../../src/library/words/read.ts';
import { read } from '../../../../support/words.ts';

const zip = (name) => Buffer.from(zipSync({ [name]: Buffer.from('Amen') })).toString('latin1');

test.each([
  ['PDF', '%PDF-1.7\n'],
  ['.doc', `\xd0\xcf\x11\xe0\0\0${[...'WordDocument'].join('\0')}`],
  ['PowerPoint', zip('ppt/presentation.xml')],
  ['LibreOffice', zip('content.xml')],
  ['EasyWorship', zip('main.db')],
  ['zip archive', zip('hymn.txt')],
  ['MIDI', 'MThd\0\0\0\x06'],
  ['ProPresenter', '\n\x1c\x08\x01\x12{\\rtf1 Amen}'],
  ['ProPresenter', `<RVPresentationDocument a="${'a'.repeat(20_000)}"/>`],
  ['MusicXML', '<?xml version="1.0"?>\n<!DOCTYPE score-partwise PUBLIC "a" "b">\n<score-partwise/>'],
  ['HTML', '<!DOCTYPE html>\n<html><p>Amen'],
  ['HTML', '<p>Holy<br>Lord</p>'],
  ['XML', '<Hymns>\n<Hymn>Amen</Hymn></Hymns>'],
  ['RTF', '\n{\\rtf1 Amen}'],
  ['JSON', '[{"words": "Amen"}]'],
  ['VideoPsalm', '{Text:"Book",Songs:[{Verses:[{Text:"Amen"}]}]}'],
  ['SubStation', '[Script Info]\nTitle: Amen'],
  ['UltraStar', '#TITLE:Amen\n#BPM:100\n: 0 4 60 A\n: 4 4 60 men'],
  ['LilyPond', '% A hymn\n\\version "2.24.0"'],
  ['ABC', 'X:1\nT:Amen\nK:G\nGABc|'],
  ['playlist', '#EXTM3U\nhymn.mp3'],
])('names %s', (name, file) => expect(() => readWords(Buffer.from(file, 'latin1'))).toThrow(name));

test.each(['<P> Amen', '<i>Amen</i>', 'ID3 is a tag', 'X: 1 voice'])('%s is words', (text) => {
  expect(read(text).verses).toEqual([{ text }]);
});
