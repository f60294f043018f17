import { LIGHT_AAC_BITRATE } from '../../audio/aac.ts';
import type { Selection } from '../../hls/live/multivariant.ts';
import { LIGHT, playlistName } from '../../hls/live/names.ts';
import type { LiveStream } from '../../hls/live/stream.ts';
import type { BroadcastView } from '../../sync/protocol/messages.ts';

/** Where a room's pages fetch a broadcast, relative to the room's link. */
export function streamUrls(stream: LiveStream): Pick<BroadcastView, 'url' | 'renditions' | 'pictureUrl'> {
  const urlOf = (selection: Selection): string => `live/${stream.entryName(selection)}?synced=1`;
  return {
    url: urlOf('sound'),
    renditions: [...stream.sounds, { name: LIGHT, bitrate: LIGHT_AAC_BITRATE }].map(({ name, bitrate }) => ({
      url: `live/${playlistName(name, stream.id)}?synced=1`,
      bitrate,
    })),
    pictureUrl: stream.pictures.length > 0 ? urlOf('all') : undefined,
  };
}
