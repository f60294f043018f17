import { LRUCache } from 'lru-cache';
import { RenderedPlaylist } from '../../hls/rendered.ts';

/** A room's listeners all want the same two minutes, which come to 2 MB. */
const KEPT_BYTES = 32e6;

export type MadeFile = RenderedPlaylist | Buffer;

/** Playlists and media that are made when first asked for. Each is made once, however many ask for it. */
export class MadeFiles {
  readonly #files = new LRUCache<string, MadeFile, () => Promise<MadeFile | undefined>>({
    maxSize: KEPT_BYTES,
    sizeCalculation: (made) => (made instanceof RenderedPlaylist ? made.plain : made).length,
    fetchMethod: (_key, _stale, { context }) => context(),
    // Requests that are waiting for a file still get it if it is evicted from the cache meanwhile.
    ignoreFetchAbort: true,
  });

  async get<File extends MadeFile>(key: string, make: () => Promise<File | undefined>): Promise<File | undefined> {
    return (await this.#files.fetch(key, { context: make })) as File | undefined;
  }
}
