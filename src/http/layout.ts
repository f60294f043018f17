import type { Request, Response } from 'express';
import type { Assets } from './assets.ts';
import { type Html, html } from './html.ts';

export interface Page {
  title: string;
  /** The name of its style sheet. */
  bundle: 'listen' | 'screen' | 'studio';
  head?: Html;
  body: Html;
  /** Absent from a page that works as it is. `watch` is `listen` with a player that can also show a picture. */
  script?: Page['bundle'] | 'watch';
}

/** Every URL in a page is relative, so it works at whatever address or subpath it was opened. */
export function rootOf(request: Request): string {
  return '../'.repeat(request.path.split('/').length - 2) || './';
}

/** Only our own scripts run, and they reach only us. A church may frame a listener's page; no one may frame the studio. */
function contentPolicy({ headers: { host = '' } }: Request, publicUrl: string, bundle: Page['bundle']): string {
  // Older Safari leaves sockets out of `'self'`, so they are spelled out.
  const hosts = new Set([host, new URL(publicUrl).host].filter((name) => /^[\w.-]+(:\d+)?$/.test(name)));
  const sockets = [...hosts].map((name) => ` ws://${name} wss://${name}`).join('');
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "media-src 'self' blob:",
    'worker-src blob:',
    `connect-src 'self'${sockets}`,
    "form-action 'self'",
    "base-uri 'none'",
    ...(bundle === 'studio' ? ["frame-ancestors 'none'"] : []),
  ].join('; ');
}

export type SendPage = (request: Request, response: Response, page: Page) => void;

export function pageSender(assets: Assets, publicUrl: () => string): SendPage {
  return (request, response, { title, bundle, head = '', body, script }) => {
    const asset = (name: string): string => rootOf(request) + assets.pathOf(name);
    const page = html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title}</title>${head}
<link rel="icon" href="${asset('icon.svg')}">
<link rel="stylesheet" href="${asset(`${bundle}.css`)}">
</head>
<body>${body}${script ? html`<script src="${asset(`${script}.js`)}"></script>` : ''}</body>
</html>`;
    const policy = contentPolicy(request, publicUrl(), bundle);
    response.set({ 'Content-Security-Policy': policy, 'Cache-Control': 'private, no-cache' }).send(page.text);
  };
}
