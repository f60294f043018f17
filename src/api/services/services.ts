import { z } from 'zod';
import type { Grant } from '../../access/rules.ts';
import { type ServiceJson, serviceAnswer } from '../../contract/answers.ts';
import { VOD_PLAYLIST } from '../../hls/vod.ts';
import type { Parts } from '../../http/parts.ts';
import { type Call, type Route, route } from '../../http/route.ts';
import { sendFile } from '../../http/send-file.ts';
import type { DownloadFormat } from '../../services/downloads.ts';
import { serviceSchema, tracksOf } from '../../services/service.ts';
import type { ServiceStatus } from '../../services/services.ts';
import { sendVod } from '../send-vod.ts';

const FILE_TYPES: Record<DownloadFormat, string> = { m4a: 'audio/mp4', mp3: 'audio/mpeg' };

type Needs = Pick<Parts, 'services' | 'ownership'> & { links: Pick<Parts['links'], 'http'> };

const withItems = z.looseObject({ items: z.array(z.looseObject({})) });

/** Drops the fields that only answers have, so that an answer can be changed and sent back. Any other is an error. */
const bodySchema = z.preprocess((body) => {
  const { data } = withItems.safeParse(body);
  if (!data) return body;
  const { id, state, progress, error, seconds, hlsUrl, downloadUrl, mp3Url, editable, items, ...service } = data;
  return {
    ...service,
    items: items.map(({ start, seconds, ...item }) => (item.kind === 'silence' ? { ...item, seconds } : item)),
  };
}, serviceSchema);

function apiRoutes({ services, ownership, links }: Needs): Route[] {
  function view(
    { id, linkKey, state, progress, error, latest, plan }: ServiceStatus,
    caller: readonly Grant[],
  ): ServiceJson {
    const link = `${links.http()}/s/${linkKey}`;
    const items = plan.items.map(({ kind, title, start, seconds }, i) => ({
      kind,
      ...latest.items[i],
      title,
      start,
      seconds,
    }));
    const urls = {
      hlsUrl: `${link}/${VOD_PLAYLIST}`,
      downloadUrl: `${link}/service.m4a`,
      mp3Url: `${link}/service.mp3`,
    };
    const editable = ownership.allows('owner', caller, id);
    return { id, ...latest, items, state, progress, error, seconds: plan.seconds, ...urls, editable };
  }
  const all = { path: '/api/services', access: 'any-host' } as const;
  const one = { path: '/api/services/:id', answer: serviceAnswer };
  return [
    route({
      ...all,
      method: 'get',
      summary: 'The services that the caller may play',
      answer: z.array(serviceAnswer),
      handle: ({ caller }) =>
        services
          .list()
          .flatMap((service) => (ownership.allows('borrower', caller, service.id) ? view(service, caller) : [])),
    }),
    route({
      ...all,
      method: 'post',
      summary: 'Save a new service, and begin to compile it',
      body: bodySchema,
      answer: serviceAnswer,
      status: 201,
      handle({ caller, body }) {
        ownership.checkUse(caller, ...tracksOf(body));
        const service = services.create(body);
        ownership.claim('service', service.id, caller);
        return view(service, caller);
      },
    }),
    route({
      ...one,
      method: 'get',
      access: 'borrower',
      summary: 'A service, and how far it has compiled',
      handle: ({ param, caller }) => view(services.get(param('id')), caller),
    }),
    route({
      ...one,
      method: 'put',
      access: 'owner',
      summary: 'Change a service. A session that is playing it is not disturbed',
      body: bodySchema,
      handle({ param, caller, body }) {
        ownership.checkUse(caller, ...tracksOf(body));
        return view(services.update(param('id'), body), caller);
      },
    }),
    route({
      ...one,
      method: 'post',
      path: `${one.path}/link`,
      access: 'owner',
      summary: 'Replace the secret in a service’s addresses. The old ones stop working at once',
      handle: ({ param, caller }) => view(services.replaceLink(param('id')), caller),
    }),
    route({
      method: 'delete',
      path: one.path,
      access: 'owner',
      summary: 'Delete a service',
      handle: ({ param }) => services.delete(param('id')),
    }),
  ];
}

/** Players cannot send a token, so the secret is in the address. No cookie is involved, so any page may fetch it. */
function linkRoute(
  file: string,
  summary: string,
  produces: string,
  handle: (key: string, call: Call) => Promise<void>,
): Route {
  return {
    method: 'get',
    path: `/s/:key/${file}`,
    access: 'anyone',
    summary,
    produces,
    handle(call) {
      call.response.set('Access-Control-Allow-Origin', '*');
      return handle(call.param('key'), call);
    },
  };
}

export function serviceRoutes(parts: Needs): Route[] {
  const { services } = parts;
  const downloadRoute = (format: DownloadFormat): Route =>
    linkRoute(`service.${format}`, 'Download a service, by its secret link', FILE_TYPES[format], (key, { response }) =>
      services.download(key, format, (path, title) => {
        response.attachment(`${title.replace(/[/\\]/g, '-')}.${format}`).type(FILE_TYPES[format]);
        return sendFile(response.set('Cache-Control', 'private, no-cache'), path);
      }),
    );
  return [
    ...apiRoutes(parts),
    // The playlist's address lasts. Its segments name their version, so that no player mixes two.
    linkRoute(
      VOD_PLAYLIST,
      'A service in HLS, by its secret link',
      'application/vnd.apple.mpegurl',
      (key, { response }) => {
        const preview = services.preview(key);
        return sendVod(response, preview, VOD_PLAYLIST, `${preview.id}/`);
      },
    ),
    linkRoute(':version/:file', 'The media of a service’s playlist', 'audio/mp4', (key, { response, param }) =>
      sendVod(response, services.preview(key, param('version')), param('file')),
    ),
    downloadRoute('m4a'),
    downloadRoute('mp3'),
  ];
}
