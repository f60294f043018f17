import type { Request } from 'express';
import { renderSVG } from 'uqr';
import { z } from 'zod';
import { EvensongError } from '../base/errors.ts';
import type { RoomRecord } from '../rooms/settings.ts';
import { Assets } from './assets.ts';
import { setCookie } from './cookies.ts';
import { html } from './html.ts';
import { type Page, pageSender, rootOf } from './layout.ts';
import { listenUrl } from './links.ts';
import type { Parts } from './parts.ts';
import { statusOf } from './problem.ts';
import { addressOf } from './request.ts';
import { FORM, type Route, route } from './route.ts';

const PAGE = { method: 'get', produces: 'text/html' } as const;

const noSuchRoom: Page = {
  title: 'No such room',
  bundle: 'listen',
  body: html`<main class="page"><h1>There is no room at this link</h1>
<p>Please check the link with the person who sent it to you.</p></main>`,
};

/** A plain form, which works on any phone. It gives away nothing of the room, not even its name. */
function passphrasePage(fault = ''): Page {
  const body = html`<main class="page"><h1>Welcome</h1>
<form class="card" method="post">
<label for="passphrase">Please type the passphrase that your host gave you</label>
<input id="passphrase" name="passphrase" type="text" required maxlength="200" autocapitalize="none" spellcheck="false" aria-describedby="fault">
<p id="fault" class="warning" role="alert">${fault}</p>
<button class="enter">Come in</button>
</form></main>`;
  return { title: 'Passphrase', bundle: 'listen', body };
}

export function pageRoutes({
  rooms,
  links,
  keyring,
  addresses,
}: Pick<Parts, 'rooms' | 'links' | 'keyring' | 'addresses'>): Route[] {
  const assets = new Assets();
  const send = pageSender(assets, links);

  function roomPage(request: Request, { id, name, video }: RoomRecord, bundle: Page['bundle']): Page {
    const body = html`
<div id="app" data-room="${rootOf(request)}r/${id}/" data-name="${name}" data-link="${listenUrl(links, id)}"></div>
<noscript><main class="page"><h1 dir="auto">${name}</h1><p>Please turn on JavaScript to listen.</p></main></noscript>`;
    const head = html`
<meta property="og:title" content="${name}">
<meta property="og:image" content="${listenUrl(links, id)}/still.jpg">`;
    return { title: name, bundle, head, body, script: video && bundle === 'listen' ? 'watch' : bundle };
  }

  const roomRoutes = (path: string, bundle: Page['bundle'], summary: string): Route[] => [
    route({
      ...PAGE,
      path,
      access: 'listener',
      summary,
      refuse: (request, response) => send(request, response.status(401), passphrasePage()),
      handle({ request, response, param }) {
        const record = rooms.find(param('room'))?.record;
        send(request, response.status(record ? 200 : 404), record ? roomPage(request, record, bundle) : noSuchRoom);
      },
    }),
    route({
      ...PAGE,
      method: 'post',
      path,
      access: 'anyone',
      summary: 'Exchange the room’s passphrase for a cookie, and go on to the page',
      consumes: FORM,
      body: z.object({ passphrase: z.string().max(200) }),
      status: 303,
      async handle({ request, response, param, body }) {
        const room = rooms.get(param('room')).record.id;
        try {
          const pass = await keyring.unlock(room, body.passphrase, addressOf(request, addresses));
          if (pass) setCookie(request, response, { role: 'listener', room }, pass);
          response.redirect(303, rootOf(request) + request.url.slice(1));
        } catch (error) {
          if (!(error instanceof EvensongError)) throw error;
          send(request, response.status(statusOf(error)), passphrasePage(error.message));
        }
      },
    }),
  ];

  /** The page itself is empty, and open to all: a link's key comes after its `#`, which only the script can read. */
  const studioRoute = (name: 'studio' | 'guest', summary: string): Route =>
    route({
      ...PAGE,
      path: `/${name}`,
      access: 'anyone',
      summary,
      handle({ request, response }) {
        const body = html`<div id="app" data-root="${rootOf(request)}" data-page="${name}"></div>
<noscript><main><h1>Evensong</h1><p>Please turn on JavaScript to use this page.</p></main></noscript>`;
        send(request, response, { title: 'Evensong studio', bundle: 'studio', body, script: 'studio' });
      },
    });

  return [
    assets.route(),
    ...roomRoutes('/r/:room', 'listen', 'The listener’s page'),
    ...roomRoutes('/r/:room/screen', 'screen', 'The words, for a projector'),
    studioRoute('studio', 'The host’s page'),
    studioRoute('guest', 'The guest’s page'),
    route({
      method: 'get',
      path: '/r/:room/qr.svg',
      access: 'listener',
      summary: 'The listener link as a QR code',
      produces: 'image/svg+xml',
      handle({ response, param }) {
        const code = renderSVG(listenUrl(links, rooms.get(param('room')).record.id), { border: 3 });
        response.type('svg').set('Cache-Control', 'private, no-cache').send(code);
      },
    }),
    route({
      method: 'get',
      path: '/r/:room/still.jpg',
      access: 'listener',
      summary: 'What the room is showing, or the slate',
      produces: 'image/jpeg',
      async handle({ response, param }) {
        const jpeg = await rooms.stills.of(rooms.get(param('room')).broadcast?.stream);
        response.type('jpeg').set('Cache-Control', 'private, no-cache').send(jpeg);
      },
    }),
    route({
      ...PAGE,
      path: '/',
      access: 'anyone',
      summary: 'Go to the main room',
      status: 302,
      handle: ({ response }) => response.redirect('r/main'),
    }),
    route({
      method: 'get',
      path: '/healthz',
      access: 'anyone',
      summary: 'Whether the server is ready',
      answer: z.object({ status: z.string() }),
      handle({ response }) {
        response.set('Cache-Control', 'no-store');
        return { status: 'ok' };
      },
    }),
  ];
}
