import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';

/**
 * Opens a loopback port whose first caller is joined to `remote`. ffmpeg speaks RTMP through it, because by itself it
 * would look the name up again, past the address rules, and would accept any certificate.
 */
export async function openTunnel(remote: Socket, signal: AbortSignal): Promise<number> {
  const server = createServer({ noDelay: true }, (local) => {
    server.close();
    signal.addEventListener('abort', () => local.destroy());
    // There is no back-pressure, so that all that the other server has not taken shows in `remote.writableLength`.
    local.on('data', (bytes) => remote.write(bytes)).on('error', () => {});
    local.on('close', () => remote.end());
    if (remote.destroyed) local.destroy();
    else remote.on('close', () => local.destroySoon()).pipe(local);
  });
  await once(server.listen({ port: 0, host: '127.0.0.1', signal }), 'listening', { signal });
  return (server.address() as AddressInfo).port;
}
