import { once } from 'node:events';
import { type AddressInfo, connect, createServer, isIP, type Socket } from 'node:net';
import { type Duplex, PassThrough } from 'node:stream';
import { connect as connectSecurely } from 'node:tls';
import { bareHost, checkedLookup, portOf } from '../../net/download.ts';
import type { PullContext } from './origin.ts';

/** More than one, because an RTMP client connects again to answer a demand for a password. */
const MAX_CONNECTIONS = 4;

export interface LoopbackProxy {
  /** The same address, leading through the proxy and without TLS. */
  url: URL;
  /** Why the origin could not be reached, if it could not. */
  fault?: Error;
}

/**
 * A port on loopback that leads to one checked address. ffmpeg is told only of this, since by itself it would look the
 * name up again and take any certificate. What the origin sends on each connection passes through a `filter`.
 */
export async function openLoopbackProxy(
  url: URL,
  { rules, signal }: PullContext,
  filter: () => Duplex = () => new PassThrough(),
): Promise<LoopbackProxy> {
  const host = bareHost(url);
  const target = { host, port: portOf(url), lookup: await checkedLookup(url, rules) };
  const secure = url.protocol.endsWith('s:');
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (inner) => {
    const outer = secure ? connectSecurely({ ...target, servername: isIP(host) ? undefined : host }) : connect(target);
    for (const socket of [inner, outer]) sockets.add(socket.on('close', () => sockets.delete(socket)));
    inner.on('error', () => outer.destroy());
    const fail = (error: Error): void => {
      proxy.fault = error;
      inner.destroy();
      outer.destroy();
    };
    inner.pipe(outer.setNoDelay(true).on('error', fail)).pipe(filter().on('error', fail)).pipe(inner);
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const proxy: LoopbackProxy = { url: new URL(url.href.replace(/^(\w+?)s?:/, '$1:')) };
  proxy.url.host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const close = (): void => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  if (signal.aborted) close();
  signal.throwIfAborted();
  signal.addEventListener('abort', close);
  return proxy;
}
