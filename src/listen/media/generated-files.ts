import { LRUCache } from 'lru-cache';
import { RenderedPlaylist } from '../../hls/rendered.ts';

/** A room's listeners all want the same two minutes, which come to 2 MB. */
const MAX_BYTES = 32e6;

export type GeneratedFile = RenderedPlaylist | Buffer;

/** Playlists and media that are made when first asked for. Each is made once, however many ask for it. */
export class GeneratedFiles {
  readonly #files = new LRUCache<string, GeneratedFile, () => Promise<GeneratedFile | undefined>>({
    maxSize: MAX_BYTES,
    sizeCalculation: (file) => (file instanceof RenderedPlaylist ? file.plain : file).length,
    fetchMethod: (_key, _stale, { context }) => context(),
    // Requests that are waiting for a file still get it if it is evicted from the cache meanwhile.
    ignoreFetchAbort: true,
  });

  async get<File extends GeneratedFile>(key: string, make: () => Promise<File | undefined>): Promise<File | undefined> {
    return (await this.#files.fetch(key, { context: make })) as File | undefined;
  }
}
