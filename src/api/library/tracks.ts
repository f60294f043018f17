import { z } from 'zod';
import type { Ownership } from '../../access/ownership.ts';
import type { Grant } from '../../access/rules.ts';
import { EvensongError } from '../../base/errors.ts';
import type { TrackJson } from '../../contract/library.ts';
import { trackAnswer } from '../../contract/library.ts';
import { type Call, type Route, route } from '../../http/route.ts';
import { sendFile } from '../../http/send-file.ts';
import { receiveUpload } from '../../http/upload.ts';
import type { Library, Track } from '../../library/library.ts';
import { titleSchema } from '../../library/tags.ts';
import { checkSize } from '../../net/size-limit.ts';

/** What a form may add to the size of the file in it. */
const FORM_BYTES = 4096;

const importSchema = z.strictObject({ url: z.string().max(4096) });
const changeSchema = z.strictObject({ title: titleSchema });
const searchSchema = z.object({ q: z.string().max(200).optional() });

interface Needs {
  library: Library;
  ownership: Ownership;
}

export function trackRoutes({ library, ownership }: Needs): Route[] {
  function view(track: Track, caller: readonly Grant[]): TrackJson {
    const { id, title, artist, album, name, seconds, loudness, cover, addedAt } = track;
    const editable = ownership.allows('owner', caller, id);
    return { id, title, artist, album, fileName: name, seconds, loudness, hasCover: cover !== null, addedAt, editable };
  }

  /** The one route takes a file, or JSON that says where to fetch one. */
  function add({ request, body }: Call<{ url: string } | undefined>): Promise<Track> {
    if (body) return library.importUrl(body.url);
    checkSize('The upload', Number(request.headers['content-length'] ?? 0) - FORM_BYTES, library.limits.bytes);
    return receiveUpload(request, (name, content) => library.import(name, content));
  }

  const all = { path: '/api/tracks', access: 'any-host' } as const;
  const one = { path: '/api/tracks/:id', answer: trackAnswer };
  return [
    route({
      ...all,
      method: 'post',
      summary: 'Add a track, from a file or a URL. Answers once it is usable',
      consumes: 'multipart/form-data',
      body: importSchema,
      answer: trackAnswer,
      status: 201,
      async handle(call) {
        const began = new Date().toISOString();
        const track = await add(call);
        // Importing the same file again returns the existing track. If that has no owner, and so is shared by all
        // rooms, the caller must not become its owner.
        const isShared = track.addedAt < began && ownership.ownersOf(track.id).length === 0;
        if (!isShared) ownership.claim('track', track.id, call.caller);
        return view(track, call.caller);
      },
    }),
    route({
      ...all,
      method: 'get',
      summary: 'The tracks that the caller may play, by title',
      query: searchSchema,
      answer: z.array(trackAnswer),
      handle: ({ caller, query }) =>
        library
          .list(query.q)
          .flatMap((track) => (ownership.allows('borrower', caller, track.id) ? view(track, caller) : [])),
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
      summary: 'Rename a track',
      body: changeSchema,
      handle: ({ param, caller, body }) => view(library.rename(param('id'), body.title), caller),
    }),
    route({
      method: 'delete',
      path: one.path,
      access: 'owner',
      summary: 'Delete a track that nothing uses',
      handle: ({ param }) => library.delete(param('id')),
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
