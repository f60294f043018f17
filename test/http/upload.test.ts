import { readdirSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generate, scratch } from '../support/media.ts';
import { serverInTest } from '../support/services.ts';

const HEAD = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.mp3"\r\n\r\n';
const FORM = 'multipart/form-data; boundary=b';

test.each([
  ['no form', 'audio/mpeg', 'sound'],
  ['no file', FORM, '--b--\r\n'],
  ['a file in another field', FORM, `${HEAD.replace('"file"', '"other"')}sound\r\n--b--\r\n`],
  ['a form that is cut short', FORM, `${HEAD}sound`],
])('%s is refused with what to send', async (_, type, body) => {
  const { url, headers } = await serverInTest();
  const response = await fetch(`${url}/api/tracks`, {
    method: 'POST',
    headers: { ...headers, 'Content-Type': type },
    body,
  });
  expect([response.status, (await response.json()).detail]).toEqual([400, expect.stringContaining('the field "file"')]);
});

test('two files are refused, so that neither is lost unnoticed', async () => {
  const server = await serverInTest();
  const hymn = new Blob([readFileSync(await generate(join(scratch(), 'a.mp3'), 'sine=440:d=1'))]);
  const form = new FormData();
  for (const name of ['a.mp3', 'b.mp3']) form.append('file', hymn, name);
  expect((await server.call('POST', '/api/tracks', form)).body.detail).toContain('more than one file');
  expect(server.library.list()).toEqual([]);
});

test.each(['the client leaves', 'the library closes'])('nothing is left of an upload when %s', async (event) => {
  const server = await serverInTest();
  const incoming = () => readdirSync(join(server.path, 'files', 'incoming'));
  const upload = request(`${server.url}/api/tracks`, {
    method: 'POST',
    headers: { ...server.headers, 'Content-Type': FORM },
  });
  upload.on('error', () => {}).write(`${HEAD}half of the sound`);
  await expect.poll(incoming).toHaveLength(1);
  if (event === 'the client leaves') upload.destroy();
  else await server.library.close();
  await expect.poll(incoming).toEqual([]);
});
