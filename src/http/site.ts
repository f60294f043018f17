import type { RequestListener, Server } from 'node:http';
import { accessRoutes } from './access.ts';
import { createApp } from './app.ts';
import { ASSET_ENDPOINT, Assets } from './assets.ts';
import { deskRoutes } from './desk.ts';
import { acceptFeeds, FEED_ENDPOINTS } from './feed.ts';
import { inputRoutes } from './inputs.ts';
import { MEDIA_ENDPOINTS, MediaRoutes } from './media.ts';
import { mirrorRoutes } from './mirror.ts';
import { monitoringRoutes } from './monitoring.ts';
import { openApiRoute } from './openapi.ts';
import { outputRoutes } from './outputs.ts';
import { pageRoutes } from './pages.ts';
import type { Parts } from './parts.ts';
import { playerRoutes } from './players.ts';
import { podcastRoutes } from './podcast.ts';
import { previewRoutes } from './previews.ts';
import { subpathOf, unwrapUrl } from './request.ts';
import { roomSockets } from './room-sockets.ts';
import { roomWordRoutes } from './room-words.ts';
import { roomRoutes } from './rooms.ts';
import { serviceRoutes } from './services.ts';
import { sessionRoutes } from './sessions.ts';
import { Sockets } from './sockets.ts';
import { songRoutes } from './songs.ts';
import { trackRoutes } from './tracks.ts';
import { wordRoutes } from './words.ts';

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
