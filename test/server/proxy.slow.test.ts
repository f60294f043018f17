import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:https';
import { expect, test } from 'vitest';
import { startNginx } from '../../bench/support/nginx.ts';
import { freePort } from '../../bench/support/ports.ts';
import { useBrowser } from '../support/browser.ts';
import { runCaddy } from '../support/caddy.ts';
import { decode } from '../support/media.ts';
import { failOnErrors, press, sees } from '../support/pages.ts';
import { certificate, findProgram } from '../support/programs.ts';
import { testScope } from '../support/scope.ts';
import { serve } from '../support/server.ts';
import { levelOf } from '../support/sound.ts';

const launch = await useBrowser('--use-fake-device-for-media-stream');
const open = (url) => launch(url, { permissions: ['microphone'], ignoreHTTPSErrors: true, before: failOnErrors });

/** The manual's own recipe, with our port in it. */
function recipe(language, port) {
  const [, text] = new RegExp(`\`\`\`${language}\n([^\`]+)`).exec(readFileSync('docs/proxy.md', 'utf8'));
  return text.replace('127.0.0.1:8080', `127.0.0.1:${port}`);
}

const PROXIES = {
  nginx: (port, upstream) => startNginx(testScope(), `server { listen 443; ${recipe('nginx', upstream)} }`, { port }),
  caddy: (port, upstream) => runCaddy(recipe('caddy', upstream), `http://127.0.0.1:${port}`),
};

test.for(Object.keys(PROXIES))(
  'a host and a listener of a locked room meet behind %s, under a subpath',
  async (name, { skip }) => {
    findProgram(name, skip);
    const port = await freePort();
    const publicUrl = `http://127.0.0.1:${port}/church`;
    const server = await serve({ publicUrl });
    await PROXIES[name](port, server.port);
    await expect.poll(async () => (await fetch(`${publicUrl}/healthz`)).status).toBe(200);
    const { listenUrl, hlsUrl } = (await server.api('PATCH', '/rooms/main', { passphrase: 'amen', recording: false }))
      .body;

    const host = await open(server.studioUrl);
    await press(host, 'Go live');
    await press(host, 'Let listeners raise a hand');
    expect((await host.context().cookies()).map(({ path }) => path)).toEqual(['/church']);
    const listener = await open(`${publicUrl}/`);
    await listener.getByRole('link', { name: 'Come in and listen' }).click();
    await listener.getByLabel('passphrase').fill('amen');
    await press(listener, 'Come in');
    const media = listener.waitForResponse((response) => response.url().endsWith('.m4s') && response.ok());
    await press(listener, 'Listen');
    await Promise.all([media, sees(listener, 'The host is on'), sees(host, '1 listening')]);
    expect(listener.url()).toBe(listenUrl);
    expect(levelOf(await decode(hlsUrl, '-t', '1'))).toBeGreaterThan(-60);

    await listener.locator('summary', { hasText: 'Ask to speak' }).press('Enter');
    await press(listener, 'Raise my hand');
    await host.getByRole('button', { name: /^Invite / }).press('Enter');
    const monitor = listener.waitForEvent('websocket', (socket) => socket.url().includes('/monitor'));
    await Promise.all([
      monitor.then((socket) => socket.waitForEvent('framereceived')),
      press(listener, 'Check my microphone'),
    ]);
    await press(listener, 'Speak now');
    await sees(listener, 'You are on air');
    await host.getByText('Only the computer that runs Evensong can open this link').waitFor({ state: 'attached' });
    expect((await server.api('GET', '/reach')).body).toMatchObject({ checked: true, problems: [] });
  },
);

test('with a certificate, the studio has its microphone at any address', async ({ skip }) => {
  const { tlsCert, tlsKey } = await certificate(skip);
  await expect(serve({ tlsCert })).rejects.toThrow('Add --tls-key');
  await expect(serve({ tlsCert, tlsKey: `${tlsKey}.old` })).rejects.toThrow(/Cannot read .*ENOENT.*--tls-key/);
  await expect(serve({ tlsCert, tlsKey: tlsCert })).rejects.toThrow('PEM files that belong together');

  const { links, studioUrl, rooms } = await serve({ tlsCert, tlsKey });
  const [response] = await once(
    get(`${links.http()}/healthz`, { ca: readFileSync(tlsCert), agent: false }),
    'response',
  );
  expect(response.resume().statusCode).toBe(200);
  const host = await open(studioUrl.replace('127.0.0.1', 'church.test'));
  await press(host, 'Go live');
  await expect.poll(() => rooms.main.broadcast?.hostOn).toBe(true);
  expect(await host.context().cookies()).toMatchObject([{ secure: true, httpOnly: true }]);
});
