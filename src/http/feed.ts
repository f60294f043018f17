import type { RequestListener, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { codeOf } from '../base/errors.ts';
import { type FeedParts, FeedRequests } from './feed-requests.ts';
import { acceptIcecast } from './icecast-head.ts';
import type { Endpoint } from './route.ts';

const FEED = { path: '/feed/:streamKey', access: 'anyone', consumes: '*/*' } as const;

export const FEED_ENDPOINTS: readonly Endpoint[] = [
  {
    ...FEED,
    method: 'put',
    summary: 'Publish any streamable format. The key is the secret; the answer comes at the end',
  },
  { ...FEED, method: 'post', summary: 'The same as PUT' },
];

const BAD_REQUESTS: Readonly<Record<string, string>> = {
  ERR_HTTP_REQUEST_TIMEOUT: '408 Request Timeout',
  HPE_HEADER_OVERFLOW: '431 Request Header Fields Too Large',
};

/** Puts feeds ahead of the listeners that `server` has already. */
export function serveFeeds(server: Server, parts: FeedParts): { close(): Promise<void> } {
  const feeds = new FeedRequests(parts);
  const icecast = acceptIcecast(server, parts.clock);
  const others = server.listeners('request') as RequestListener[];
  const passOn: RequestListener = (request, response) => {
    for (const listener of others) listener(request, response);
  };
  server.removeAllListeners('request');
  server.on('request', (request, response) => feeds.handle(request, response) || passOn(request, response));
  // A sender that asks first is told of a wrong key before it sends anything.
  server.on('checkContinue', (request, response) => {
    if (feeds.handle(request, response)) return;
    response.writeContinue();
    passOn(request, response);
  });
  // What node:http does by itself, except that a feed may outlast the time allowed for a request.
  server.on('clientError', (error, socket: Socket & { _httpMessage?: ServerResponse }) => {
    const code = codeOf(error) ?? '';
    if (code === 'ERR_HTTP_REQUEST_TIMEOUT' && feeds.isFeeding(socket)) return;
    const answer = `HTTP/1.1 ${BAD_REQUESTS[code] ?? '400 Bad Request'}\r\nConnection: close\r\n\r\n`;
    if (socket.writable && !socket._httpMessage?.headersSent) socket.write(answer);
    socket.destroy();
  });
  return {
    close() {
      icecast.close();
      return feeds.close();
    },
  };
}
