// Just enough HTTP and WebSocket for a crowd. Node's own clients would cost the load's core more than the server's.
import { connect, type Socket } from 'node:net';

/** All sockets read into one buffer. Each handles its bytes at once, and copies any that it keeps. */
const READ_BUFFER = Buffer.alloc(1 << 18);
const BROWSER =
  'User-Agent: Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Chrome/120.0.0.0 Mobile Safari/537.36';
const HEADERS = `${BROWSER}\r\nAccept: */*\r\nAccept-Encoding: gzip, deflate\r\nAccept-Language: en-GB,en;q=0.9\r\n`;

/** Connections come from many addresses: once half the ports of one are taken, Linux is slow to find another. */
const ADDRESSES = 64;
let opened = 0;

function open(port: number, onBytes: (bytes: Buffer) => void): Socket {
  const callback = (length: number): boolean => {
    onBytes(READ_BUFFER.subarray(0, length));
    return true;
  };
  const localAddress = `127.0.1.${1 + (opened++ % ADDRESSES)}`;
  const onread = { buffer: READ_BUFFER, callback };
  return connect({ host: '127.0.0.1', port, localAddress, noDelay: true, onread }).on('error', () => {});
}

export interface Answer {
  /** 0 if the connection broke. */
  status: number;
  /** Empty unless it was asked for. */
  body: Buffer;
}

/** One kept-alive connection, with one request at a time. */
export class HttpConnection {
  readonly #port: number;
  #socket: Socket | undefined;
  #pending:
    | { keep: boolean; resolve(answer: Answer): void; status: number; left: number; chunks: Buffer[] }
    | undefined;

  constructor(port: number) {
    this.#port = port;
  }

  get(path: string, keep = false): Promise<Answer> {
    this.#socket ??= open(this.#port, (bytes) => this.#read(bytes)).on('close', () => this.close());
    this.#socket.write(`GET ${path} HTTP/1.1\r\nHost: 127.0.0.1:${this.#port}\r\n${HEADERS}\r\n`);
    return new Promise((resolve) => {
      this.#pending = { keep, resolve, status: 0, left: 0, chunks: [] };
    });
  }

  /** The next request opens it again. */
  close(): void {
    this.#socket?.removeAllListeners('close').destroy();
    this.#socket = undefined;
    this.#finish(0);
  }

  #read(bytes: Buffer): void {
    const pending = this.#pending;
    if (!pending) return;
    let body = bytes;
    if (pending.status === 0) {
      // On loopback, a head is never split.
      const end = bytes.indexOf('\r\n\r\n');
      const head = bytes.toString('latin1', 0, end);
      pending.status = Number(head.slice(9, 12));
      pending.left = Number(/content-length: (\d+)/i.exec(head)?.[1]);
      body = bytes.subarray(end + 4);
    }
    if (pending.keep) pending.chunks.push(Buffer.from(body));
    pending.left -= body.length;
    // Only refusals come with no length, and a failure ends the connection anyway.
    if (Number.isNaN(pending.left)) this.close();
    else if (pending.left <= 0) this.#finish(pending.status);
  }

  #finish(status: number): void {
    const pending = this.#pending;
    this.#pending = undefined;
    pending?.resolve({ status, body: Buffer.concat(pending.chunks) });
  }
}

export interface WebSocketEvents {
  onText(text: string): void;
  onClose(): void;
}

/** It sends messages of under 126 bytes, with a mask of zeros. */
export class WebSocketConnection {
  readonly #socket: Socket;
  readonly #events: WebSocketEvents;
  #unread: Buffer | undefined;
  #upgraded = false;

  constructor(port: number, path: string, events: WebSocketEvents) {
    const upgrade = 'Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13';
    const key = `Sec-WebSocket-Key: ${Buffer.alloc(16).toString('base64')}`;
    this.#events = events;
    this.#socket = open(port, (bytes) => this.#read(bytes)).on('close', events.onClose);
    this.#socket.write(`GET ${path} HTTP/1.1\r\nHost: 127.0.0.1:${port}\r\n${upgrade}\r\n${key}\r\n${HEADERS}\r\n`);
  }

  send(text: string, opcode = 1): void {
    this.#socket.write(`${String.fromCharCode(0x80 | opcode, 0x80 | text.length)}\0\0\0\0${text}`, 'latin1');
  }

  close(): void {
    this.#socket.destroy();
  }

  #read(fresh: Buffer): void {
    let bytes = this.#unread ? Buffer.concat([this.#unread, fresh]) : fresh;
    if (!this.#upgraded) {
      this.#upgraded = bytes.toString('latin1', 9, 12) === '101';
      if (!this.#upgraded) this.close();
      bytes = bytes.subarray(this.#upgraded ? bytes.indexOf('\r\n\r\n') + 4 : bytes.length);
    }
    while (bytes.length >= 2) {
      const isLong = bytes[1] === 126;
      const start = isLong ? 4 : 2;
      const end = start + (bytes.length < start ? 0 : isLong ? bytes.readUInt16BE(2) : (bytes[1] ?? 0));
      if (bytes.length < end) break;
      if (bytes[0] === 0x89) this.send('', 0xa);
      if (bytes[0] === 0x81) this.#events.onText(bytes.toString('utf8', start, end));
      bytes = bytes.subarray(end);
    }
    this.#unread = bytes.length > 0 ? Buffer.from(bytes) : undefined;
  }
}
