import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { PassThrough, type Readable } from 'node:stream';
import type { AddressRules } from '../../access/address-rules.ts';
import type { Clock } from '../../base/clock.ts';
import { EvensongError, messageOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { isSameSecret } from '../../base/secrets.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import type { Links } from '../../http/links.ts';
import { problemOf } from '../../http/problem.ts';
import { clientAddress, subpathOf } from '../../http/request.ts';
import { titleInQuery } from '../icy-titles.ts';
import type { Admit } from '../source.ts';
import { findStreamKey } from '../stream-key.ts';
import { StreamSource } from '../stream-source.ts';

const FEED_PATH = /^\/feed\/([^?]+)/;
const TITLE_PATH = '/admin/metadata?';
const TITLE_TAKEN =
  '<?xml version="1.0"?>\n<iceresponse><message>Metadata update successful</message><return>1</return></iceresponse>\n';
const NO_KEY = 'Give the stream key as the password, or send to /feed/<stream key>.';
const NO_FEED = 'Nothing is being sent with this key. Check the password, and start the stream first.';
/** How long a refused sender may go on sending. Cut off at once, it would never get to read why. */
const LINGER_SECONDS = 1;

export interface FeedNeeds {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  addresses: AddressRules;
  links: Pick<Links, 'http'>;
  rooms: { admit: Admit };
}

/** The password of Basic authentication, whatever the name; or the key, in whichever of the two it was pasted. */
function passwordOf({ headers }: IncomingMessage): string | undefined {
  const [, encoded] = /^Basic +(\S+)/i.exec(headers.authorization ?? '') ?? [];
  if (!encoded) return undefined;
  const fields = String(Buffer.from(encoded, 'base64')).split(':').reverse();
  return findStreamKey(...fields) ?? fields[0]?.trim();
}

/**
 * The request's body, as a stream that ends normally when the sender hangs up. node:http would throw away what was
 * still unread.
 */
function bodyOf(request: IncomingMessage): Readable {
  const body = request.pipe(new PassThrough());
  const finish = (): void => {
    request.unpipe(body);
    if (body.writableEnded) return;
    // In newer versions of Node, `read` gives only one of the chunks that are waiting.
    for (let chunk = request.read(); chunk !== null; chunk = request.read()) body.write(chunk);
    body.end();
  };
  request.socket.prependOnceListener('end', finish).prependOnceListener('close', finish);
  return body;
}

/** Publishers over HTTP: feeds, and Icecast sources with their titles. */
export class FeedRequests {
  readonly #needs: FeedNeeds;
  readonly #subpath: string;
  readonly #running = new Map<Socket, { streamKey: string; source: StreamSource }>();

  constructor(needs: FeedNeeds) {
    this.#needs = needs;
    this.#subpath = subpathOf(needs.links.http());
  }

  /** Whether the request is one of ours, and so is being answered. */
  handle(request: IncomingMessage, response: ServerResponse): boolean {
    const { method, url = '' } = request;
    if (method === 'OPTIONS' && url === '*') {
      // libshout asks this first, and gives up on a 404. Offered POST, it would send its titles that way.
      response.writeHead(204, { Allow: 'GET, PUT, OPTIONS', Connection: 'close' }).end();
      return true;
    }
    if (method === 'GET' ? !url.includes(TITLE_PATH) : method !== 'PUT' && method !== 'POST') return false;
    const path = url.startsWith(`${this.#subpath}/`) ? url.slice(this.#subpath.length) : url;
    const inPath = FEED_PATH.exec(path)?.[1];
    // An Icecast source may name any mount point, so every PUT outside the API is taken for one.
    const isOurs =
      method === 'GET' ? path.startsWith(TITLE_PATH) : inPath || (method === 'PUT' && !/\/api\//.test(path));
    if (!isOurs) return false;
    response.setHeader('Connection', 'close');
    void this.#answer(request, response, inPath);
    return true;
  }

  isFeeding(socket: Socket): boolean {
    return this.#running.has(socket);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#running.values()].map(({ source }) => source.close()));
  }

  async #answer(request: IncomingMessage, response: ServerResponse, inPath: string | undefined): Promise<void> {
    const { addresses, clock, log } = this.#needs;
    const { socket } = request;
    const address = clientAddress(request, addresses);
    const password = passwordOf(request);
    try {
      addresses.check('publish', address);
      if (request.method === 'GET') this.#setTitle(request, response, password);
      else await this.#play(request, response, inPath, password);
    } catch (error) {
      // A request with no key is not logged: Icecast clients first ask without a password, to learn what the server
      // wants.
      if (inPath ?? password) log.warn({ peer: address, cause: messageOf(error) }, 'refused or closed a feed');
      const problem = problemOf(error, log);
      const body = JSON.stringify(problem);
      const headers = { 'Content-Type': 'application/problem+json', 'Content-Length': Buffer.byteLength(body) };
      const challenge = problem.status === 401 && { 'WWW-Authenticate': 'Basic realm="Evensong"' };
      if (!response.headersSent) response.writeHead(problem.status, { ...headers, ...challenge }).write(body);
    }
    if (socket.destroyed) return;
    request.unpipe().resume();
    if (request.complete) {
      response.end();
      return;
    }
    const cancelHangUp = clock.after(LINGER_SECONDS, () => socket.destroy());
    socket.once('close', cancelHangUp);
  }

  async #play(request: IncomingMessage, response: ServerResponse, inPath?: string, password?: string): Promise<void> {
    // The path is preferred only if it looks like a key: an Icecast mount point may happen to begin with /feed/, and a
    // proxy may add a password of its own.
    const streamKey = findStreamKey(inPath) ?? password ?? inPath;
    if (!streamKey) throw new EvensongError('unauthorized', NO_KEY);
    const source = new StreamSource({
      ...this.#needs,
      description: `${streamKey === password ? 'Icecast' : 'HTTP'} from ${clientAddress(request, this.#needs.addresses)}`,
      admit: (admitted) => this.#needs.rooms.admit(streamKey, admitted),
    });
    source.enter();
    this.#running.set(request.socket, { streamKey, source });
    if (/100-continue/i.test(request.headers.expect ?? '')) response.writeContinue();
    // An Icecast source waits for the answer before it sends, so it is answered now. Any other sender is answered at
    // the end, because a proxy stops passing a body on once it has an answer.
    if (password === streamKey) {
      response.removeHeader('Transfer-Encoding');
      response.writeHead(200).flushHeaders();
    }
    try {
      await source.play(bodyOf(request));
    } finally {
      this.#running.delete(request.socket);
    }
    if (!response.headersSent) response.writeHead(204).flushHeaders();
  }

  #setTitle({ url = '' }: IncomingMessage, response: ServerResponse, password = ''): void {
    const feed = [...this.#running.values()].findLast(({ streamKey }) => isSameSecret(password, streamKey));
    if (!feed) throw new EvensongError('unauthorized', NO_FEED);
    const query = url.slice(url.indexOf('?') + 1);
    if (new URLSearchParams(query).get('mode') !== 'updinfo') throw new EvensongError('invalid', 'Send mode=updinfo.');
    feed.source.setTitle(titleInQuery(query));
    response.writeHead(200, { 'Content-Type': 'text/xml', 'Content-Length': TITLE_TAKEN.length }).end(TITLE_TAKEN);
  }
}
