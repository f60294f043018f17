import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from '../../src/server/network.ts';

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
