import type { Problem } from '../../src/contract/answers/problem.ts';

const UNREACHABLE = 'Evensong cannot be reached. Check your connection, and try again.';

/** The server understood the request and said no, so sending it again unchanged would not help. */
class RefusalError extends Error {}

/** Someone else has saved since the version that was sent. */
export class StaleError extends RefusalError {}

export const isRefusal = (error: unknown): boolean => error instanceof RefusalError;

/** Not signed in, too slow, or too many requests: the same request may work later. */
const PASSING_STATUSES = [401, 408, 429];

export interface Versioned<Value> {
  value: Value;
  /** The answer's `ETag`. */
  version: string | undefined;
}

function answerOf<Answer>(status: number, text: string): Answer {
  let json: unknown;
  try {
    json = text ? JSON.parse(text) : undefined;
  } catch {
    // An answer that is not JSON is the error page of a proxy in front of the server.
    throw new Error(status === 413 ? 'The file is larger than the proxy in front of Evensong allows.' : UNREACHABLE);
  }
  if (status < 400) return json as Answer;
  const message = (json as Problem | undefined)?.detail ?? UNREACHABLE;
  if (status === 412) throw new StaleError(message);
  throw status < 500 && !PASSING_STATUSES.includes(status) ? new RefusalError(message) : new Error(message);
}

/** The HTTP API, called with this browser's cookies. Paths are relative to the server's root. */
export class Api {
  readonly #root: string;

  constructor(root: string) {
    this.#root = root;
  }

  url(path: string): string {
    return new URL(path, this.#root).href;
  }

  /** A `Blob` goes as it is, and anything else as JSON. It fails with a message for the host. */
  async call<Answer = unknown>(method: string, path: string, body?: object): Promise<Answer> {
    return (await this.callVersioned<Answer>(method, path, body)).value;
  }

  /** Like `call`, with the answer's version. Given a `version` that is no longer the latest, it throws a `StaleError`. */
  async callVersioned<Answer>(
    method: string,
    path: string,
    body?: object,
    version?: string,
  ): Promise<Versioned<Answer>> {
    const headers: HeadersInit = version ? { 'If-Match': version } : {};
    const request = { method, headers, body: body instanceof Blob ? body : JSON.stringify(body) };
    const response = await fetch(this.url(path), request).catch(() => undefined);
    const text = await response?.text().catch(() => undefined);
    if (!response || text === undefined) throw new Error(UNREACHABLE);
    return { value: answerOf(response.status, text), version: response.headers.get('ETag') ?? undefined };
  }

  /** Uses `XMLHttpRequest`, because `fetch` tells nothing of an upload's progress. */
  upload<Answer>(path: string, file: File, onProgress: (share: number) => void = () => {}): Promise<Answer> {
    const form = new FormData();
    form.set('file', file);
    const request = new XMLHttpRequest();
    return new Promise((resolve, reject) => {
      request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
      request.onload = resolve;
      request.onerror = () => reject(new Error(UNREACHABLE));
      request.open('POST', this.url(path));
      request.send(form);
    }).then(() => answerOf(request.status, request.responseText));
  }

  socket(path: string): WebSocket {
    const socket = new WebSocket(this.url(path).replace(/^http/, 'ws'));
    socket.binaryType = 'arraybuffer';
    return socket;
  }
}
