import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { acceptsGzip, isGetOrHead } from '../../http/request.ts';
import type { Endpoint } from '../../http/route.ts';

/** The same folder whether this file runs from src/ or from dist/. */
const FOLDER = new URL('../../../dist/web/', import.meta.url);
const ASSET_PATH = /^\/assets\/([\w.-]+)(?:\?(.*))?$/;
const TYPES: Readonly<Record<string, string>> = {
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

export const ASSET_ENDPOINT: Endpoint = {
  method: 'get',
  path: '/assets/:name',
  access: 'anyone',
  summary: 'The pages’ scripts, styles and pictures',
  produces: '*/*',
};

interface Asset {
  type: string;
  plain: Buffer;
  gzipped: Buffer;
  version: string;
}

/** The pages' scripts, styles and pictures, held in memory. Every newcomer fetches three, so they bypass express. */
export class Assets {
  readonly #assets = new Map<string, Asset>();

  constructor() {
    for (const name of readdirSync(FOLDER)) {
      const plain = readFileSync(new URL(name, FOLDER));
      const version = createHash('sha256').update(plain).digest('hex').slice(0, 10);
      const type = TYPES[extname(name)] ?? 'application/octet-stream';
      this.#assets.set(name, { type, plain, gzipped: gzipSync(plain), version });
    }
  }

  /** Relative to the server's root. It changes with the content, so a browser can keep the file for good. */
  pathOf(name: string): string {
    return `assets/${name}?v=${this.#assets.get(name)?.version}`;
  }

  /** Returns false if the request is for anything else. */
  handle(request: IncomingMessage, response: ServerResponse): boolean {
    const [, name = '', search] = ASSET_PATH.exec(request.url ?? '') ?? [];
    const asset = this.#assets.get(name);
    if (!asset || !isGetOrHead(request)) return false;
    const gzip = acceptsGzip(request);
    const body = gzip ? asset.gzipped : asset.plain;
    response.writeHead(200, {
      'Content-Type': asset.type,
      'Content-Length': body.length,
      'Cache-Control': search === `v=${asset.version}` ? 'public, max-age=31536000, immutable' : 'no-cache',
      'X-Content-Type-Options': 'nosniff',
      Vary: 'Accept-Encoding',
      ...(gzip && { 'Content-Encoding': 'gzip' }),
    });
    response.end(body);
    return true;
  }
}
