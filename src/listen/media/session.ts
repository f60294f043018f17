import { LIGHT_AAC_BITRATE, RUN_UP_FRAMES, SILENT_FRAME } from '../../audio/aac.ts';
import { EvensongError } from '../../base/errors.ts';
import { LIGHT } from '../../hls/live/names.ts';
import { initSegment } from '../../hls/mp4.ts';
import { RenderedPlaylist } from '../../hls/rendered.ts';
import { VOD_INIT, VOD_PLAYLIST, type VodSource, vodPlaylist, vodSegment } from '../../hls/vod.ts';
import type { Room } from '../../rooms/room.ts';
import { LEAD_IN_FRAMES, type Session } from '../../rooms/session/session.ts';
import type { GeneratedFile, GeneratedFiles } from './generated-files.ts';
import { type LightEncoder, LOOK_AHEAD_FRAMES } from './light-encoder.ts';
import type { MediaCall } from './media-call.ts';

const LIGHT_PREFIX = `${LIGHT}-`;

export function sessionOf(room: Room, id: string): Session {
  const session = room.findSession(id);
  if (!session) throw new EvensongError('not-found', 'This session is over. Open the room’s page to see what is on.');
  return session;
}

/** The same sound after some silence, in which a page gets into step. */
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

function lightRenditionOf(source: VodSource, encoder: LightEncoder): VodSource {
  return {
    frames: source.frames,
    async read(first, count, signal) {
      const runUp = Math.min(first, RUN_UP_FRAMES);
      const all = await source.read(first - runUp, runUp + count + LOOK_AHEAD_FRAMES, signal);
      const end = runUp + count;
      return encoder.encode({ before: all.slice(0, runUp), frames: all.slice(runUp, end), after: all.slice(end) });
    },
  };
}

/** A session's playlists and media. The light rendition has the same files as the full one, with a prefix. */
export class SessionMedia {
  readonly #files: GeneratedFiles;
  readonly #light: LightEncoder;

  constructor(files: GeneratedFiles, light: LightEncoder) {
    this.#files = files;
    this.#light = light;
  }

  async serve(call: MediaCall, sessionId: string, synced: boolean, file: string): Promise<void> {
    const { programme } = sessionOf(call.room, sessionId);
    const source = synced ? withLeadIn(programme) : programme;
    const made = await this.#files.get(`${programme.id} ${synced} ${file}`, () => this.#make(source, file));
    if (!made) throw new EvensongError('not-found', 'There is no such segment.');
    if (made instanceof RenderedPlaylist) call.sendPlaylist(made, 'fixed');
    else call.sendMedia('audio/mp4', made);
  }

  async #make(source: VodSource, file: string): Promise<GeneratedFile | undefined> {
    const prefix = file.startsWith(LIGHT_PREFIX) ? LIGHT_PREFIX : '';
    const name = file.slice(prefix.length);
    if (name === VOD_PLAYLIST) return new RenderedPlaylist(vodPlaylist(source.frames, prefix));
    if (name === VOD_INIT) return initSegment(prefix ? LIGHT_AAC_BITRATE : undefined);
    return vodSegment(prefix ? lightRenditionOf(source, this.#light) : source, name);
  }
}
