import { LRUCache } from 'lru-cache';
import { SILENT_FRAME } from '../../audio/aac.ts';
import { EvensongError } from '../../base/errors.ts';
import { initSegment } from '../../hls/mp4.ts';
import { RenderedPlaylist } from '../../hls/rendered.ts';
import { VOD_INIT, VOD_PLAYLIST, type VodSource, vodPlaylist, vodSegment } from '../../hls/vod.ts';
import { LEAD_IN_FRAMES } from '../../rooms/session/session.ts';
import { sessionOf } from '../words.ts';
import type { MediaCall } from './media-call.ts';

/** The size of the cache of files. A room's listeners all want the same two minutes, which come to 2 MB. */
const KEPT_BYTES = 32e6;

type Made = RenderedPlaylist | Buffer;

function withLeadIn(source: VodSource): VodSource {
  return {
    frames: LEAD_IN_FRAMES + source.frames,
    async read(first, count, signal) {
      const silent = Math.max(0, Math.min(count, LEAD_IN_FRAMES - first));
      const frames = await source.read(Math.max(0, first - LEAD_IN_FRAMES), count - silent, signal);
      return [...Array.from({ length: silent }, () => SILENT_FRAME), ...frames];
    },
  };
}

async function make(source: VodSource, file: string): Promise<Made | undefined> {
  if (file === VOD_PLAYLIST) return new RenderedPlaylist(vodPlaylist(source.frames));
  return file === VOD_INIT ? initSegment() : vodSegment(source, file);
}

/** A session's playlist and media. Each file is made once, however many ask for it. */
export class SessionMedia {
  readonly #files = new LRUCache<string, Made, () => Promise<Made | undefined>>({
    maxSize: KEPT_BYTES,
    sizeCalculation: (made) => (made instanceof RenderedPlaylist ? made.plain : made).length,
    fetchMethod: (_key, _stale, { context }) => context(),
    // Requests that are waiting for a file still get it if it is evicted from the cache meanwhile.
    ignoreFetchAbort: true,
  });

  async serve(call: MediaCall, sessionId: string, synced: boolean, file: string): Promise<void> {
    const { programme } = sessionOf(call.room, sessionId);
    const context = (): Promise<Made | undefined> => make(synced ? withLeadIn(programme) : programme, file);
    const made = await this.#files.fetch(`${programme.id} ${synced} ${file}`, { context });
    if (!made) throw new EvensongError('not-found', 'There is no such segment.');
    if (made instanceof RenderedPlaylist) call.sendPlaylist(made, 'fixed');
    else call.sendMedia('audio/mp4', made);
  }
}
