import { z } from 'zod';
import type { Grant } from '../../access/rules.ts';
import { allows, hostedBy } from '../../access/rules.ts';
import { EvensongError } from '../../base/errors.ts';
import { itemUseAnswer, revisionsAnswer } from '../../contract/answers/items.ts';
import type { TrackJson } from '../../contract/answers/library.ts';
import { trackAnswer } from '../../contract/answers/library.ts';
import { type Call, type Route, route } from '../../http/route.ts';
import { sendFile } from '../../http/send-file.ts';
import { receiveUpload } from '../../http/upload.ts';
import type { Library, Track, TrackOrigin } from '../../library/library.ts';
import type { RevisionStore } from '../../library/revision-store.ts';
import { titleSchema } from '../../library/tags.ts';
import { checkSize } from '../../net/size-limit.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { actingFor, listQuery, ownerFor, ownerQuery } from '../item-queries.ts';
import type { Sharing } from '../sharing.ts';

/** What a form may add to the size of the file in it. */
const FORM_BYTES = 4096;

const importSchema = z.strictObject({ url: z.string().max(4096) });
const changeSchema = z
  .strictObject({ title: titleSchema, shared: z.boolean().describe('Whether every host may play it.') })
  .partial()
  .refine((changes) => Object.keys(changes).length > 0, 'Give a "title", or "shared".');

interface Needs {
  library: Library;
  rooms: Pick<Rooms, 'get'>;
  sharing: Sharing;
  revisions: RevisionStore;
}

export function trackRoutes({ library, rooms, sharing, revisions }: Needs): Route[] {
  function view(track: Track, caller: readonly Grant[]): TrackJson {
    const { id, title, artist, album, name, seconds, loudness, cover, addedAt, room, shared } = track;
    const editable = allows('owner', caller, { item: { room, privateTo: [] } });
    const facts = { hasCover: cover !== null, isRecording: track.recordedAt !== null };
    return { id, title, artist, album, fileName: name, seconds, loudness, ...facts, addedAt, room, shared, editable };
  }

  /** The one route takes a file, or JSON that says where to fetch one. */
  function add({ request, body }: Call<{ url: string } | undefined>, origin: TrackOrigin): Promise<Track> {
    if (body) return library.importUrl(body.url, origin);
    checkSize('The upload', Number(request.headers['content-length'] ?? 0) - FORM_BYTES, library.limits.bytes);
    return receiveUpload(request, (name, content) => library.import(name, content, origin));
  }

  const all = { path: '/api/tracks', access: 'any-host' } as const;
  const one = { path: '/api/tracks/:id', answer: trackAnswer };
  return [
    route({
      ...all,
      method: 'post',
      summary: 'Add a track, from a file or a URL. Answers once it is usable',
      consumes: 'multipart/form-data',
      query: ownerQuery,
      body: importSchema,
      answer: trackAnswer,
      status: 201,
      async handle(call) {
        const room = ownerFor(call.caller, call.query.room, rooms);
        return view(await add(call, { room }), call.caller);
      },
    }),
    route({
      ...all,
      method: 'get',
      summary: 'The tracks that the caller may play, by title',
      query: listQuery,
      answer: z.array(trackAnswer),
      handle({ caller, query: { q: search, room, limit, offset } }) {
        const acting = actingFor(caller, room);
        const hosted = allows('admin', acting) ? undefined : hostedBy(acting);
        return library.list({ search, rooms: hosted, limit, offset }).map((track) => view(track, caller));
      },
    }),
    route({
      method: 'get',
      path: '/api/revisions',
      access: 'any-host',
      summary: 'Whether the lists of tracks and of services have changed',
      answer: revisionsAnswer,
      handle: () => revisions.get(),
    }),
    route({
      ...one,
      method: 'get',
      access: 'borrower',
      summary: 'A track',
      handle: ({ param, caller }) => view(library.get(param('id')), caller),
    }),
    route({
      ...one,
      method: 'patch',
      access: 'owner',
      summary: 'Rename a track, or share it with every host',
      body: changeSchema,
      handle({ param, caller, body }) {
        const track = library.get(param('id'));
        if (track.shared && body.shared === false) sharing.checkCanUnshare(track, caller);
        return view(library.change(track.id, body), caller);
      },
    }),
    route({
      method: 'get',
      path: `${one.path}/uses`,
      access: 'owner',
      summary: 'Where a track is used',
      answer: z.array(itemUseAnswer),
      handle: ({ param, caller }) => sharing.usesJson(library.uses.of(library.get(param('id')).id), caller),
    }),
    route({
      method: 'delete',
      path: one.path,
      access: 'owner',
      summary: 'Delete a track that nothing uses',
      handle: ({ param, caller }) => library.delete(param('id'), sharing.describerFor(caller)),
    }),
    route({
      method: 'get',
      path: `${one.path}/file`,
      access: 'borrower',
      summary: 'Download a track’s file as it was added',
      produces: 'application/octet-stream',
      handle({ response, param }) {
        const track = library.get(param('id'));
        return sendFile(response.attachment(track.name).type('application/octet-stream'), library.pathOf(track));
      },
    }),
    route({
      method: 'get',
      path: `${one.path}/cover`,
      access: 'borrower',
      summary: 'A track’s cover picture',
      produces: 'image/*',
      handle({ response, param }) {
        const { title, cover, coverType } = library.get(param('id'));
        if (!cover || !coverType) throw new EvensongError('not-found', `"${title}" has no cover.`);
        return sendFile(response.type(coverType), library.pathOf({ file: cover }));
      },
    }),
  ];
}
