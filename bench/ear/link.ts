import { connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from '../../src/server/network.ts';
import type { Scope } from '../support/scope.ts';

/** One way, in milliseconds. */
export interface Network {
  delay: number;
  jitter: number;
}

function relay(from: Socket, to: Socket, network: Network): void {
  let inOrder: Promise<unknown> = Promise.resolve();
  const later = (action: () => void): void => {
    const held = sleep(network.delay + network.jitter * Math.random());
    inOrder = Promise.all([inOrder, held]).then(action);
  };
  from.setNoDelay(true);
  from.on('data', (bytes) => later(() => to.write(bytes)));
  from.on('close', () => later(() => to.destroy()));
  from.on('error', () => {});
}

/** The same loopback URL, by way of a slow link. Changing `network` later changes the link. */
export async function throughLink(scope: Scope, address: string, network: Network): Promise<URL> {
  const url = new URL(address);
  if (network.delay + network.jitter === 0) return url;
  const port = Number(url.port);
  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    relay(near, far, network);
    relay(far, near, network);
  });
  scope.defer(() => server.close());
  url.port = String(await listen(server, '127.0.0.1', 0, ''));
  return url;
}
