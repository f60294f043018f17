import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { codeOf } from '../../base/errors.ts';
import type { Endpoint } from '../../http/route.ts';
import { acceptIcecast } from './request-head.ts';
import { type FeedNeeds, FeedRequests } from './requests.ts';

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

export interface Feeds {
  /** Returns false if the request is for anything else. It takes the address as it came, subpath and all. */
  handle(request: IncomingMessage, response: ServerResponse): boolean;
  close(): Promise<void>;
}

/** Makes `server` accept what node:http alone would refuse: Icecast's protocol, and requests that never end. */
export function acceptFeeds(server: Server, needs: FeedNeeds): Feeds {
  const feeds = new FeedRequests(needs);
  const icecast = acceptIcecast(server, needs.clock);
  // What node:http does by itself, except that a feed may outlast the time allowed for a request.
  server.on('clientError', (error, socket: Socket & { _httpMessage?: ServerResponse }) => {
    const code = codeOf(error) ?? '';
    if (code === 'ERR_HTTP_REQUEST_TIMEOUT' && feeds.isFeeding(socket)) return;
    const answer = `HTTP/1.1 ${BAD_REQUESTS[code] ?? '400 Bad Request'}\r\nConnection: close\r\n\r\n`;
    if (socket.writable && !socket._httpMessage?.headersSent) socket.write(answer);
    socket.destroy();
  });
  return {
    handle: (request, response) => feeds.handle(request, response),
    close() {
      icecast.close();
      return feeds.close();
    },
  };
}
