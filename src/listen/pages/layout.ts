import { type Html, html } from '../../base/text/html.ts';
import { LANGUAGE_COOKIE, type Language, RIGHT_TO_LEFT } from '../../contract/languages.ts';
import type { Links } from '../../http/links.ts';
import type { Request, Response } from '../../http/route.ts';
import type { Assets } from './assets.ts';
import { parametersOf } from './wording.ts';

type PageLinks = Pick<Links, 'http' | 'media'>;

export interface Page {
  title: string;
  language: Language;
  /** The name of its style sheet. */
  bundle: 'listen' | 'embed' | 'screen' | 'device' | 'past' | 'studio' | 'notice';
  head?: Html;
  body: Html;
  /** The name of its script, if it needs one. `watch` and `embed-watch` have a player that can also show a picture. */
  script?: Exclude<Page['bundle'], 'notice'> | 'watch' | 'embed-watch' | 'wait';
}

/**
 * The relative path from this page to the server's root. Every URL in a page is relative, so that it works at whatever
 * address or subpath it was opened.
 */
export function rootOf(request: Request): string {
  return '../'.repeat(request.path.split('/').length - 2) || './';
}

/** Only our own scripts run, and they reach only us and our cache. A church may frame any page but the studio. */
function contentPolicy({ headers: { host = '' } }: Request, links: PageLinks, bundle: Page['bundle']): string {
  // Older Safari leaves sockets out of `'self'`, so they are spelled out.
  const hosts = new Set([host, new URL(links.http()).host].filter((name) => /^[\w.-]+(:\d+)?$/.test(name)));
  const sockets = [...hosts].map((name) => ` ws://${name} wss://${name}`).join('');
  const mediaUrl = links.media();
  const media = mediaUrl ? ` ${new URL(mediaUrl).origin}` : '';
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    `media-src 'self' blob:${media}`,
    'worker-src blob:',
    `connect-src 'self' blob:${sockets}${media}`,
    "form-action 'self'",
    "base-uri 'none'",
    ...(bundle === 'studio' ? ["frame-ancestors 'none'"] : []),
  ].join('; ');
}

export type SendPage = (request: Request, response: Response, page: Page) => void;

export function pageSender(assets: Assets, links: PageLinks): SendPage {
  return (request, response, { title, language, bundle, head = '', body, script }) => {
    const asset = (name: string): string => rootOf(request) + assets.pathOf(name);
    const names = script === 'wait' ? [script] : script ? [`language-${language}`, script] : [];
    const scripts = names.map((name) => html`<script src="${asset(`${name}.js`)}"></script>`);
    const page = html`<!doctype html>
<html lang="${language}"${RIGHT_TO_LEFT.includes(language) ? html` dir="rtl"` : ''}>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title}</title>${head}
<link rel="icon" href="${asset('icon.svg')}">
<link rel="stylesheet" href="${asset(`${bundle}.css`)}">
</head>
<body>${body}${scripts}</body>
</html>`;
    const policy = contentPolicy(request, links, bundle);
    if (parametersOf(request).has('remember')) {
      response.append('Set-Cookie', `${LANGUAGE_COOKIE.name}=${language}; ${LANGUAGE_COOKIE.attributes}`);
    }
    response.vary('Accept-Language').vary('Cookie');
    response.set({ 'Content-Security-Policy': policy, 'Cache-Control': 'private, no-cache' }).send(page.text);
  };
}
