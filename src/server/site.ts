import type { RequestListener, Server } from 'node:http';
import { accessRoutes } from '../api/access.ts';
import { previewRoutes } from '../api/library/previews.ts';
import { trackRoutes } from '../api/library/tracks.ts';
import { wordRoutes } from '../api/library/words.ts';
import { deskRoutes } from '../api/rooms/desk.ts';
import { roomRoutes } from '../api/rooms/rooms.ts';
import { sessionRoutes } from '../api/rooms/sessions.ts';
import { roomSockets } from '../api/rooms/sockets.ts';
import { serviceRoutes } from '../api/services/services.ts';
import { inputRoutes } from '../features/inputs/routes.ts';
import { mirrorRoutes } from '../features/mirror/routes.ts';
import { podcastRoutes } from '../features/podcast/routes.ts';
import { playerRoutes } from '../features/radio/routes.ts';
import { outputRoutes } from '../features/restream/routes.ts';
import { songRoutes } from '../features/song-log/routes.ts';
import { monitoringRoutes } from '../features/status/routes.ts';
import { createApp } from '../http/app.ts';
import { openApiRoute } from '../http/openapi.ts';
import type { Parts } from '../http/parts.ts';
import { subpathOf, unwrapUrl } from '../http/request.ts';
import { Sockets } from '../http/sockets.ts';
import { acceptFeeds, FEED_ENDPOINTS } from '../ingest/icecast/accept.ts';
import { MEDIA_ENDPOINTS, MediaRoutes } from '../listen/media/routes.ts';
import { ASSET_ENDPOINT, Assets } from '../listen/pages/assets.ts';
import { pageRoutes } from '../listen/pages/routes.ts';
import { roomWordRoutes } from '../listen/words.ts';

/** Puts every route and socket on `server`. Closing the result closes the feeds and the sockets. */
export function serveSite(server: Server, parts: Parts): { close(): Promise<void> } {
  const { guard, links, log } = parts;
  const assets = new Assets();
  const routes = [
    () => pageRoutes(parts, assets),
    roomWordRoutes,
    accessRoutes,
    roomRoutes,
    sessionRoutes,
    deskRoutes,
    trackRoutes,
    previewRoutes,
    wordRoutes,
    serviceRoutes,
    inputRoutes,
    playerRoutes,
    outputRoutes,
    podcastRoutes,
    songRoutes,
    mirrorRoutes,
    monitoringRoutes,
  ].flatMap((routesOf) => routesOf(parts));
  const socketRoutes = roomSockets(parts);
  const openApi = openApiRoute(
    [...routes, ASSET_ENDPOINT, ...MEDIA_ENDPOINTS, ...FEED_ENDPOINTS, ...socketRoutes],
    links.http,
  );
  const app = createApp([...routes, openApi], guard, log);
  const media = new MediaRoutes(parts);
  const sockets = new Sockets(socketRoutes, parts);
  const feeds = acceptFeeds(server, parts);
  const subpath = subpathOf(links.http());
  const answer: RequestListener = (request, response) => {
    const linkPass = unwrapUrl(request, subpath);
    if (!media.handle(request, response, linkPass) && !assets.handle(request, response)) app(request, response);
  };
  server.on('request', (request, response) => {
    if (!feeds.handle(request, response)) answer(request, response);
  });
  // A sender that asks first is told of a wrong key before it sends anything.
  server.on('checkContinue', (request, response) => {
    if (feeds.handle(request, response)) return;
    response.writeContinue();
    answer(request, response);
  });
  server.on('upgrade', (request, socket, head) => {
    unwrapUrl(request, subpath);
    sockets.upgrade(request, socket, head);
  });
  return {
    async close() {
      await feeds.close();
      sockets.close();
    },
  };
}
