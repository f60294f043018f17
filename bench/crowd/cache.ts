// The cache that we ship, with a meter between it and the server.
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from '../../src/server/network.ts';
import { shipped, startNginx } from '../support/nginx.ts';
import type { Scope } from '../support/scope.ts';

export interface Cache {
  url: string;
  /** The address of every request that reaches the server in the next `seconds`. */
  misses(seconds: number): Promise<string[]>;
}

export async function startCache(scope: Scope, serverPort: number, port?: number): Promise<Cache> {
  let asked: string[] = [];
  const meter = createServer({ noDelay: true }, (near) => {
    near.on('data', (bytes) => asked.push(...(bytes.toString('latin1').match(/(?<=^GET )\S+/gm) ?? [])));
    pipeline(near, connect({ host: '127.0.0.1', port: serverPort, noDelay: true }), near, () => {});
  });
  scope.defer(() => meter.close());
  const config = shipped('nginx-cache.conf', { 8080: await listen(meter, '127.0.0.1', 0, '') });
  return {
    url: await startNginx(scope, config, { port }),
    async misses(seconds) {
      asked = [];
      await sleep(seconds * 1000);
      return [...asked];
    },
  };
}
