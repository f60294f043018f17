import { renderSVG } from 'uqr';
import { z } from 'zod';
import type { AddressRules } from '../../access/address-rules.ts';
import type { Keyring } from '../../access/keyring.ts';
import { EvensongError } from '../../base/errors.ts';
import { html } from '../../base/text/html.ts';
import type { NotFound } from '../../http/app.ts';
import { setCookie } from '../../http/cookies.ts';
import type { Guard } from '../../http/guard.ts';
import { type Links, listenUrl, mediaUrl } from '../../http/links.ts';
import { retryHeader, statusOf } from '../../http/problem.ts';
import { subscriberOf } from '../../http/request.ts';
import { type Call, FORM, type Request, type Response, type Route, route } from '../../http/route.ts';
import type { RoomRecord } from '../../rooms/room-record.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { ListenerCaps } from '../caps/listener-caps.ts';
import type { Assets } from './assets.ts';
import { type Page, pageSender, rootOf } from './layout.ts';
import {
  homePage,
  type NoticePage,
  noSuchPage,
  noSuchRoom,
  passphraseForm,
  passphraseLink,
  type Reader,
  refusalOf,
} from './notices.ts';
import { languageFor, loadWordings, parametersOf } from './wording.ts';

const PAGE = { method: 'get', produces: 'text/html' } as const;

const embedQuery = z.object({ picture: z.string().optional().describe('1 shows the picture too.') });

interface Needs {
  rooms: Rooms;
  links: Links;
  keyring: Keyring;
  guard: Guard;
  addresses: AddressRules;
  caps: ListenerCaps;
}

type RoomBundle = Exclude<Page['bundle'], 'studio' | 'notice'>;

/** Addresses that programs and players use. Their answers stay JSON, whoever asks. */
const FOR_PROGRAMS = /^\/(api|assets)(\/|$)|\.(m3u8|mpd|m4s|mp4|mp3|aac|ts|vtt|json|xml|jpg)$/;

/** A browser names HTML when it opens a page. A program that accepts anything does not. */
const wantsPage = ({ headers }: Request): boolean => /\btext\/html\b/.test(headers.accept ?? '');

function asPage({ language }: Reader, notice: NoticePage, inPlaceOf?: RoomBundle): Page {
  return { ...notice, language, bundle: inPlaceOf === 'embed' ? 'embed' : 'notice' };
}

function scriptOf(bundle: RoomBundle, { video }: RoomRecord, { query }: Request): Page['script'] {
  if (bundle === 'embed' && query.picture === '1') return 'embed-watch';
  return bundle === 'listen' && video ? 'watch' : bundle;
}

/** The routes of every page, and the page for an address that has none. */
export function buildPages(
  { rooms, links, keyring, guard, addresses, caps }: Needs,
  assets: Assets,
): { routes: Route[]; notFound: NotFound } {
  const send = pageSender(assets, links);
  const wordings = loadWordings();

  /** A page that belongs to no room falls back on the main room's language. */
  function readerOf(request: Request, roomId: unknown = request.params?.room): Reader {
    const { record } = rooms.find(String(roomId)) ?? rooms.main;
    const wording = wordings[languageFor(request, record.language)];
    return {
      ...wording,
      root: rootOf(request),
      parameters: parametersOf(request),
      inFrame: request.path.endsWith('/embed'),
    };
  }

  const notFound: NotFound = (request, response) => {
    if (!wantsPage(request) || FOR_PROGRAMS.test(request.path)) return false;
    const reader = readerOf(request);
    send(request, response.status(404).vary('Accept'), asPage(reader, noSuchPage(reader)));
    return true;
  };

  function roomPage({ request, caller }: Call, record: RoomRecord, bundle: RoomBundle): Page {
    const { id, name } = record;
    const { t, language } = readerOf(request);
    const pass = guard.passFor(caller, id);
    // With no pass, a locked room's media can only be had from this server, by cookie.
    const cached = pass || !guard.isLocked(id) ? mediaUrl(links, id, pass) : undefined;
    const media = cached ? html` data-media="${cached}/"` : '';
    const body = html`
<div id="app" data-room="${rootOf(request)}r/${id}/" data-name="${name}" data-link="${listenUrl(links, id)}"${media}></div>
<noscript><main class="page"><h1 dir="auto">${name}</h1><p>${t('Please turn on JavaScript to listen.')}</p></main></noscript>`;
    const head = html`
<meta property="og:title" content="${name}">
<meta property="og:image" content="${listenUrl(links, id)}/still.jpg">`;
    return { title: name, language, bundle, head, body, script: scriptOf(bundle, record, request) };
  }

  function roomRoute(path: string, bundle: RoomBundle, summary: string): Route {
    const answer = (request: Request, response: Response, page: Page): void => {
      const ticket = caps.ticketFor(request);
      if (ticket) response.append('Set-Cookie', ticket);
      send(request, response, page);
    };
    return {
      ...PAGE,
      path,
      access: 'listener',
      summary,
      refuse(request, response, error) {
        if (!(error instanceof EvensongError)) throw error;
        const pageUrl = listenUrl(links, encodeURIComponent(String(request.params.room)));
        const reader = readerOf(request);
        const locked = bundle === 'embed' ? passphraseLink(reader, pageUrl) : passphraseForm(reader);
        const notice = refusalOf(reader, error, locked);
        answer(request, response.status(statusOf(error)).set(retryHeader(error)), asPage(reader, notice, bundle));
      },
      handle(call) {
        const { request, response, param } = call;
        const record = rooms.find(param('room'))?.record;
        if (record) return answer(request, response, roomPage(call, record, bundle));
        const reader = readerOf(request);
        send(request, response.status(404), asPage(reader, noSuchRoom(reader), bundle));
      },
    };
  }

  /** A room's page, and the address to which its passphrase form is posted. */
  const roomRoutes = (path: string, bundle: RoomBundle, summary: string): Route[] => [
    roomRoute(path, bundle, summary),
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
          const pass = await keyring.unlock(room, body.passphrase, subscriberOf(request, addresses));
          if (pass) setCookie(request, response, { role: 'listener', room }, pass);
          response.redirect(303, rootOf(request) + request.url.slice(1));
        } catch (error) {
          if (!(error instanceof EvensongError)) throw error;
          const reader = readerOf(request);
          send(request, response.status(statusOf(error)), asPage(reader, passphraseForm(reader, error.message)));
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
        const { t, language } = name === 'guest' ? readerOf(request, parametersOf(request).get('room')) : wordings.en;
        const title = name === 'guest' ? t('Join as a guest') : 'Evensong studio';
        const body = html`<div id="app" data-root="${rootOf(request)}" data-page="${name}"></div>
<noscript><main><h1>Evensong</h1><p>${t('Please turn on JavaScript to use this page.')}</p></main></noscript>`;
        send(request, response, { title, language, bundle: 'studio', body, script: 'studio' });
      },
    });

  const routes = [
    ...roomRoutes('/r/:room', 'listen', 'The listener’s page'),
    ...roomRoutes('/r/:room/screen', 'screen', 'The words, for a projector'),
    ...roomRoutes('/r/:room/device', 'device', 'A test of this device’s sound, clock and link'),
    ...roomRoutes('/r/:room/past', 'past', 'The services that the host has published'),
    { ...roomRoute('/r/:room/embed', 'embed', 'A compact player, for a frame on another site'), query: embedQuery },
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
      summary: 'Go to the main room. A request that names text/html in Accept gets the home page instead',
      status: 302,
      handle({ request, response }) {
        response.vary('Accept');
        if (!wantsPage(request)) return response.redirect('r/main');
        const reader = readerOf(request);
        const listed = rooms.list().flatMap(({ record }) => (record.listed ? [record] : []));
        send(request, response, asPage(reader, homePage(reader, listed)));
      },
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
  return { routes, notFound };
}
