import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { answers, freePort } from './ports.ts';
import type { Scope } from './scope.ts';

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
