import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EvensongError } from '../../src/base/errors.ts';
import { normaliseRequestHead } from '../../src/ingest/icecast/request-head.ts';
import { readTitle, titleInQuery, withoutTitles } from '../../src/ingest/icy-titles.ts';
import { originOf, parsePullUrl } from '../../src/ingest/pull/open.ts';
import { parsePlaylist } from '../../src/ingest/pull/playlist.ts';
import { withoutRedirects } from '../../src/ingest/pull/rtmp-rtsp.ts';

const BASE = new URL('https://radio.test/live/index.m3u8');
const bytes = (constraints?) => fc.uint8Array(constraints).map((array) => Buffer.from(array));
const mixOf = (...words) => fc.array(fc.oneof(fc.constantFrom(...words), fc.string()), { maxLength: 30, size: 'max' });

function* cut(whole, size) {
  for (let at = 0; at < whole.length; at += size) yield whole.subarray(at, at + size);
}

test('a source’s sound reaches node:http untouched, wherever its first bytes are cut', () => {
  const mount = fc.string().filter((text) => !text.includes('/feed/'));
  fc.assert(
    fc.property(mount, fc.constantFrom('\n', '\r\n'), bytes(), fc.nat(), (name, end, sound, at) => {
      const head = Buffer.from(`SOURCE ${name} ICE/1.0${end}Host: a${end}${end}`);
      expect(normaliseRequestHead(head.subarray(0, at % head.length))).toBeUndefined();
      const proper = 'PUT / HTTP/1.0\r\nHost: a\r\nContent-Length: 9007199254740991\r\n\r\n';
      expect(normaliseRequestHead(Buffer.concat([head, sound]))).toEqual(Buffer.concat([Buffer.from(proper), sound]));
    }),
  );
});

test.each([
  'GET /r/main/live.m3u8 HTT',
  'POST /api/rooms/main/end HTTP/1.1\r\nHost: a\r\n\r\n',
  'PUT /church/api/rooms/main/inputs/srt HTTP/1.1\r\nAuthorization: Bearer a\r\n\r\n',
  'POST /sign-out HTTP/1.1\r\nAuthorization: Basic YTpi\r\n\r\n',
  'PUT /feed/key HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n',
])('%j is left as it is', (text) => {
  const request = Buffer.from(text);
  expect(normaliseRequestHead(request)).toBe(request);
});

test('any title is one short line', () => {
  const charset = fc.constantFrom('', 'utf-16', 'shift_jis', 'hex', 'constructor', '__proto__');
  fc.assert(
    fc.property(
      bytes({ maxLength: 900, size: 'max' }),
      charset,
      mixOf('song=', '&', '%', '%0a', '%ff'),
      (text, name, query) => {
        for (const title of [readTitle(text, name), titleInQuery(query.join(''))])
          expect(title).toMatch(/^\P{Cc}{0,200}$/u);
      },
    ),
  );
});

test('sound and titles are told apart, however the stream is cut', async () => {
  const title = fc.constantFrom(undefined, '', "Rock 'n' roll'; live", 'Größer');
  const rounds = fc.array(fc.tuple(bytes({ minLength: 9, maxLength: 9 }), title));
  function block(text) {
    const fields = text === undefined ? '' : `StreamTitle='${text}';StreamUrl='';`;
    const padded = Buffer.alloc(1 + 16 * Math.ceil(fields.length / 16));
    padded.write(String.fromCharCode((padded.length - 1) / 16) + fields, 'latin1');
    return padded;
  }
  await fc.assert(
    fc.asyncProperty(rounds, fc.integer({ min: 1, max: 99 }), async (sent, size) => {
      const titles = [];
      const stream = cut(Buffer.concat(sent.flatMap(([sound, text]) => [sound, block(text)])), size);
      const heard = await buffer(withoutTitles(stream, 9, (text) => titles.push(text)));
      expect([heard, titles]).toEqual([
        Buffer.concat(sent.map(([sound]) => sound)),
        sent.flatMap(([, text]) => text ?? []),
      ]);
    }),
  );
});

test('a playlist is read as people save it', () => {
  const text = '\ufeff#EXTM3U\r\n#EXT-X-TARGETDURATION:6\r\n#EXT-X-MEDIA-SEQUENCE:255\r\n\r\n#EXTINF:6,\r\na.ts \r\n';
  const { segments } = parsePlaylist(`${text}#EXT-X-KEY:METHOD=AES-128,URI="/k?a,b"\n#EXTINF:6,\n../b.ts`, BASE);
  expect(
    segments.map(({ sequence, url, key }) => [sequence, url.href, key?.url.href, key?.iv.toString('hex')]),
  ).toEqual([
    [255, 'https://radio.test/live/a.ts', undefined, undefined],
    [256, 'https://radio.test/b.ts', 'https://radio.test/k?a,b', '100'.padStart(32, '0')],
  ]);
  expect(() => parsePlaylist(`${text}#EXT-X-BYTERANGE:1@0`, BASE)).toThrow('byte ranges');
  expect(() => parsePlaylist(`${text}#EXT-X-KEY:METHOD=SAMPLE-AES\nb.ts`, BASE)).toThrow('copy-protected');
});

test('any playlist is refused in words, or names only web addresses', () => {
  const tags = ['[playlist]', '#EXT-X-TARGETDURATION:2', '#EXT-X-MEDIA-SEQUENCE:-1e9', '#EXT-X-STREAM-INF:AUDIO="a"'];
  const links = ['a.ts', 'file:///a', 'crypto+http://a', '//a/b'].flatMap((link) => [
    link,
    `File1=${link}`,
    `#EXT-X-MAP:URI="${link}"`,
    `#EXT-X-KEY:METHOD=AES-128,URI="${link}"`,
    `#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",URI="${link}"`,
  ]);
  fc.assert(
    fc.property(mixOf(...tags, ...tags, ...links), (lines) => {
      try {
        const playlist = parsePlaylist(lines.join('\n'), BASE);
        const urls = playlist.segments?.flatMap(({ url, map, key }) => [url, map, key?.url]) ?? [playlist.url];
        return urls.every((url) => !url || /^https?:$/.test(url.protocol));
      } catch (error) {
        return error instanceof EvensongError;
      }
    }),
    { numRuns: 1000 },
  );
});

test('no redirect gets through to ffmpeg, however it is spelt or cut, and other answers do', async () => {
  const status = fc.constantFrom('302', '3\r01', '+302', '0302', '4294967598', '\v302', '200', '401', '551');
  const gap = fc.constantFrom(' ', '\t \r');
  await fc.assert(
    fc.asyncProperty(bytes(), gap, status, fc.integer({ min: 1, max: 20 }), async (before, space, code, size) => {
      const answer = Buffer.concat([before, Buffer.from(`RTSP/1.0${space}${code} Words\r\nCSeq: 3\r\n\r\n`)]);
      const passed = buffer(Readable.from(cut(answer, size)).pipe(withoutRedirects()));
      if (/^(200|401|551)$/.test(code)) expect(await passed).toEqual(answer);
      else await expect(passed).rejects.toThrow('leads on to another');
    }),
  );
});

test('no part of a password is taken for the host, whatever is in it', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^[a1@#/?:]{1,8}$/), (password) => {
      try {
        return originOf(parsePullUrl(`rtsp://admin:${password}@camera.test/a`)) === 'rtsp://camera.test';
      } catch (error) {
        return error.message.includes('write # as %23');
      }
    }),
    { numRuns: 500 },
  );
  expect(parsePullUrl('https://cdn.test/live_1@42/a.m3u8').pathname).toBe('/live_1@42/a.m3u8');
});
