import { once } from 'node:events';
import { createReadStream, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { wordRoutes } from '../../../src/api/library/words.ts';
import { createApp } from '../../../src/http/app.ts';
import { Library } from '../../../src/library/library.ts';
import { TrackWords } from '../../../src/library/words/track-words.ts';
import { openDataFolder } from '../../../src/store/folder.ts';
import { adminAccess } from '../../support/access.ts';
import { ffmpeg, generate, quietLog, scratch } from '../../support/media.ts';

const TAGGED = { cues: [], verses: [{ text: 'From the tag' }] };

/** Serves the words of one track. */
async function serve(lyrics = 'From the tag') {
  const folder = openDataFolder(scratch());
  const library = new Library({ folder, ffmpeg, log: quietLog });
  const file = await generate(join(scratch(), 'hymn.flac'), 'sine=440:d=1', '-metadata', `lyrics=${lyrics}`);
  const track = await library.import('hymn.flac', createReadStream(file));
  const app = createApp(
    wordRoutes({ words: new TrackWords(folder.database, library) }),
    adminAccess(folder, 'secret').guard,
    quietLog,
  );
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(async () => {
    server.close().closeAllConnections();
    await library.close();
    folder.database.close();
  });
  async function call(method, path = '', body = undefined, headers = {}) {
    const url = `http://127.0.0.1:${server.address().port}/api/tracks/${track.id}/words${path}`;
    const response = await fetch(url, { method, body, headers: { authorization: 'Bearer secret', ...headers } });
    return { status: response.status, body: response.status === 204 ? undefined : await response.json() };
  }
  const version = async (path = '') => {
    const url = `http://127.0.0.1:${server.address().port}/api/tracks/${track.id}/words${path}`;
    return { 'if-match': (await fetch(url, { headers: { authorization: 'Bearer secret' } })).headers.get('etag') };
  };
  return { call, version, library, track, database: folder.database };
}

test('an upload stands in for the tags until it is deleted', async () => {
  const { call } = await serve();
  expect((await call('GET')).body).toEqual(TAGGED);
  const uploaded = { status: 200, body: { cues: [{ start: 1.5, text: 'Бог' }], verses: [], language: 'ru' } };
  const file = Buffer.from('[00:01.50]\xc1\xee\xe3', 'latin1');
  const json = { 'content-type': 'application/json' };
  expect(await call('PUT', '?language=RU&encoding=windows-1251', file, json)).toEqual(uploaded);
  expect(await call('GET')).toEqual(uploaded);
  expect((await call('DELETE')).status).toBe(204);
  expect((await call('GET')).body).toEqual(TAGGED);
});

test('the track’s file is read only once', async () => {
  const { call, library, track } = await serve();
  await call('GET');
  rmSync(library.pathOf(track));
  expect((await call('GET')).body).toEqual(TAGGED);
});

test('a translation needs words, and outlasts a correction to them', async () => {
  const { call } = await serve('');
  expect((await call('GET')).body).toEqual({ cues: [], verses: [] });
  expect((await call('PUT', '/translation', '[00:01]שלום')).status).toBe(409);
  await call('PUT', '', '[00:01]Peas');
  await call('PUT', '/translation?language=he', '[00:01]שלום');
  expect((await call('PUT', '', '[00:01]Peace')).body).toMatchObject({
    cues: [{ text: 'Peace', translation: 'שלום' }],
    translationLanguage: 'he',
  });
  expect((await call('GET', '/translation')).body.cues).toEqual([{ start: 1, text: 'שלום' }]);
  await call('DELETE', '/translation');
  expect((await call('GET')).body).toEqual({ cues: [{ start: 1, text: 'Peace' }], verses: [] });
});

test('a refusal names its cause and changes nothing', async () => {
  const { call } = await serve();
  const before = await call('PUT', '', 'Amen');
  const form = new FormData();
  form.set('file', new Blob(['Holy']));
  for (const [path, body, status, detail] of [
    ['', '[00:01]Holy\n[00:0x]Lord', 422, /^Line 2 /],
    ['', undefined, 422, /no words/],
    ['', Buffer.alloc(1_048_577, 'a\n'), 413, /more than 1048576 bytes/],
    ['', form, 400, /not in a form/],
    ['?language=Hebrew', 'Holy', 400, /^language: /],
    ['?encoding=morse', 'Holy', 400, /not a known encoding/],
    ['/translation', 'a\n\nb', 422, /verses: 2.*verses: 1/],
  ]) {
    expect(await call('PUT', path, body)).toMatchObject({ status, body: { detail: expect.stringMatching(detail) } });
  }
  expect(await call('GET')).toEqual(before);
});

test('words go with their track, and only the admin reaches them', async () => {
  const { call, library, track, database } = await serve();
  await call('PUT', '/translation', 'Amen');
  expect(database.all('SELECT * FROM words')).toHaveLength(2);
  library.delete(track.id);
  expect(database.all('SELECT * FROM words')).toEqual([]);
  for (const path of ['', '/translation']) {
    for (const method of ['GET', 'PUT', 'DELETE']) {
      expect((await call(method, path)).status).toBe(404);
      expect((await call(method, path, undefined, { authorization: '' })).status).toBe(401);
    }
  }
});

test.each(['', '/translation'])('of the changes to one version of words%s, exactly one is made', async (path) => {
  const { call, version } = await serve();
  const opened = await version(path);
  const texts = ['One', 'Two', 'Three', 'Four'];
  const statuses = await Promise.all(texts.map(async (text) => (await call('PUT', path, text, opened)).status));
  expect(statuses.toSorted()).toEqual([200, 412, 412, 412]);
  expect((await call('DELETE', path, undefined, opened)).status).toBe(412);
  expect((await call('GET', path)).body.verses).toEqual([{ text: texts[statuses.indexOf(200)] }]);
  expect((await call('DELETE', path, undefined, await version(path))).status).toBe(204);
});

test('words that were opened before a translation came cannot be saved over it', async () => {
  const { call, version } = await serve();
  const opened = await version();
  await call('PUT', '/translation', 'Aus dem Tag');
  expect((await call('PUT', '?format=editor', 'Amen', opened)).status).toBe(412);
});

test('an edit keeps a separate translation separate, and under the right verses', async () => {
  const { call } = await serve();
  await call('PUT', '?language=en', 'One\n\nTwo');
  await call('PUT', '/translation?language=de', 'Eins\n\nZwei');
  const { body } = await call('PUT', '?format=editor', 'Nought\n\nOne\n= Eins\n\nTwo\n= Zwo');
  expect(body).toEqual({
    cues: [],
    verses: [{ text: 'Nought' }, { text: 'One', translation: 'Eins' }, { text: 'Two', translation: 'Zwo' }],
    language: 'en',
    translationLanguage: 'de',
  });
  expect((await call('GET', '/translation')).body.verses.map(({ text }) => text)).toEqual(['', 'Eins', 'Zwo']);
  await call('PUT', '?format=json', JSON.stringify({ cues: [], verses: [{ text: 'One' }] }));
  expect((await call('GET', '/translation')).body.verses).toEqual([]);
  expect((await call('PUT', '?format=json', JSON.stringify(body))).body).toEqual(body);
});

test('words in the API’s own form are checked', async () => {
  const { call } = await serve();
  const cue = (start) => ({ start, text: 'Amen' });
  for (const [words, status] of [
    [{ cues: [cue(2), cue(1)], verses: [] }, 400],
    [{ cues: [cue(1)], verses: [{ text: 'Amen' }] }, 400],
    [{ cues: [], verses: [{ text: ' ' }] }, 400],
    [{ cues: [], verses: [] }, 422],
    [{ cues: [], verses: [{ text: 'a'.repeat(300_001) }] }, 413],
  ]) {
    expect((await call('PUT', '?format=json', JSON.stringify(words))).status).toBe(status);
  }
  expect((await call('PUT', '?format=json', 'Amen')).status).toBe(400);
  expect((await call('GET')).body).toEqual(TAGGED);
});

test('an edit leaves a translation its credits, and its times while it reads the same', async () => {
  const { call } = await serve();
  await call('PUT', '', 'One\n\nTwo');
  await call('PUT', '/translation', '[ti:Lied]\n[00:01.00]Eins\n[00:05.00]Zwei');
  const before = (await call('GET', '/translation')).body;
  const edit = (translation) =>
    call(
      'PUT',
      '?format=json',
      JSON.stringify({
        cues: [],
        verses: [
          { text: 'First', translation },
          { text: 'Two', translation: 'Zwei' },
        ],
      }),
    );
  await edit('Eins');
  expect((await call('GET', '/translation')).body).toEqual(before);
  await edit('Erstens');
  expect((await call('GET', '/translation')).body).toMatchObject({
    title: 'Lied',
    verses: [{ text: 'Erstens' }, { text: 'Zwei' }],
  });
});
