import { promisify } from 'node:util';
import { json, type Request, type Response } from 'express';
import { z } from 'zod';
import { EvensongError } from '../base/errors.ts';
import { validate } from '../base/validate.ts';
import type { Library, Track } from '../library/library.ts';
import { checkSize } from '../library/limits.ts';
import { titleSchema } from '../library/tags.ts';
import { param, type Route } from './route.ts';
import { sendFile } from './send-file.ts';
import { receiveUpload } from './upload.ts';

/** What a form may add to the size of the file in it. */
const FORM_BYTES = 4096;

const importSchema = z.strictObject({ url: z.string().max(4096) });
const changeSchema = z.strictObject({ title: titleSchema });
const searchSchema = z.object({ q: z.string().max(200).optional() });

function view({ id, title, artist, album, name, seconds, loudness, cover, addedAt }: Track): object {
  return { id, title, artist, album, fileName: name, seconds, loudness, hasCover: cover !== null, addedAt };
}

export function trackRoutes(library: Library): Route[] {
  const parseJson = json({ limit: '16kb' });

  /** The one route takes a file, or JSON that says where to fetch one. */
  async function add(request: Request, response: Response): Promise<Track> {
    if (request.is('json')) {
      await promisify(parseJson)(request, response);
      return library.importUrl(validate(importSchema, request.body).url);
    }
    checkSize('The upload', Number(request.headers['content-length'] ?? 0) - FORM_BYTES, library.limits.bytes);
    return receiveUpload(request, (name, content) => library.import(name, content));
  }

  return [
    {
      method: 'post',
      path: '/api/tracks',
      access: 'admin',
      handle: async (request, response) => {
        const track = await add(request, response);
        response.status(201).json(view(track));
      },
    },
    {
      method: 'get',
      path: '/api/tracks',
      access: 'admin',
      handle: (request, response) =>
        void response.json(library.list(validate(searchSchema, request.query).q).map(view)),
    },
    {
      method: 'get',
      path: '/api/tracks/:id',
      access: 'admin',
      handle: (request, response) => void response.json(view(library.get(param(request, 'id')))),
    },
    {
      method: 'patch',
      path: '/api/tracks/:id',
      access: 'admin',
      body: 'json',
      handle(request, response) {
        response.json(view(library.rename(param(request, 'id'), validate(changeSchema, request.body).title)));
      },
    },
    {
      method: 'delete',
      path: '/api/tracks/:id',
      access: 'admin',
      handle(request, response) {
        library.delete(param(request, 'id'));
        response.status(204).end();
      },
    },
    {
      method: 'get',
      path: '/api/tracks/:id/file',
      access: 'admin',
      handle(request, response) {
        const track = library.get(param(request, 'id'));
        return sendFile(response.attachment(track.name).type('application/octet-stream'), library.pathOf(track));
      },
    },
    {
      method: 'get',
      path: '/api/tracks/:id/cover',
      access: 'admin',
      handle(request, response) {
        const { title, cover, coverType } = library.get(param(request, 'id'));
        if (!cover || !coverType) throw new EvensongError('not-found', `"${title}" has no cover.`);
        return sendFile(response.type(coverType), library.pathOf({ file: cover }));
      },
    },
  ];
}
