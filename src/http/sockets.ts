import { type IncomingMessage, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import type { Keyring } from '../access/keyring.ts';
import type { Cancel } from '../base/clock.ts';
import { EvensongError } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import type { Guard } from './guard.ts';
import { problemHeaders, problemOf } from './problem.ts';
import type { SocketRoute } from './route.ts';

const ROOM_PATH = /^(\/r|\/api\/rooms)\/([\w-]+)(\/[\w/]+)(?:\?(.*))?$/;
/** Finds a peer that has vanished from a socket on which nothing is being sent. */
const KEEP_ALIVE_MS = 60_000;

interface Needs {
  guard: { admit(...asked: Parameters<Guard['admit']>): unknown };
  keyring: Pick<Keyring, 'watch'>;
  log: Log;
}

/** An upgrade has no `ServerResponse`, so the answer is written to the connection by hand. */
function refuseUpgrade(stream: Duplex, error: unknown, log: Log): void {
  const problem = problemOf(error, log);
  const headers = Object.entries({ Connection: 'close', ...problemHeaders(error) }).map((pair) => pair.join(': '));
  const head = `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}\r\n${headers.join('\r\n')}\r\n\r\n`;
  stream.on('error', () => stream.destroy()).end(head + JSON.stringify(problem), () => stream.destroy());
}

/** Upgrades requests by the same rules as any route, and closes a socket once its rule no longer lets it in. */
export class Sockets {
  readonly #needs: Needs;
  readonly #routes: Map<string, { route: SocketRoute; server: WebSocketServer }>;
  /** Each open socket, with the access check that it passed. The check is run again whenever a key changes. */
  readonly #open = new Map<WebSocket, () => void>();
  readonly #stopWatching: Cancel;

  constructor(routes: readonly SocketRoute[], needs: Needs) {
    this.#needs = needs;
    this.#routes = new Map(
      routes.map((route) => {
        const server = new WebSocketServer({
          noServer: true,
          clientTracking: false,
          maxPayload: route.maxMessageBytes,
        });
        return [route.path, { route, server }];
      }),
    );
    this.#stopWatching = needs.keyring.watch(() => this.#checkAgain());
  }

  upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    try {
      const [, before, room = '', after, search] = ROOM_PATH.exec(request.url ?? '') ?? [];
      const found = this.#routes.get(`${before}/:room${after}`);
      if (!found) throw new EvensongError('not-found', 'There is no socket at this address.');
      const check = (): void => void this.#needs.guard.admit(request, found.route.access, { room });
      check();
      const onOpen = found.route.prepare(room, Object.fromEntries(new URLSearchParams(search)), request);
      found.server.handleUpgrade(request, stream, head, (socket) => {
        this.#open.set(socket, check);
        request.socket.setKeepAlive(true, KEEP_ALIVE_MS);
        // After a protocol error, ws closes the socket itself.
        socket.on('error', () => {}).on('close', () => this.#open.delete(socket));
        onOpen(socket);
      });
    } catch (error) {
      refuseUpgrade(stream, error, this.#needs.log);
    }
  }

  close(): void {
    this.#stopWatching();
    for (const socket of this.#open.keys()) socket.terminate();
    for (const { route } of this.#routes.values()) route.close?.();
  }

  #checkAgain(): void {
    for (const [socket, check] of this.#open) {
      try {
        check();
      } catch {
        socket.terminate();
      }
    }
  }
}
