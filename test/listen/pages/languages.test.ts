import { expect, test } from 'vitest';
import { serve } from '../../support/server.ts';

const BROWSER = { Accept: 'text/html,*/*;q=0.8' };

test('the language comes from the address, the chooser, the browser, then the room', async () => {
  const { api, base } = await serve();
  await api('PATCH', '/rooms/main', { language: 'sw' });
  const shown = async (query, headers) =>
    /<html (.*?)>/.exec(await (await fetch(`${base}/r/main${query}`, { headers })).text())[1];
  const browser = { 'Accept-Language': 'nl, de;q=0.5, pt-BR;q=0.8' };
  const chosen = await fetch(`${base}/r/main?lang=ko&remember=1`);
  const both = { ...browser, Cookie: chosen.headers.get('set-cookie').split(';')[0] };
  expect(await shown('?lang=ar', both)).toBe('lang="ar" dir="rtl"');
  expect(await shown('?lang=nonsense', both)).toBe('lang="ko"');
  expect(await shown('', browser)).toBe('lang="pt"');
  expect(await shown('', { 'Accept-Language': 'nl' })).toBe('lang="sw"');
  expect(await (await fetch(`${base}/studio`, { headers: both })).text()).toContain('<html lang="en">');
});

test('a browser gets a home page with the listed rooms, and a program is sent to the main room', async () => {
  const { api, base } = await serve();
  await api('POST', '/rooms', { name: 'Elders' });
  const { id } = (await api('POST', '/rooms', { name: 'Youth <b>' })).body;
  await api('PATCH', `/rooms/${id}`, { listed: true });
  const home = await (await fetch(base, { headers: BROWSER })).text();
  expect(home).toContain('Youth &#60;b&#62;');
  expect(home).not.toContain('Elders');
  expect((await fetch(base, { redirect: 'manual' })).status).toBe(302);
});

test('a mistyped address is a page for a browser, and a problem for a program', async () => {
  const { base } = await serve();
  const answer = async (path, headers) => {
    const response = await fetch(base + path, { headers });
    return [response.status, response.headers.get('content-type').split(';')[0]];
  };
  expect(await answer('/r/main/oops', BROWSER)).toEqual([404, 'text/html']);
  expect(await answer('/r/main/oops', {})).toEqual([404, 'application/problem+json']);
  expect(await answer('/api/oops', BROWSER)).toEqual([404, 'application/problem+json']);
});
