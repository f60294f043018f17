import { createServer, type Server } from 'node:net';
import { type SecureContext, TLSSocket } from 'node:tls';
import { type IngestOptions, RtmpConnection } from './connection.ts';

const MAX_WITHOUT_KEY = 64;

/** Takes publishers over RTMP, at `rtmp://host/live/<stream key>`. The caller makes `server` listen. */
export class RtmpIngest {
  readonly server: Server;
  readonly #connections = new Set<RtmpConnection>();

  /** With a `secureContext`, it speaks RTMPS. */
  constructor(options: IngestOptions, secureContext?: SecureContext) {
    this.server = createServer((plain) => {
      // TLS is added here and not by a TLS server, so that the limits on connections without a key also cover the
      // handshake.
      const socket = secureContext ? new TLSSocket(plain, { isServer: true, secureContext }) : plain;
      // The oldest connection without a key is closed, so that idle connections can never keep a real publisher out.
      const strangers = [...this.#connections].filter(({ publishing }) => !publishing);
      if (strangers.length >= MAX_WITHOUT_KEY) void strangers.at(-MAX_WITHOUT_KEY)?.close();
      const connection = new RtmpConnection(socket, options);
      this.#connections.add(connection);
      void connection.ended.then(() => this.#connections.delete(connection));
    });
  }

  async close(): Promise<void> {
    this.server.close();
    await Promise.all([...this.#connections].map((connection) => connection.close()));
  }
}
