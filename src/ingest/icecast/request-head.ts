// Icecast's source protocol is HTTP with liberties that node:http refuses. A connection's first request is put right
// here, before node:http reads it; after that the connection costs nothing extra.
import type { Server } from 'node:http';
import type { Socket } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import type { Clock } from '../../base/clock.ts';

const MAX_HEAD_BYTES = 16 << 10;
const HEAD_WITHIN_SECONDS = 60;
const BEGINNINGS = ['PUT ', 'POST ', 'SOURCE ', 'OPTIONS * ', 'GET /admin/metadata'];
const LONGEST_BEGINNING = 19;
/** The length given to a stream that declares none, since node:http would take its body to be empty. */
const ENDLESS = `Content-Length: ${Number.MAX_SAFE_INTEGER}`;
const REQUEST_LINE = /^(\w+) (?:(.*) )?(HTTP|ICE)\/(1\.[01])$/;

const escapeByte = (byte: string): string => `%${byte.charCodeAt(0).toString(16).padStart(2, '0')}`;

/** The same request in proper HTTP, or undefined if it is not from an Icecast source or an endless feed. */
function properHead(head: string): string | undefined {
  const [line = '', ...headers] = head.split(/\r?\n/);
  const [, method, given = '', , version] = REQUEST_LINE.exec(line.trimEnd()) ?? [];
  const has = (pattern: RegExp): boolean => headers.some((header) => pattern.test(header));
  const target = given.replace(/[^!-~]/g, escapeByte);
  const hasLength = has(/^(content-length|transfer-encoding):/i);
  const isFeed = /\/feed\/[^?]/.test(target);
  const isApi = /\/api\//.test(target) && !has(/^authorization: *basic /i);
  const isSound = isFeed || has(/^content-type: *(audio\/|video\/|application\/ogg)/i);
  const isSource =
    method === 'SOURCE' || (!hasLength && !isApi && (method === 'PUT' || (method === 'POST' && isSound)));
  if (!version || !(isSource || method === 'GET' || method === 'OPTIONS')) return undefined;

  // Drops headers that node:http would choke on: a radio station's name may have any characters, and libshout's offer
  // to upgrade to TLS would be taken for a WebSocket.
  const kept = headers.filter((header) => /^(?!upgrade:)[\w-]+:[\t -~]*$/i.test(header));
  const password = kept.find((header) => /^ice-password:/i.test(header))?.replace(/^.*?: */, '');
  if (password) kept.push(`Authorization: Basic ${btoa(`source:${password}`)}`);
  if (!has(/^host:/i)) kept.push('Host: localhost');
  if (isSource && !hasLength) kept.push(ENDLESS);
  // The mount point means nothing, since the key names the room.
  const start = isSource ? `PUT ${isFeed && target.startsWith('/') ? target : '/'}` : `${method} ${target}`;
  return [`${start} HTTP/${version}`, ...kept].join('\r\n');
}

/** What node:http is to read in place of a connection's first bytes; undefined until there are enough to tell. */
export function normaliseRequestHead(bytes: Buffer): Buffer | undefined {
  const start = bytes.toString('latin1', 0, LONGEST_BEGINNING);
  if (!BEGINNINGS.some((beginning) => beginning.startsWith(start) || start.startsWith(beginning))) return bytes;
  const text = bytes.toString('latin1', 0, MAX_HEAD_BYTES);
  const blank = /\r?\n\r?\n/.exec(text);
  if (!blank) return bytes.length < MAX_HEAD_BYTES ? undefined : bytes;
  const head = properHead(text.slice(0, blank.index));
  if (head === undefined) return bytes;
  return Buffer.concat([Buffer.from(`${head}\r\n\r\n`, 'latin1'), bytes.subarray(blank.index + blank[0].length)]);
}

/** Steps between `server` and its new connections. Closing the result closes those that have not yet been handed on. */
export function acceptIcecast(server: Server, clock: Clock): { close(): void } {
  const event = server instanceof TlsServer ? 'secureConnection' : 'connection';
  // The first listener is node:http's own.
  const [parse] = server.listeners(event) as [(socket: Socket) => void];
  const waiting = new Set<Socket>();
  server.off(event, parse).prependListener(event, (socket: Socket) => {
    let received: Buffer = Buffer.alloc(0);
    const destroy = (): void => void socket.destroy();
    const stopWaiting = clock.after(HEAD_WITHIN_SECONDS, destroy);
    const release = (): void => {
      stopWaiting();
      waiting.delete(socket);
    };
    const onData = (bytes: Buffer): void => {
      received = received.length > 0 ? Buffer.concat([received, bytes]) : bytes;
      const proper = normaliseRequestHead(received);
      if (!proper) return;
      release();
      socket
        .off('data', onData)
        .off('end', destroy)
        .off('error', destroy)
        .off('close', release)
        .pause()
        .unshift(proper);
      parse.call(server, socket);
      socket.resume();
    };
    waiting.add(socket);
    socket.on('data', onData).on('end', destroy).on('error', destroy).on('close', release);
  });
  return {
    close() {
      for (const socket of waiting) socket.destroy();
    },
  };
}
