import { expect, test } from 'vitest';
import { addService } from '../../support/hosts.ts';
import { serve } from '../../support/server.ts';
import { addTone } from '../../support/services.ts';

test('a change to a service can be made conditional on the version that was read', async () => {
  const server = await serve();
  const service = await addService(server, 'First', await addTone(server, 'Hymn', 300));
  const path = `/services/${service.id}`;
  const put = (title, version) => server.api('PUT', path, { ...service, title }, version && { 'If-Match': version });
  const read = (await server.api('GET', path)).headers.get('ETag');
  await expect
    .poll(async () => (await server.api('GET', path, undefined, { 'If-None-Match': read })).body?.state)
    .toBe('ready');

  const saved = await put('Second', read);
  expect([saved.status, (await put('Third', read)).status]).toEqual([200, 412]);
  expect((await server.api('DELETE', path, undefined, { 'If-Match': read })).status).toBe(412);
  expect((await server.api('GET', path)).body.title).toBe('Second');
  // As a proxy that compresses gives it.
  expect((await put('Third', `W/${saved.headers.get('ETag').replace(/"$/, '-gzip"')}`)).status).toBe(200);
  expect([(await put('Fourth', '*')).status, (await put('Fifth')).status]).toEqual([200, 200]);
});

test('playing from the top plays the latest version, even while it compiles; a seek leaves the session as it is', async () => {
  const server = await serve();
  const service = await addService(server, 'First', await addTone(server, 'Hymn', 300, 20));
  const path = `/services/${service.id}`;
  const play = async (position) =>
    (await server.api('PUT', '/rooms/main/session', { service: service.id, position, playing: true })).body;
  await expect.poll(async () => (await server.api('GET', path)).body.state).toBe('ready');
  const { hlsUrl } = await play(0);
  expect((await play(0)).hlsUrl).toBe(hlsUrl);

  const edited = await server.api('PUT', path, {
    title: 'Second',
    items: [{ kind: 'silence', seconds: 3000, music: true }],
  });
  expect(edited.body.state).toBe('compiling');
  expect((await play(5)).session.title).toBe('First');
  expect((await play(0)).session).toMatchObject({ title: 'Second', seconds: edited.body.seconds });
});
