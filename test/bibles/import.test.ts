import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { backUp } from '../../src/store/backup.ts';
import { restore } from '../../src/store/restore.ts';
import { scratch } from '../support/media.ts';
import { serve } from '../support/server.ts';
import { formOf, openBibles, WRITERS } from './files.ts';

const zip = (files, level: 0 | 6 = 6) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])), { level });

test.each(Object.keys(WRITERS))('every verse of %s comes back as it was written', async (format) => {
  const { add, read } = openBibles();
  const words = fc.array(fc.constantFrom('peace', 'Señor,', '“light”', 'a&b', '<', 'мир', '평화'), { minLength: 1 });
  const some = (item) => fc.array(item, { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(some(some(some(words.map((list) => list.join(' '))))), async (books) => {
      const bible = await add(WRITERS[format](books));
      expect(bible.verseCount).toBe(books.flat(2).length);
      for (const [index, chapters] of books.entries()) {
        const book = ['Gen', 'Exod', 'Lev', 'Num'][index];
        expect(await read(bible, `${book}.1-${book}.${chapters.length}`)).toEqual(chapters.flat());
      }
    }),
    { seed: 19, numRuns: 10 },
  );
});

const MARKED_UP = {
  OSIS: `<?xml version="1.0"?><!-- <made> --><o:osis xmlns:o="urn:x"><osisText xml:lang="spa"><header><work>
    <title>Prueba</title><rights>© Nadie</rights></work></header><div type="book" osisID="Ps">
    <title type="runningHead">Salmos</title><chapter sID="Ps.3"/>
    <title type="psalm"><verse sID="a" osisID="Ps.3.1"/>A title<verse eID="a"/></title>
    <l><verse sID="b" osisID="Ps.3.2"/>One<note>no <verse osisID="Ps.9.9">no</verse></note>two<note>no</note>, <w>th</w>ree</l><title>No</title><l>four<verse eID="b"/></l>
    no <verse osisID="Ps.3.3 Ps.3.4">Joined</verse><verse osisID="Ps.3.5"><note>no</note></verse>
    <verse osisID="Ps.3.6!a">神<note>no</note>說</verse><verse osisID="Ps.3.7"><![CDATA[Last]]></verse></div></osisText></o:osis>`,
  USFX: `<usfx><languageCode>spa</languageCode><book id="FRT"><p sfm="ip">© Nadie</p></book><book id="PSA"><h>Salmos</h>
    <c id="3"/><d><v id="1"/>A title<ve/></d><q><v id="2"/>One<f><ft>no</ft></f>two<x>no</x>, <w s="H1">th</w>ree</q><p sfm="ms">No</p><q>four<ve/></q>
    <v id="3-4"/>Joined<v id="5"/><f>no</f><v id="6"/>神<f>no</f>說<v id="7"/>Last</book></usfx>`,
  Zefania: `<XMLBIBLE><INFORMATION><title>Prueba</title><language>SPA</language><rights>© Nadie</rights></INFORMATION>
    <BIBLEBOOK bnumber="19" bname="Salmos"><CHAPTER cnumber="3"><VERS vnumber="0">No</VERS><VERS vnumber="1">A title</VERS>
    <VERS vnumber="2">One<DIV><NOTE>no</NOTE></DIV>two<XREF>no</XREF>, <gr str="1">th</gr>ree<BR/>four</VERS><VERS vnumber="3-4">Joined</VERS>
    <VERS vnumber="5"/><VERS vnumber="6">神<NOTE>no</NOTE>說</VERS><VERS vnumber="7">Last</VERS></CHAPTER></BIBLEBOOK></XMLBIBLE>`,
  USFM: String.raw`\id PSA
    \rem © Nadie
    \h Salmos
    \c 3 \d \v 1 A title
    \q1 \v 2a \va 3\va*One\f + \ft no \+nd no\+nd*\f*two\x - \xt no\x*, \zaln-s |x-a="no"\*\w th|no\w*\zaln-e\*ree
    \s1 No \nd no\nd*
    \q2 \v 2b four \v 3-4 Joined \v 5 \f + no\f* \v 6 神\f + no\f*說 \v 7 \wj Last\wj*`,
};

test.each(Object.keys(MARKED_UP))('%s loses its notes and headings, and keeps its words apart', async (format) => {
  const { bibles, add, read } = openBibles();
  const bible = await add(MARKED_UP[format], format === 'USFM' ? 'spa-x.usfm' : 'Prueba.xml');
  expect(bible).toMatchObject({ name: format === 'USFM' ? 'spa-x' : 'Prueba', language: 'es', copyright: '© Nadie' });
  expect(await read(bible, 'Sal 3')).toEqual(['A title', 'One two, three four', 'Joined', '神說', 'Last']);
  expect(await bibles.passage(bible.id, 'Psalm 3:3, 4')).toMatchObject({
    reference: 'Salmos 3:3, 4',
    verses: [{ chapter: 3, verse: 3, text: 'Joined' }],
  });
  await expect(read(bible, 'Ps 3:5')).rejects.toThrow(/no Salmos 3:5/);
  await expect(read(bible, 'Juan 3:16')).rejects.toThrow(/John is not in/);
});

test('the Bible’s language decides what an abbreviation means', async () => {
  const { add, read } = openBibles();
  const text = '\\id JHN\n\\c 1\n\\v 1 João\n\\id JOB\n\\c 1\n\\v 1 Jó';
  const bible = await add(text, 'por-x.usfm');
  expect([await read(bible, 'Jo 1'), await read(bible, 'Jó 1')]).toEqual([['João'], ['Jó']]);
  await expect(read(await add(text, 'eng-x.usfm'), 'Jo 1')).rejects.toThrow(/ambiguous/);
});

test('encodings are told by their mark, their declaration or their bytes, however late the first accent comes', async () => {
  const { add, read } = openBibles();
  const [french, russian] = ['L’Éternel est près de nous', 'Мир вам и дому вашему'];
  for (const [text, encoding, addBOM, declared] of [
    [french, 'utf-8', true, 'utf-8'],
    [french, 'utf-8', false, 'iso-8859-1'],
    [russian, 'utf-16le', true, 'utf-8'],
    [russian, 'utf-16be', false, 'utf-16'],
    [russian, 'utf-32le', true, 'utf-32'],
    [french, 'windows-1252', false, 'utf-8'],
    [russian, 'koi8-r', false, 'koi8-r'],
  ] as const) {
    const padded = WRITERS.Zefania([[[text]]]).replace('<BIBLEBOOK', `${' '.repeat(100_000)}$&`);
    const xml = `<?xml version="1.0" encoding="${declared}"?>${padded}`;
    expect(await read(await add(iconv.encode(xml, encoding, { addBOM })), 'Gen.1'), encoding).toEqual([text]);
  }
});

test('a zip of books is one Bible, whatever else is in it', async () => {
  const { add, read } = openBibles();
  const files = {
    'b/2.SFM': '\ufeff\\id EXO\r\n\\c 1\r\n\\v 1 Second',
    'b/1.usfm': '\\id GEN\n\\c 1\n\\v 1 First',
    '__MACOSX/b/._1.usfm': '\\id ???',
    'b/BookNames.xml': '<BookNames/>',
    'b/font.ttf': Buffer.alloc(200_000, 0x81),
    'b/copr.htm': '<html><h1>Test</h1><p>Copyright &copy; <a href="x">Nobody</a></p></html>',
  };
  const bible = await add(zip(files), 'Our Bible.zip');
  expect(bible).toMatchObject({ name: 'Our Bible', language: 'und', copyright: 'Copyright © Nobody', verseCount: 2 });
  expect(await read(bible, 'Exodus 1')).toEqual(['Second']);
});

test('a bad file is refused with its cause, and leaves nothing behind', async () => {
  const { bibles, folder, add } = openBibles();
  const good = WRITERS.USFX([[['One', 'Two']], [['Three']]]);
  const flipped = Buffer.from(zip({ 'a.xml': good }, 0));
  flipped.write('X', flipped.indexOf('Three'));
  const megabyte = gzipSync(Buffer.alloc(1e6, ' '));
  for (const [content, reason] of [
    ['', /No verses/],
    ['%PDF-1.7', /No verses/],
    [good.slice(0, -20), /broken at line/],
    [gzipSync(good).subarray(0, 60), /could not be unpacked/],
    [zip({ 'a.xml': good }).subarray(0, 60), /could not be unpacked/],
    [flipped, /a.xml is damaged/],
    [zip({ 'a.xml': good, 'b.xml': good }), /Genesis 1:1 comes twice/],
    [zip({ 'a.xml': good, 'b.usfm': '\\c 1\n\\v 1 Lost' }), /b.usfm has verses, but no \\id/],
    [good.replace('id="2"', 'id="two"'), /"two", after Genesis 1, is not the number/],
    [good.replace('Two', 'T\ufffdo'), /Genesis 1:2 has a character/],
    ['\\id GEN\n\\c 1\n\\v 1 One\\f + note\n\\v 2 Two', /Genesis 1:1 is never closed/],
    [`<!DOCTYPE usfx [<!ENTITY a "b">]>${good.replace('Two', '&a;')}`, /undefined entity/],
    [`<usfx>${'<p>'.repeat(200)}`, /inside one another/],
    [`<usfx>${'a'.repeat(1e6)}`, /between two tags/],
    [good.replace('Two', '<w>word</w> '.repeat(5000)), /20,000 characters in Genesis 1:2/],
    [Buffer.concat(Array(201).fill(megabyte)), /200 MB/],
  ]) {
    await expect(add(content)).rejects.toThrow(reason);
  }
  expect(bibles.list()).toHaveLength(1);
  expect(folder.database.all('SELECT book FROM bible_books')).toEqual([]);
  expect(readdirSync(join(folder.path, 'bible-uploads'))).toEqual([]);
}, 60_000);

test('an import that is stopped while it stores shows no Bible, and the next one clears what it left', async () => {
  const { bibles, folder, add } = openBibles();
  const stored = () => folder.database.all('SELECT book FROM bible_books').length;
  const importing = add(WRITERS.USFM(Array(66).fill([['Word']])));
  while (stored() === 0) await new Promise(setImmediate);
  await Promise.all([bibles.close(), expect(importing).rejects.toThrow(/stopping/)]);
  const again = openBibles(folder.path);
  expect(again.bibles.list()).toHaveLength(1);
  const { id } = await again.add(WRITERS.USFM([[['Word']]]));
  expect(stored()).toBe(1);
  await again.bibles.delete(id);
  expect(stored()).toBe(0);
});

test('a Bible is imported over HTTP, comes back from a backup, and is deleted', async () => {
  const [data, backup, restored] = [scratch(), scratch(), scratch()];
  const { api } = await serve({ data });
  const form = formOf(gzipSync(WRITERS.USFM([[['Am Anfang']]])), 'a.gz');
  expect((await api('POST', '/bibles?language=Deutsch!', form)).status).toBe(400);
  const { status, body } = await api('POST', '/bibles?name=Probe&language=ger', form);
  expect([status, body]).toMatchObject([201, { name: 'Probe', language: 'de', copyright: null }]);
  expect((await api('GET', '/bibles')).body.map(({ id }) => id)).toEqual(['kjv', body.id]);
  const path = `/bibles/${body.id}/passage?reference=Genesis+1,1`;
  expect((await api('GET', path)).body).toMatchObject({ osis: 'Gen.1.1', verses: [{ text: 'Am Anfang' }] });
  expect((await api('GET', '/bibles/kjv/passage?reference=Ph+2')).status).toBe(400);

  await backUp(data, backup);
  await restore(backup, restored);
  expect(await openBibles(restored).read(body, 'Gen 1')).toEqual(['Am Anfang']);

  expect((await api('DELETE', '/bibles/kjv')).status).toBe(409);
  expect((await api('DELETE', `/bibles/${body.id}`)).status).toBe(204);
  expect((await api('GET', path)).status).toBe(404);
});
