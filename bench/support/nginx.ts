import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from '../../src/cli/network.ts';
import type { Scope } from './scope.ts';

export async function freePort(): Promise<number> {
  const server = createServer();
  const port = await listen(server, '127.0.0.1', 0, '');
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Resolves once anything answers at this address, or with `status` only that. */
export async function answers(url: string, status?: number): Promise<void> {
  for (let tries = 0; tries < 600; tries++) {
    const response = await fetch(url).catch(() => undefined);
    if (response && response.status === (status ?? response.status)) return;
    await sleep(100);
  }
  throw new Error(`${url} did not answer.`);
}

/** One of the configurations that we ship, with the ports that it names moved to these. */
export function shipped(name: string, ports: Record<number, number | string>): string {
  const text = readFileSync(new URL(`../../deploy/${name}`, import.meta.url), 'utf8');
  return text.replace(/(?<=127\.0\.0\.1:)\d+/g, (port) => String(ports[Number(port)]));
}

/** Runs one nginx worker on what goes in an http block, in plain HTTP on loopback. Returns its address. */
export async function startNginx(
  scope: Scope,
  block: string,
  { wrap = [], port }: { wrap?: string[]; port?: number } = {},
): Promise<string> {
  const folder = scope.folder();
  const address = `127.0.0.1:${port ?? (await freePort())}`;
  const local = block
    .replace(/listen 443.*?;/, `listen ${address} backlog=4096;`)
    .replace(/ssl_certificate.*;/g, '')
    .replaceAll('/var/cache/nginx', folder);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (use) => `${use}_temp_path ${folder}/${use};`,
  );
  const head = `daemon off; master_process off; pid ${folder}/pid; events { worker_connections 8000; }`;
  writeFileSync(join(folder, 'config'), `${head} http { access_log off; ${temporary.join(' ')}\n${local}\n}`);
  const [file = '', ...args] = [...wrap, 'nginx', '-e', join(folder, 'errors'), '-c', join(folder, 'config')];
  scope.start(file, args, { env: { PATH: `${process.env.PATH}:/usr/sbin` } });
  await answers(`http://${address}/`);
  return `http://${address}`;
}
