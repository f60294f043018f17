// Whatever it is given, a parser gives something sound or an error for a person.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AddressRules } from '../../../src/access/address-rules.ts';
import { frameReader, SILENT_FRAME } from '../../../src/audio/aac.ts';
import { EvensongError } from '../../../src/base/errors.ts';
import { decodeText } from '../../../src/base/text/decode.ts';
import { initName, mediaName, parseName, playlistName } from '../../../src/hls/live/names.ts';
import { bearerToken, comesFromOurPage, cookieSecrets, subscriberOf, unwrapUrl } from '../../../src/http/request.ts';
import { receiveUpload } from '../../../src/http/upload.ts';
import { readTags } from '../../../src/library/tags.ts';
import { readWords } from '../../../src/library/words/read.ts';
import { readTaggedWords } from '../../../src/library/words/tags.ts';
import { fileNameOf, parseUrl } from '../../../src/net/download.ts';
import { parseService } from '../../../src/services/file/read.ts';
import { serviceSchema } from '../../../src/services/service.ts';
import { flvHeader, flvReader, flvTag } from '../../../src/video/flv.ts';
import { VideoRetimer } from '../../../src/video/video-retimer.ts';
import { generate, scratch } from '../../support/media.ts';
import { damaged, runs } from './damage.ts';

/** Both outcomes must come up, or the inputs are not reaching the parser. */
async function readsOrRefuses(inputs, count, read) {
  const seen = new Set();
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await read(input);
      seen.add('read');
    } catch (error) {
      if (!(error instanceof EvensongError)) throw error;
      seen.add('refused');
    }
  });
  await fc.assert(property, runs(count));
  expect([...seen].sort()).toEqual(['read', 'refused']);
}

function expectSound({ cues, verses }) {
  const isInOrder = ({ start, end = start }, n) => start > (cues[n - 1]?.start ?? -1) && end >= start && end < Infinity;
  expect(cues.every(isInOrder) && [...cues, ...verses].every(({ text }) => text.trim() !== '')).toBe(true);
}

const LRC = '[ti:Grace]\n[offset:+200]\n[00:01.00][00:09.50]Amazing <00:01.50>grace\n[00:05.00]\n[01:02:03]How sweet';
const WORDS = {
  LRC,
  SRT: '1\n00:00:01,000 --> 00:00:02,500\n<i>Amazing</i> {\\an8}grace\n\n2\n00:00:03,000 --> 00:00:04,000\nHow &amp; sweet\n',
  WebVTT:
    'WEBVTT\nLanguage: en\n\nNOTE a\n\nid\n00:01.000 --> 00:02.000 line:0\n<v A>Grace&#x41;<rt>b</rt>\n\n00:03.000 --> 00:04.000\nAmen',
  ChordPro:
    '{title: Grace}\n{soc: A}\n[G]Amazing [D/F#]grace\n{eoc}\n# note\n{sot}\ne|-\n{eot}\n{c: Verse 2}\nHow\n{chorus: A}',
  OpenLyrics: `<?xml version="1.0" encoding="UTF-8"?><song><properties><titles><title>A</title></titles><verseOrder>v1 c v1</verseOrder></properties><lyrics><verse name="v1" lang="en"><lines repeat="2">A<br/>b&nbsp;<chord name="G"/></lines></verse><verse name="v1" lang="de"><lines>C</lines></verse><verse name="c"><lines>D</lines></verse></lyrics></song>`,
  SongSelect:
    'Grace\n\nVerse 1\nAmazing grace\n\nChorus\nAmen\n\nCCLI Song # 22025\nA | B\n© Public Domain\nCCLI License # 1',
  'plain text': 'Verse 1:\nG    D/F#\nAmazing grâce\n\nChorus\nAmen (x2)\n\nChorus\n\n© 1779',
};
const OF_WORDS = [
  '\n\n',
  '-->',
  '-',
  '9'.repeat(400),
  '1e9',
  '[',
  ']',
  '{',
  '}',
  '<',
  '&#0;',
  '&#x110000;',
  'constructor',
];

test.each(Object.entries(WORDS))('words in %s', (_, sample) =>
  readsOrRefuses(damaged([sample], OF_WORDS), 600, (bytes) => expectSound(readWords(bytes))),
);

test('text, in any encoding that is named or none', () => {
  const samples = ['utf8', 'utf16le', 'latin1'].map((encoding) => Buffer.from('Grâce à Dieu\r\nAmen, père', encoding));
  const names = fc.constantFrom(
    undefined,
    undefined,
    'utf-8',
    'utf-16be',
    'utf-32',
    'cp1251',
    'shift_jis',
    'utf-7',
    'hex',
    '__proto__',
    'constructor',
    '_sbcs',
    '_dbcs',
    '_internal',
  );
  return readsOrRefuses(fc.tuple(damaged(samples), names), 1500, ([bytes, encoding]) =>
    expect(decodeText(bytes, encoding)).not.toMatch(/[\r\0]/),
  );
});

test.each([
  [
    'a.yaml',
    'title: A\nbackground: null\nitems:\n  - &a {kind: song, track: a.mp3, trim: {start: 1}}\n  - *a\n  - kind: silence\n    seconds: 3\n',
  ],
  ['a.json', '{"title": "A", "items": [{"kind": "prayer", "track": "a.mp3", "gain": -3}]}'],
  ['a.m3u', '#EXTM3U\n#PLAYLIST:A\n#EXTINF:3,B\n"C:\\a.mp3"\nfile:///b.mp3\n'],
])('a service in %s', (name, sample) => {
  const words = ['*a', '&a ', '<<: ', '!!binary ', '!!set ', '? ', '.inf', '.nan', '---\n', '__proto__', '[', '{', '~'];
  return readsOrRefuses(damaged([sample], words), 400, (bytes) => {
    const service = parseService(decodeText(bytes), name);
    expect(serviceSchema.parse(service)).toEqual(service);
  });
});

test.each(['mp3', 'flac', 'ogg', 'ipod', 'wav'])(
  'tags in a %s file never stand in the way of its sound',
  async (format) => {
    const path = join(scratch(), 'track');
    await generate(
      path,
      'anullsrc=r=8000:cl=mono:d=0.02',
      '-metadata',
      'title=A',
      '-metadata',
      `lyrics=${LRC}`,
      '-f',
      format,
    );
    const whole = readFileSync(path);
    expect((await readTags(path, 'name.x')).title).toBe('A');
    const property = fc.asyncProperty(damaged([whole]), async (bytes) => {
      writeFileSync(path, bytes);
      expect((await readTags(path, 'name.x')).title).toMatch(/^[^\p{Cc}\p{Cs}]{1,200}$/u);
      expectSound((await readTaggedWords(path)) ?? { cues: [], verses: [] });
    });
    await fc.assert(property, runs(100));
  },
);

test('ADTS gives only whole frames, in order, or says that it is not ADTS', () => {
  const property = fc.property(damaged([Buffer.concat(Array(8).fill(SILENT_FRAME))]), (bytes) => {
    let frames = [];
    try {
      frames = frameReader()(bytes);
    } catch (error) {
      return error.message === 'Expected an ADTS frame header';
    }
    const joined = Buffer.concat(frames);
    return frames.every((frame) => frame.length >= 7) && joined.equals(bytes.subarray(0, joined.length));
  });
  fc.assert(property, runs(1000));
});

const PICTURES = ['1700000000014d', '17010000000000000165', '27010000000000000141', '906876633101', '916176303100'].map(
  (hex) => Buffer.from(hex, 'hex'),
);

test('a publisher’s pictures, however they are stamped, reach ffmpeg as FLV with rising times', () => {
  const packet = fc.record({ body: damaged(PICTURES), time: fc.nat(2 ** 32 - 1).map((ms) => ms / 1000) });
  const property = fc.property(fc.array(packet, { maxLength: 20 }), (packets) => {
    const feed = new VideoRetimer();
    const released = packets.flatMap((each, index) => {
      feed.push(each, index);
      return feed.release(index).packets;
    });
    expect(released.every(({ time }, n) => time > (released[n - 1]?.time ?? 0))).toBe(true);
    const frames = [];
    flvReader((frame) => frames.push(frame))(Buffer.concat([flvHeader(), ...released.map(flvTag)]));
    expect(frames).toHaveLength(released.filter(({ body }) => body.length > 5).length);
  });
  fc.assert(property, runs(300));
});

test('FLV from an ffmpeg that dies in mid-write gives the whole frames before that', () => {
  const tags = Array.from({ length: 5 }, (_, n) => flvTag({ time: n / 30, body: PICTURES[1] }));
  const stream = Buffer.concat([flvHeader(), ...tags]);
  const property = fc.property(fc.nat(stream.length), fc.integer({ min: 1, max: 30 }), (end, step) => {
    const slots = [];
    const read = flvReader(({ slot, data }) => slots.push(data.equals(PICTURES[1].subarray(5)) && slot));
    for (let at = 0; at < end; at += step) read(stream.subarray(at, Math.min(end, at + step)));
    const whole = Math.floor((end - flvHeader().length) / tags[0].length);
    return slots.length >= whole && slots.every((slot, n) => slot === n);
  });
  fc.assert(property, runs(300));
});

test('a live name is understood as one that we could have made, or not at all', () => {
  const names = [playlistName('audio', 'ab12'), initName('low', 'ab12'), mediaName('audio', 'ab12', 1234, 3)];
  const property = fc.property(damaged(names, ['../', '.', '-', '0', '9'.repeat(20), '1e3']), (bytes) => {
    const file = parseName(String(bytes));
    if (!file) return;
    const write = { playlist: playlistName, init: initName, media: mediaName }[file.type];
    const name = write(file.subject, file.streamId, file.sequence, file.part);
    expect([parseName(name), /^[\w.-]+$/.test(name), name.includes('..')]).toEqual([file, true, false]);
  });
  fc.assert(property, runs(1000));
});

test('the address of an import', () =>
  readsOrRefuses(
    damaged(['https://u:p@example.org:8/a%20b.mp3?k=1', 'http://[::1]/'], ['%', '%ff', '\\']),
    500,
    (bytes) => {
      const url = parseUrl(String(bytes));
      expect([/^https?:$/.test(url.protocol), fileNameOf(url).length > 0]).toEqual([true, true]);
    },
  ));

test('the headers that say who is calling', () => {
  const header = (...samples) => damaged(samples, ['%', ':', '::', ',', '0x']).map((bytes) => bytes.toString('latin1'));
  const headers = fc.record({
    cookie: header('a=b; evensong-main=abc'),
    authorization: header('Bearer abc'),
    origin: header('https://example.org'),
    'x-forwarded-for': header('10.0.0.1, 192.0.2.1', '2001:db8::1%eth0', '::ffff:192.0.2.1'),
  });
  const property = fc.property(headers, header(`/sub/k/${'a'.repeat(32)}/r/main`), (given, url) => {
    const request = { url, headers: { ...given }, socket: { remoteAddress: '127.0.0.1' } };
    unwrapUrl(request, '/sub');
    expect(url.endsWith(request.url)).toBe(true);
    expect(cookieSecrets(request).join('')).toMatch(/^\w*$/);
    expect(given.authorization.endsWith(bearerToken(request) ?? '')).toBe(true);
    expect(subscriberOf(request, new AddressRules({}))).toMatch(/^\d+(\.\d+){3,7}$/);
    expect(comesFromOurPage(request, 'https://ours.example')).toBe(false);
  });
  fc.assert(property, runs(500));
});

test('an upload’s form', () => {
  const part = (name) =>
    `--x\r\nContent-Disposition: form-data; name="${name}"; filename*=utf-8''a%20b.mp3\r\n\r\nsound\r\n`;
  return readsOrRefuses(damaged([`${part('other')}${part('file')}--x--\r\n`], ['\r\n--x', '"', ';']), 500, (bytes) => {
    const request = Object.assign(Readable.from([bytes]), {
      headers: { 'content-type': 'multipart/form-data; boundary=x' },
    });
    return receiveUpload(request, (_name, content) => buffer(content));
  });
});
