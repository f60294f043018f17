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
  return { call, library, track, database: folder.database };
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
