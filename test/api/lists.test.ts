import { expect, test } from 'vitest';
import { addService, titlesAt, twoHosts } from '../support/hosts.ts';
import { addTone } from '../support/services.ts';

test('lists are paged and searched within what the caller may play, and say when they have changed', async () => {
  const server = await twoHosts();
  const { main, youth } = server;
  const revisions = async () => (await main.api('GET', '/revisions')).body;
  for (const [host, title] of [
    [main, 'Agnus Dei'],
    [youth, 'Benedictus'],
    [server, 'Crédo'],
    [main, 'Deo gratias'],
  ]) {
    await addService(host, title, await addTone(host, title, 300, 0.2));
  }
  expect(await titlesAt(main, '/tracks?limit=2&offset=1')).toEqual(['Crédo', 'Deo gratias']);
  expect(await titlesAt(main, '/services?limit=2&offset=1')).toEqual(['Crédo', 'Agnus Dei']);
  for (const path of ['/tracks', '/services']) {
    expect(await titlesAt(main, path)).toHaveLength(3);
    expect([await titlesAt(main, `${path}?q=CRED`), await titlesAt(main, `${path}?q=bene`)]).toEqual([['Crédo'], []]);
    expect(await titlesAt(main, `${path}?q=dei+agn&limit=1`)).toEqual(['Agnus Dei']);
    expect((await main.api('GET', `${path}?limit=201`)).status).toBe(400);
  }

  await expect
    .poll(async () => (await server.api('GET', '/services')).body.every(({ state }) => state === 'ready'))
    .toBe(true);
  const before = await revisions();
  const [{ id }] = (await main.api('GET', '/tracks')).body;
  expect(await revisions()).toEqual(before);
  await main.api('PATCH', `/tracks/${id}`, { title: 'Zion' });
  expect(await revisions()).toEqual({ ...before, tracks: before.tracks + 1 });
  expect(await titlesAt(main, '/tracks?q=zion')).toEqual(['Zion']);
});
