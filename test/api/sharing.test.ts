import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cookieOf, signIn } from '../support/access.ts';
import { addService, titlesAt, twoHosts } from '../support/hosts.ts';
import { generate, scratch } from '../support/media.ts';
import { serve } from '../support/server.ts';
import { addTone, song } from '../support/services.ts';

const SUNDAYS = { day: 'sunday', time: '10:00', timeZone: 'Europe/London' };

test('two rooms that upload one file each have a track of their own, over one stored file', async () => {
  const { main, youth, again } = await twoHosts();
  const first = await addTone(main, 'Hymn', 300);
  await main.api('PATCH', `/tracks/${first}`, { title: 'For the funeral' });
  await main.api('PUT', `/tracks/${first}/words`, Buffer.from('Private words'));
  const second = await addTone(youth, 'Hymn', 300);
  expect([await titlesAt(youth, '/tracks'), (await youth.api('GET', `/tracks/${second}/words`)).body.verses]).toEqual([
    ['Hymn'],
    [],
  ]);
  expect(readdirSync(join(again.data, 'files'))).toHaveLength(2);
  expect(await addTone(main, 'Hymn', 300)).toBe(first);
  expect((await youth.api('DELETE', `/tracks/${second}`)).status).toBe(204);
  expect(readdirSync(join(again.data, 'files'))).toHaveLength(2);
  expect(await titlesAt(main, '/tracks')).toEqual(['For the funeral']);
});

test('a service of the admin’s is open to no more hosts than its tracks, until their owner shares them', async () => {
  const server = await twoHosts();
  const { main, youth, api } = server;
  const [common, own] = [await addTone(server, 'Common', 300), await addTone(youth, 'Ours', 400)];
  const open = await addService(server, 'Evening', common);
  expect(await titlesAt(main, '/services')).toEqual(['Evening']);
  const episode = (await main.api('POST', '/rooms/main/podcast/episodes', { service: open.id })).body;
  const entry = (await main.api('POST', '/rooms/main/schedule', { service: open.id, weekly: SUNDAYS })).body;
  const addOwn = () => api('PUT', `/services/${open.id}`, { ...open, background: own });
  expect((await addOwn()).body.detail).toMatch(/"Ours" is private.*the schedule of the room "Evensong"/);

  await main.api('DELETE', `/rooms/main/schedule/${entry.id}`);
  expect((await addOwn()).body).toMatchObject({ shared: false, room: null });
  expect([await titlesAt(main, '/services'), await titlesAt(youth, '/services')]).toEqual([[], ['Evening']]);
  expect((await fetch(open.hlsUrl)).status).toBe(404);
  expect((await main.api('PATCH', `/rooms/main/podcast/episodes/${episode.id}`, { update: true })).status).toBe(403);

  await youth.api('PATCH', `/tracks/${own}`, { shared: true });
  expect(await titlesAt(main, '/services')).toEqual(['Evening']);
  expect((await youth.api('PATCH', `/tracks/${own}`, { shared: false })).body.detail).toContain(
    'the service "Evening"',
  );
});

test('not even the admin can put one room’s private track into another’s service', async () => {
  const { main, youth, api } = await twoHosts();
  const theirs = await addService(main, 'Theirs', await addTone(main, 'Hymn', 300));
  const items = [song(await addTone(youth, 'Ours', 400))];
  expect((await api('PUT', `/services/${theirs.id}`, { ...theirs, items })).status).toBe(409);
  expect((await api('POST', '/services?room=main', { title: 'New', items })).status).toBe(409);
});

test('a refused delete names only what the caller may see', async () => {
  const server = await twoHosts();
  const { main, youth, api } = server;
  const track = await addTone(youth, 'Ours', 400);
  await youth.api('PATCH', `/tracks/${track}`, { shared: true });
  await addService(main, 'A private grief', track);
  await main.api('PUT', '/rooms/main/session', { service: (await addService(main, 'A vigil', track)).id });
  await main.api('PATCH', '/rooms/main', { name: 'A closed group', background: track });
  await addService(youth, 'Camp', track);
  const told = JSON.stringify([
    await youth.api('DELETE', `/tracks/${track}`),
    await youth.api('GET', `/tracks/${track}/uses`),
  ]);
  expect(told).toContain('Camp');
  expect(told).not.toMatch(/grief|vigil|closed/);
  expect((await api('DELETE', `/tracks/${track}`)).body.detail).toMatch(/grief.*closed/);
});

test('a browser with two host links adds to one room', async () => {
  const { base, main, youth } = await twoHosts();
  const cookies = [cookieOf(await signIn(base, main.key)), cookieOf(await signIn(base, youth.key))];
  const headers = { Cookie: cookies.map(({ Cookie }) => Cookie).join('; ') };
  const file = new Blob([readFileSync(await generate(join(scratch(), 'a.wav'), 'sine=d=0.2'))]);
  for (const [name, query] of [
    ['First', '?room=main'],
    ['Second', ''],
  ]) {
    const form = new FormData();
    form.set('file', file, `${name}.wav`);
    await fetch(`${base}/api/tracks${query}`, { method: 'POST', headers, body: form });
    const body = JSON.stringify({ title: name, items: [{ kind: 'silence', seconds: 1 }] });
    await fetch(`${base}/api/services${query}`, { method: 'POST', headers, body });
  }
  for (const path of ['/tracks', '/services']) {
    expect([await titlesAt(main, path), await titlesAt(youth, path)]).toEqual([['First'], ['Second']]);
    expect(await (await fetch(`${base}/api${path}?room=main`, { headers })).json()).toMatchObject([{ title: 'First' }]);
    expect((await main.api('GET', `${path}?room=youth`)).status).toBe(403);
  }
});

test('deleting a service says whose schedule would go, and takes another host’s only when told to', async () => {
  const server = await twoHosts();
  const { id } = await addService(server, 'Evening', await addTone(server, 'Hymn', 300));
  await server.youth.api('POST', '/rooms/youth/schedule', { service: id, weekly: SUNDAYS });
  expect((await server.api('GET', `/services/${id}/uses`)).body).toEqual([
    { description: 'the schedule of the room "Youth"', goesWithIt: true },
  ]);
  expect((await server.api('DELETE', `/services/${id}`)).status).toBe(409);
  expect(await titlesAt(server.youth, '/rooms/youth/schedule')).toEqual(['Evening']);
  expect((await server.api('DELETE', `/services/${id}?unschedule=true`)).status).toBe(204);
});

test('a guest’s page holds no pass, and a listener’s does', async () => {
  const { base, api } = await serve({ mediaUrl: 'https://cdn.example.org' });
  const { hlsUrl } = (await api('PATCH', '/rooms/main', { passphrase: 'still waters' })).body;
  const [, pass] = /\/k\/(\w+)/.exec(hlsUrl);
  const guest = cookieOf(await signIn(base, (await api('POST', '/rooms/main/guest-link')).body.key));
  for (const page of ['', '/screen', '/embed', '/podcast.xml']) {
    const answer = await fetch(`${base}/r/main${page}`, { headers: guest });
    expect([answer.status, await answer.text()], page).toEqual([200, expect.not.stringMatching(`${pass}|data-media`)]);
    expect(await (await fetch(`${base}/k/${pass}/r/main${page}`)).text()).toContain(pass);
  }
});

test('a service that is due in a room cannot be given another room’s track', async () => {
  const server = await twoHosts();
  const service = await addService(server, 'Evening', await addTone(server, 'Common', 300, 20));
  const own = await addTone(server.youth, 'Ours', 400);
  await server.main.api('PUT', '/rooms/main/session', { service: service.id, playing: false });
  const at = new Date((server.clock.now() + 5) * 1000).toISOString();
  await server.main.api('POST', '/rooms/main/schedule', { service: service.id, at });
  server.clock.advance(2);
  expect(await server.room()).toMatchObject({ due: { title: 'Evening' }, next: null });
  expect((await server.api('PUT', `/services/${service.id}`, { ...service, background: own })).status).toBe(409);
});

test('a track can stop being shared while its own room plays it', async () => {
  const { youth } = await twoHosts();
  const track = await addTone(youth, 'Ours', 400);
  await youth.api('PUT', '/rooms/youth/session', { track, playing: false });
  await youth.api('PATCH', `/tracks/${track}`, { shared: true });
  expect((await youth.api('PATCH', `/tracks/${track}`, { shared: false })).body.shared).toBe(false);
});
