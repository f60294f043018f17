import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { EvensongError } from '../../../src/base/errors.ts';
import { parseService, readServiceFile } from '../../../src/services/file/read.ts';
import { scratch } from '../../support/media.ts';

const YAML = 'title: Prière du soir à l’église\nitems:\n  - kind: song\n    track: grâce.mp3\n';

test.each(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'])('reads %s with Windows line ends', async (encoding) => {
  const folder = scratch();
  writeFileSync(join(folder, 'a.yaml'), iconv.encode(YAML.replaceAll('\n', '\r\n'), encoding, { addBOM: true }));
  expect(await readServiceFile(join(folder, 'a.yaml'))).toMatchObject({
    title: 'Prière du soir à l’église',
    items: [{ track: join(folder, 'grâce.mp3') }],
  });
});

test('takes YAML as people type it', () => {
  const text =
    'title: 23.10\nbackground: none\nitems:\n- {kind: Song, file: 007}\n- {kind: silence, seconds: 5, music: Yes}';
  expect(parseService(text, 'a.yml')).toMatchObject({
    title: '23.10',
    background: null,
    items: [{ kind: 'song', track: '007' }, { music: true }],
  });
});

test.each([
  ['1:30', 90],
  ['"0:01:30.5"', 90.5],
  ['90s', 90],
  ['2 min', 120],
  ['1m30s', 90],
  ['1 minute 5 seconds', 65],
  ['1,5', 1.5],
])('reads the time %s in any field', (typed, seconds) => {
  const prayer = `- kind: prayer\n  track: a.mp3\n  trim:\n    end: ${typed}\n  times:\n  - ${typed}`;
  expect(parseService(`items:\n- kind: silence\n  seconds: ${typed}\n${prayer}`, 'a.yaml').items).toMatchObject([
    { seconds },
    { trim: { end: seconds }, times: [seconds] },
  ]);
});

test.each(['1:75', 'a while', '1h30', '1,000', '""'])('says how to write the time %s', (typed) => {
  expect(() => parseService(`items:\n- kind: silence\n  seconds: ${typed}`, 'a.yaml')).toThrow(/line 3: .* like 90/);
});

test.each([
  ['title', 'Hymn #245 Lamps', 'Hymn #245 Lamps'],
  ['title', '#245 Lamps # to open', '#245 Lamps'],
  ['title', 'Lamps # 2 verses', 'Lamps'],
  ['title', 'Lamps #slowly', 'Lamps'],
  ['track', 'Hymn #245.mp3', 'Hymn #245.mp3'],
  ['track', 'lamps.mp3 #2nd take', 'lamps.mp3'],
])('tells a number sign from a comment in %s: %s', (field, typed, value) => {
  const { items } = parseService(`items:\n- kind: prayer\n  ${field}: ${typed}\n  text: Amen`, 'a.yaml');
  expect(items[0][field]).toBe(value);
});

test('finds the files of a playlist, however their paths are written', async () => {
  const folder = scratch();
  const hymn = join(folder, 'my hymns', 'é.mp3'.normalize('NFD'));
  mkdirSync(join(folder, 'my hymns'));
  writeFileSync(hymn, '');
  const paths = ['my hymns\\é.mp3', 'my%20hymns/%C3%A9.mp3', pathToFileURL(hymn), `"${hymn}"`];
  writeFileSync(join(folder, 'Sunday.m3u'), ['#EXTM3U', '#EXTINF:12,Abide, with me', '', ...paths].join('\n'));
  const { title, items } = await readServiceFile(join(folder, 'Sunday.m3u'));
  expect([title, ...items.map((item) => item.title)]).toEqual(['Sunday', 'Abide, with me', ...Array(3)]);
  expect(items.map(({ track }) => track.normalize('NFD'))).toEqual(Array(4).fill(hymn));
});

test.each([
  ['a.yaml', `${YAML}    gian: 3\n`, /line 5: .*gian/],
  ['a.yaml', `${YAML}    gain: loud\n`, /line 5: gain: /],
  ['a.yaml', `${YAML}\t- kind: song\n`, /line 5: Tabs/],
  ['a.yaml', `${YAML}    file: other.mp3\n`, /line 5: .*both/],
  ['a.yaml', `${YAML}    title: Psalm 23: A song\n`, /line 5: .*quotation marks/],
  ['a.yaml', 'Dear all,', /expected a service/],
  ['a.json', '{"title": "A",\n"items": [', /line 2: /],
  ['a.json', '{"title": "A",\n"title": "B"}', /line 2: .*unique/],
  ['a.m3u8', '#EXTM3U\n#EXT-X-VERSION:3', /line 2: this is an HLS stream/],
  ['a.m3u', '#EXTM3U\n', /at least one item/],
])('names the fault in %s: %j', (name, text, message) => {
  expect(() => parseService(text, name)).toThrow(message);
});

test('any path survives YAML and JSON', () => {
  fc.assert(
    fc.property(fc.array(fc.string({ minLength: 1, unit: 'grapheme' }), { minLength: 1 }), (tracks) => {
      const service = { title: 'A', items: tracks.map((track) => ({ kind: 'prayer', track })) };
      for (const text of [stringify(service), JSON.stringify(service, null, '\t')]) {
        expect(parseService(text, 'a')).toMatchObject(service);
      }
    }),
  );
});

test('a damaged file is read or refused, and never crashes the reader', () => {
  const noise = fc.string({ unit: fc.constantFrom(...'*&!<:-[]{}"#|>?%, \n\ta1') });
  fc.assert(
    fc.property(fc.nat(YAML.length), noise, fc.constantFrom('a.yaml', 'a.m3u'), (at, text, name) => {
      try {
        parseService(YAML.slice(0, at) + text + YAML.slice(at), name);
      } catch (error) {
        expect(error).toBeInstanceOf(EvensongError);
      }
    }),
    { numRuns: 500 },
  );
});

test.each([
  ['Windows Media', '<?wpl version="1.0"?>\n<smil><body/></smil>'],
  ['XSPF', '<?xml version="1.0"?>\n<playlist version="1"/>'],
  ['iTunes', '<?xml version="1.0"?>\n<!DOCTYPE plist>\n<plist/>'],
  ['PLS', '[playlist]\nFile1=a.mp3'],
])('names a playlist of %s, and says what to do', (name, text) => {
  expect(() => parseService(text, 'Sunday')).toThrow(new RegExp(`${name}.*as M3U`));
});
