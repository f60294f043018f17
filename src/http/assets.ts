import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { EvensongError } from '../base/errors.ts';
import type { Route } from './route.ts';

/** The same folder whether this file runs from src/ or from dist/. */
const FOLDER = new URL('../../dist/web/', import.meta.url);

interface Asset {
  plain: Buffer;
  gzipped: Buffer;
  version: string;
}

/** The pages' scripts, styles and pictures, held in memory. */
export class Assets {
  readonly #assets = new Map<string, Asset>();

  constructor() {
    for (const name of readdirSync(FOLDER)) {
      const plain = readFileSync(new URL(name, FOLDER));
      const version = createHash('sha256').update(plain).digest('hex').slice(0, 10);
      this.#assets.set(name, { plain, gzipped: gzipSync(plain), version });
    }
  }

  /** Relative to the server's root. It changes with the content, so a browser can keep the file for good. */
  pathOf(name: string): string {
    return `assets/${name}?v=${this.#assets.get(name)?.version}`;
  }

  route(): Route {
    return {
      method: 'get',
      path: '/assets/:name',
      access: 'anyone',
      summary: 'The pages’ scripts, styles and pictures',
      produces: '*/*',
      handle: ({ request, response, param }) => {
        const name = param('name');
        const asset = this.#assets.get(name);
        if (!asset) throw new EvensongError('not-found', 'There is no such file.');
        const current = request.query.v === asset.version;
        response.type(extname(name)).vary('Accept-Encoding');
        response.set('Cache-Control', current ? 'public, max-age=31536000, immutable' : 'no-cache');
        if (request.acceptsEncodings('gzip')) response.set('Content-Encoding', 'gzip').end(asset.gzipped);
        else response.end(asset.plain);
      },
    };
  }
}
