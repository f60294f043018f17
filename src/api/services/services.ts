import { z } from 'zod';
import type { Ownership } from '../../access/ownership.ts';
import type { Grant } from '../../access/rules.ts';
import type { ServiceJson } from '../../contract/services.ts';
import { serviceAnswer } from '../../contract/services.ts';
import { VOD_PLAYLIST } from '../../hls/vod.ts';
import type { Links } from '../../http/links.ts';
import { type Route, route } from '../../http/route.ts';
import { serviceSchema, tracksOf } from '../../services/service.ts';
import type { ServiceStatus, Services } from '../../services/services.ts';

interface Needs {
  services: Services;
  ownership: Ownership;
  links: Pick<Links, 'http'>;
}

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

export function serviceRoutes({ services, ownership, links }: Needs): Route[] {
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
      usesItems: ({ body }) => tracksOf(body),
      handle({ caller, body }) {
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
      usesItems: ({ body }) => tracksOf(body),
      handle: ({ param, caller, body }) => view(services.update(param('id'), body), caller),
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
