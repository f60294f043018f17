import type { Request, Response } from 'express';
import { renderSVG } from 'uqr';
import type { Rooms } from '../rooms/rooms.ts';
import { Assets } from './assets.ts';
import { type Html, html } from './html.ts';
import { type Links, listenUrl } from './links.ts';
import { param, type Route } from './route.ts';

/** `ws:` is spelled out for older Safari, whose `'self'` leaves sockets out. */
const CONTENT_POLICY =
  "default-src 'self'; media-src 'self' blob:; worker-src blob:; connect-src 'self' ws: wss:; base-uri 'none'";

interface Page {
  title: string;
  /** Its script and its style sheet have this name. */
  bundle: 'listen' | 'screen';
  body(asset: (name: string) => string): Html;
}

export function pageRoutes(rooms: Rooms, links: Links): Route[] {
  const assets = new Assets();

  /** Every URL in a page is relative, so it works at whatever address or subpath it was opened. */
  const rootOf = (request: Request): string => '../'.repeat(request.path.split('/').length - 2);

  function send(request: Request, response: Response, { title, bundle, body }: Page): void {
    const asset = (name: string): string => rootOf(request) + assets.pathOf(name);
    const page = html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title}</title>
<link rel="icon" href="${asset('icon.svg')}">
<link rel="stylesheet" href="${asset(`${bundle}.css`)}">
</head>
<body>${body(asset)}</body>
</html>`;
    response.set({ 'Content-Security-Policy': CONTENT_POLICY, 'Cache-Control': 'no-cache' }).send(page.text);
  }

  const roomPage = (path: string, bundle: Page['bundle']): Route => ({
    method: 'get',
    path,
    access: 'anyone',
    handle(request, response) {
      const record = rooms.find(param(request, 'room'))?.record;
      if (!record) {
        const body = html`<main class="page"><h1>There is no room at this link</h1>
<p>Please check the link with the person who sent it to you.</p></main>`;
        send(request, response.status(404), { title: 'No such room', bundle: 'listen', body: () => body });
        return;
      }
      const { id, name } = record;
      const body = (asset: (name: string) => string): Html => html`
<div id="app" data-room="${rootOf(request)}r/${id}/" data-name="${name}" data-link="${listenUrl(links, id)}"></div>
<noscript><main class="page"><h1 dir="auto">${name}</h1><p>Please turn on JavaScript to listen.</p></main></noscript>
<script src="${asset(`${bundle}.js`)}"></script>`;
      send(request, response, { title: name, bundle, body });
    },
  });

  return [
    assets.route(),
    roomPage('/r/:room', 'listen'),
    roomPage('/r/:room/screen', 'screen'),
    {
      method: 'get',
      path: '/r/:room/qr.svg',
      access: 'anyone',
      handle(request, response) {
        const link = listenUrl(links, rooms.get(param(request, 'room')).record.id);
        response
          .type('svg')
          .set('Cache-Control', 'no-cache')
          .send(renderSVG(link, { border: 3 }));
      },
    },
    { method: 'get', path: '/', access: 'anyone', handle: (_request, response) => response.redirect('r/main') },
    {
      method: 'get',
      path: '/healthz',
      access: 'anyone',
      handle: (_request, response) => void response.set('Cache-Control', 'no-store').json({ status: 'ok' }),
    },
  ];
}
