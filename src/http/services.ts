import type { Request, Response } from 'express';
import { z } from 'zod';
import { validate } from '../base/validate.ts';
import { VOD_PLAYLIST } from '../hls/vod.ts';
import type { DownloadFormat } from '../services/downloads.ts';
import { type Service, serviceSchema } from '../services/service.ts';
import type { ServiceStatus, Services } from '../services/services.ts';
import { param, type Route } from './route.ts';
import { sendFile } from './send-file.ts';
import { sendVod } from './vod.ts';

const FILE_TYPES: Record<DownloadFormat, string> = { m4a: 'audio/mp4', mp3: 'audio/mpeg' };

/** Drops the fields that only answers have, so that an answer can be changed and sent back. Any other is an error. */
const bodySchema = z
  .looseObject({ items: z.array(z.looseObject({})) })
  .transform(({ id, state, progress, error, seconds, hlsUrl, downloadUrl, mp3Url, items, ...service }): unknown => ({
    ...service,
    items: items.map(({ start, seconds, ...item }) => (item.kind === 'silence' ? { ...item, seconds } : item)),
  }))
  .pipe(serviceSchema);

const serviceIn = (request: Request): Service => validate(bodySchema, request.body);

function apiRoutes(services: Services, baseUrl: () => string): Route[] {
  function view({ id, linkKey, state, progress, error, latest, plan }: ServiceStatus): object {
    const link = `${baseUrl()}/s/${linkKey}`;
    const items = plan.items.map(({ title, start, seconds }, i) => ({ ...latest.items[i], title, start, seconds }));
    const urls = {
      hlsUrl: `${link}/${VOD_PLAYLIST}`,
      downloadUrl: `${link}/service.m4a`,
      mp3Url: `${link}/service.mp3`,
    };
    return { id, ...latest, items, state, progress, error, seconds: plan.seconds, ...urls };
  }
  const all = { path: '/api/services', access: 'admin' } as const;
  const one = { path: '/api/services/:id', access: 'admin' } as const;
  return [
    { ...all, method: 'get', handle: (_request, response) => void response.json(services.list().map(view)) },
    {
      ...all,
      method: 'post',
      body: 'json',
      handle: (request, response) => void response.status(201).json(view(services.create(serviceIn(request)))),
    },
    {
      ...one,
      method: 'get',
      handle: (request, response) => void response.json(view(services.get(param(request, 'id')))),
    },
    {
      ...one,
      method: 'put',
      body: 'json',
      handle: (request, response) =>
        void response.json(view(services.update(param(request, 'id'), serviceIn(request)))),
    },
    {
      ...one,
      method: 'delete',
      handle(request, response) {
        services.delete(param(request, 'id'));
        response.status(204).end();
      },
    },
  ];
}

/** Players cannot send a token, so the secret is in the address. No cookie is involved, so any page may fetch it. */
function linkRoute(file: string, handle: (key: string, request: Request, response: Response) => Promise<void>): Route {
  return {
    method: 'get',
    path: `/s/:key/${file}`,
    access: 'anyone',
    handle: (request, response) =>
      handle(param(request, 'key'), request, response.set('Access-Control-Allow-Origin', '*')),
  };
}

export function serviceRoutes(services: Services, baseUrl: () => string): Route[] {
  const downloadRoute = (format: DownloadFormat): Route =>
    linkRoute(`service.${format}`, (key, _request, response) =>
      services.download(key, format, (path, title) => {
        response.attachment(`${title.replace(/[/\\]/g, '-')}.${format}`).type(FILE_TYPES[format]);
        return sendFile(response.set('Cache-Control', 'private, no-cache'), path);
      }),
    );
  return [
    ...apiRoutes(services, baseUrl),
    // The playlist's address lasts. Its segments name their version, so that no player mixes two.
    linkRoute(VOD_PLAYLIST, (key, _request, response) => {
      const preview = services.preview(key);
      return sendVod(response, preview, VOD_PLAYLIST, { prefix: `${preview.id}/` });
    }),
    linkRoute(':version/:file', (key, request, response) =>
      sendVod(response, services.preview(key, param(request, 'version')), param(request, 'file')),
    ),
    downloadRoute('m4a'),
    downloadRoute('mp3'),
  ];
}
