import type { RequestListener } from 'node:http';
import { roomSockets } from '../api/rooms/sockets.ts';
import { API_ROUTES } from '../api/routes.ts';
import type { Feature } from '../features/feature.ts';
import { createApp } from '../http/app.ts';
import { openApiRoute } from '../http/openapi.ts';
import { subpathOf, unwrapUrl } from '../http/request.ts';
import { Sockets } from '../http/sockets.ts';
import { acceptFeeds, FEED_ENDPOINTS } from '../ingest/icecast/accept.ts';
import { MEDIA_ENDPOINTS, MediaRoutes } from '../listen/media/routes.ts';
import { ASSET_ENDPOINT, Assets } from '../listen/pages/assets.ts';
import { buildPages } from '../listen/pages/routes.ts';
import { roomWordRoutes } from '../listen/word-routes.ts';
import type { Core } from './core.ts';

/** Puts every route and socket on the web server. Closing the result closes the feeds and the sockets. */
export function serveSite(core: Core, features: readonly Feature[]): { close(): Promise<void> } {
  const { http: server, guard, links, log } = core;
  const assets = new Assets();
  const { routes: pageRoutes, notFound } = buildPages(core, assets);
  const routes = [
    ...pageRoutes,
    ...roomWordRoutes(core),
    ...API_ROUTES.flatMap((routesOf) => routesOf(core)),
    ...features.flatMap((feature) => feature.routes),
  ];
  const socketRoutes = [...roomSockets(core), ...features.flatMap((feature) => feature.sockets ?? [])];
  const openApi = openApiRoute(
    [...routes, ASSET_ENDPOINT, ...MEDIA_ENDPOINTS, ...FEED_ENDPOINTS, ...socketRoutes],
    links.http,
  );
  const app = createApp([...routes, openApi], guard, log, notFound);
  const media = new MediaRoutes(core);
  const sockets = new Sockets(socketRoutes, core);
  const feeds = acceptFeeds(server, core);
  const subpath = subpathOf(links.http());
  const answer: RequestListener = (request, response) => {
    const linkPass = unwrapUrl(request, subpath);
    if (!media.handle(request, response, linkPass) && !assets.handle(request, response)) app(request, response);
  };
  server.on('request', (request, response) => {
    if (!feeds.handle(request, response)) answer(request, response);
  });
  // With `Expect: 100-continue`, a feed's key is checked first, so that a sender with a wrong one is told before it
  // sends.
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
      await media.close();
    },
  };
}
