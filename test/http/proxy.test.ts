import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { useBrowser } from '../support/browser.ts';
import { decode, scratch } from '../support/media.ts';
import { failOnErrors, press, sees } from '../support/pages.ts';
import { serve } from '../support/server.ts';
import { levelOf } from '../support/sound.ts';

const launch = await useBrowser('--use-fake-device-for-media-stream');
const open = (url) => launch(url, { permissions: ['microphone'], ignoreHTTPSErrors: true, before: failOnErrors });

function find(program, skip) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, program)).find(existsSync) ?? skip(`${program} is not installed`);
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** The manual's own recipe, with our port in it. */
function recipe(language, port) {
  const [, text] = new RegExp(`\`\`\`${language}\n([^\`]+)`).exec(readFileSync('docs/proxy.md', 'utf8'));
  return text.replace('127.0.0.1:8080', `127.0.0.1:${port}`);
}

const PROXIES = {
  nginx(folder, port, upstream) {
    const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
      (use) => `${use}_temp_path ${folder}/${use};`,
    );
    const server = `server { listen 127.0.0.1:${port}; ${recipe('nginx', upstream)} }`;
    const config = `daemon off; master_process off; pid ${folder}/pid; events {} http { access_log off; ${temporary.join('')} ${server} }`;
    return { config, args: ['-e', 'stderr', '-c', join(folder, 'config')] };
  },
  caddy(folder, port, upstream) {
    const site = recipe('caddy', upstream).replace(/^.*\{/, `http://127.0.0.1:${port} {\nbind 127.0.0.1`);
    return {
      config: `{\nadmin off\n}\n${site}`,
      args: ['run', '--adapter', 'caddyfile', '--config', join(folder, 'config')],
    };
  },
};

test.for(Object.keys(PROXIES))(
  'a host and a listener of a locked room meet behind %s, under a subpath',
  async (name, { skip }) => {
    const program = find(name, skip);
    const [folder, port] = [scratch(), await freePort()];
    const publicUrl = `http://127.0.0.1:${port}/church`;
    const server = await serve({ publicUrl });
    const { config, args } = PROXIES[name](folder, port, server.port);
    writeFileSync(join(folder, 'config'), config);
    const proxy = execa(program, args, {
      reject: false,
      killSignal: 'SIGKILL',
      env: { XDG_CONFIG_HOME: folder, XDG_DATA_HOME: folder },
    });
    onTestFinished(async () => {
      proxy.kill();
      await proxy;
    });
    await expect.poll(async () => (await fetch(`${publicUrl}/healthz`)).status).toBe(200);
    const { listenUrl, hlsUrl } = (await server.api('PATCH', '/rooms/main', { passphrase: 'amen', recording: false }))
      .body;

    const host = await open(server.studioUrl);
    await press(host, 'Go live');
    await sees(host, 'The desk');
    expect((await host.context().cookies()).map(({ path }) => path)).toEqual(['/church']);
    const listener = await open(`${publicUrl}/`);
    await listener.getByLabel('passphrase').fill('amen');
    await press(listener, 'Come in');
    const media = listener.waitForResponse((response) => response.url().endsWith('.m4s') && response.ok());
    await press(listener, 'Listen');
    await Promise.all([media, sees(listener, 'The host is on'), sees(host, '1 listening')]);
    expect(listener.url()).toBe(listenUrl);
    expect(levelOf(await decode(hlsUrl, '-t', '1'))).toBeGreaterThan(-60);
  },
);

test('with a certificate, the studio has its microphone at any address', async ({ skip }) => {
  const [tlsCert, tlsKey] = ['cert.pem', 'key.pem'].map((name) => join(scratch(), name));
  const subject = ['-subj', '/CN=church.test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  await execa(find('openssl', skip), [
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-keyout',
    tlsKey,
    '-out',
    tlsCert,
    ...subject,
  ]);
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
