import { connect, createServer, type Socket } from 'node:net';
import { listen } from '../../src/server/network.ts';
import type { Scope } from '../support/scope.ts';

/** The link from an encoder to the server, on loopback. It can stall, and loses no byte when it does. */
export interface Uplink {
  url: string;
  /** Passes nothing on, either way, until `work` is done. */
  stalled(work: () => Promise<void>): Promise<void>;
}

export async function openUplink(scope: Scope, rtmpUrl: string): Promise<Uplink> {
  const url = new URL(rtmpUrl);
  const port = Number(url.port);
  const sockets = new Set<Socket>();
  function relay(from: Socket, to: Socket): void {
    sockets.add(from);
    from.setNoDelay(true).on('error', () => {});
    from.on('close', () => {
      sockets.delete(from);
      to.destroy();
    });
    from.pipe(to);
  }
  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    relay(near, far);
    relay(far, near);
  });
  scope.defer(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  url.port = String(await listen(server, '127.0.0.1', 0, ''));
  return {
    url: url.href,
    async stalled(work) {
      for (const socket of sockets) socket.cork();
      try {
        await work();
      } finally {
        for (const socket of sockets) socket.uncork();
      }
    },
  };
}
