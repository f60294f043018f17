import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { locate } from '../../../src/services/file/locate.ts';
import { scratch } from '../../support/media.ts';

const CAROL = 'Lists/Advent/Noël.mp3'.normalize('NFD');

function music() {
  const root = scratch();
  for (const file of ['Lists/hymn.mp3', 'Lists/Advent/hymn.mp3', CAROL, 'Psalms/23 sung.mp3', 'amen.mp3']) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), '');
  }
  return { root, lists: join(root, 'Lists') };
}

test.each([
  ['C:\\Users\\Host\\Music\\HYMN.MP3', 'Lists/hymn.mp3'],
  ['D:\\Music\\advent\\Hymn.mp3', 'Lists/Advent/hymn.mp3'],
  ['\\\\office\\music\\Psalms\\23 sung.mp3', 'Psalms/23 sung.mp3'],
  ['file:///C:/Music/Psalms/23%20sung.mp3', 'Psalms/23 sung.mp3'],
  ['/Users/host/Music/Advent/NOËL.mp3', CAROL],
  ['ADVENT\\noël.mp3', CAROL],
  ['..\\psalms\\23 Sung.mp3', 'Psalms/23 sung.mp3'],
])('finds %s', (written, file) => {
  const { root, lists } = music();
  expect(locate(written, lists)).toBe(join(root, file));
});

test('a namesake in another folder is not taken for a missing file', () => {
  const { lists } = music();
  expect(locate('Lent/hymn.mp3', lists)).toBe(join(lists, 'Lent/hymn.mp3'));
  expect(() => locate('C:\\Music\\amen.mp3', lists)).toThrow('C:\\Music\\amen.mp3 is a path on another computer');
});
