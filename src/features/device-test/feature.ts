import { randomBytes } from 'node:crypto';
import { LIGHT_AAC_BITRATE } from '../../audio/aac.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { initSegment } from '../../hls/mp4.ts';
import { VOD_INIT, VOD_PLAYLIST, vodPlaylist, vodSegment } from '../../hls/vod.ts';
import { route } from '../../http/route.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { SPEED_FILE } from '../../sync/protocol/device-test.ts';
import type { Feature } from '../feature.ts';
import { ClickTrack } from './click-track.ts';

/** Well past a link's first burst, and no more than twelve seconds of a service would cost. */
const SPEED_BYTES = 200_000;

/** The media of the "Test this device" page. It is the same for every room, and touches none. */
export function deviceTestFeature({ ffmpeg, rooms }: { ffmpeg: Ffmpeg; rooms: Rooms }): Feature {
  const clicks = new ClickTrack(ffmpeg);

  async function make(file: string): Promise<{ type: string; body: Buffer | undefined }> {
    if (file === SPEED_FILE) return { type: 'application/octet-stream', body: randomBytes(SPEED_BYTES) };
    if (file === VOD_PLAYLIST) {
      return { type: 'application/vnd.apple.mpegurl', body: Buffer.from(vodPlaylist(clicks.frames)) };
    }
    const body = file === VOD_INIT ? initSegment(LIGHT_AAC_BITRATE) : await vodSegment(clicks, file);
    return { type: 'audio/mp4', body };
  }

  const files = route({
    method: 'get',
    path: '/r/:room/device/:file',
    access: 'listener',
    summary: `For the device test: a click track in HLS (${VOD_PLAYLIST}), and a download to time (${SPEED_FILE})`,
    produces: '*/*',
    async handle({ response, param }) {
      // Throws if there is no such room.
      rooms.get(param('room'));
      const { type, body } = await make(param('file'));
      if (!body) throw new EvensongError('not-found', `The device test has no such file. Begin with ${VOD_PLAYLIST}.`);
      // An answer from a cache would say nothing of the link.
      response.type(type).set('Cache-Control', 'no-store').send(body);
    },
  });
  return { routes: [files], close: () => clicks.close() };
}
