import type { Server, Socket } from 'node:net';

/**
 * Counts the bytes that a server sends. It reads the sockets' own counters on demand, so it adds no work to sending.
 */
export class TrafficCounter {
  readonly #open = new Set<Socket>();
  #sentByClosed = 0;

  constructor(server: Server) {
    server.on('connection', (socket) => {
      this.#open.add(socket);
      socket.once('close', () => {
        this.#open.delete(socket);
        this.#sentByClosed += socket.bytesWritten;
      });
    });
  }

  sentBytes(): number {
    let sent = this.#sentByClosed;
    for (const socket of this.#open) sent += socket.bytesWritten;
    return sent;
  }
}
