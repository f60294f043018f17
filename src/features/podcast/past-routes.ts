import { createReadStream } from 'node:fs';
import { z } from 'zod';
import { EvensongError } from '../../base/errors.ts';
import { toInstant } from '../../contract/answers/fields.ts';
import { outlineAnswer, pastServiceAnswer } from '../../contract/answers/podcast.ts';
import { type Call, type Route, route } from '../../http/route.ts';
import { sendFile } from '../../http/send-file.ts';
import type { Library } from '../../library/library.ts';
import type { RecordingStore } from '../../rooms/recording/recording-store.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { timeZoneSchema } from '../../rooms/schedule/weekly.ts';
import type { Programmes } from '../../services/programmes.ts';
import type { Podcast } from './podcast.ts';
import { ENCLOSURE_TYPE } from './rss.ts';

export interface PastRouteNeeds {
  podcast: Podcast;
  rooms: Pick<Rooms, 'get'>;
  library: Pick<Library, 'get' | 'find' | 'pathOf'>;
  programmes: Pick<Programmes, 'downloads'>;
  recordingStore: Pick<RecordingStore, 'saveTimeZone'>;
}

/** What the page of past services reads, and what a host does with a recording on its way there. */
export function pastRoutes({ podcast, rooms, library, programmes, recordingStore }: PastRouteNeeds): Route[] {
  const roomOf = ({ param }: Call): string => rooms.get(param('room')).record.id;
  const forListeners = { method: 'get', access: 'listener' } as const;
  return [
    route({
      ...forListeners,
      path: '/r/:room/past.json',
      summary: 'The room’s past services, which are its podcast’s episodes. The last to be published is first',
      answer: z.array(pastServiceAnswer),
      handle(call) {
        call.response.set('Cache-Control', 'private, no-cache');
        return podcast.listed(roomOf(call)).map(({ id, title, choice, publishedAt, enclosure: { seconds } }) => {
          const recordedAt = choice.track === undefined ? null : library.find(choice.track)?.recordedAt;
          return { id, title, heldAt: toInstant(recordedAt ?? publishedAt), seconds };
        });
      },
    }),
    route({
      ...forListeners,
      path: '/r/:room/past/:episode.json',
      summary: 'A past service’s order of service and words',
      answer: outlineAnswer,
      handle(call) {
        call.response.set('Cache-Control', 'private, no-cache');
        return podcast.outlineOf(roomOf(call), call.param('episode'));
      },
    }),
    route({
      method: 'delete',
      path: '/api/rooms/:room/podcast/offers/:track',
      access: 'host',
      summary: 'Stop offering a recording. It stays in the library',
      handle: (call) => podcast.offers.decline(roomOf(call), call.param('track')),
    }),
    route({
      method: 'put',
      path: '/api/rooms/:room/recordings/time-zone',
      access: 'host',
      summary: 'Say by which time zone the room’s recordings are named',
      body: z.strictObject({ timeZone: timeZoneSchema }),
      handle: (call) => recordingStore.saveTimeZone(roomOf(call), call.body.timeZone),
    }),
    route({
      method: 'get',
      path: '/api/tracks/:id/recording.m4a',
      access: 'borrower',
      summary: 'Download the whole recording of a broadcast as an M4A',
      produces: ENCLOSURE_TYPE,
      async handle({ response, param }) {
        const track = library.get(param('id'));
        const { title, file, recordedAt } = track;
        if (recordedAt === null) {
          throw new EvensongError('not-found', `"${title}" is not the recording of a broadcast. Download its file.`);
        }
        const frames = (signal: AbortSignal): AsyncIterable<Buffer> =>
          createReadStream(library.pathOf(track), { signal });
        const fileName = `${title.replace(/[\\/:*?"<>|]/g, '.')}.m4a`;
        await programmes.downloads.useCopy({ hash: file, title, frames }, (path) =>
          sendFile(response.attachment(fileName).type(ENCLOSURE_TYPE), path),
        );
      },
    }),
  ];
}
