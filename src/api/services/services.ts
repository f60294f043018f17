import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import type { Ownership } from '../../access/ownership.ts';
import type { Grant } from '../../access/rules.ts';
import { allows } from '../../access/rules.ts';
import type { PassageSource } from '../../bibles/passage.ts';
import { itemUseAnswer } from '../../contract/answers/items.ts';
import type { ServiceJson } from '../../contract/answers/services.ts';
import { serviceAnswer } from '../../contract/answers/services.ts';
import { withoutAnswerFields } from '../../contract/service-fields.ts';
import { VOD_PLAYLIST } from '../../hls/vod.ts';
import type { Links } from '../../http/links.ts';
import type { Call } from '../../http/route.ts';
import { type Route, route } from '../../http/route.ts';
import { checkVersion, sendVersion } from '../../http/versions.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { serviceSchema, tracksOf } from '../../services/service.ts';
import type { ServiceStatus, Services } from '../../services/services.ts';
import { actingFor, listQuery, ownerFor, ownerQuery } from '../item-queries.ts';
import type { Sharing } from '../sharing.ts';

interface Needs {
  services: Services;
  bibles: PassageSource;
  ownership: Ownership;
  sharing: Sharing;
  rooms: Pick<Rooms, 'get'>;
  links: Pick<Links, 'http'>;
}

const deleteQuery = z.object({
  unschedule: z.enum(['true', 'false']).optional().describe('Delete it even if it is on another host’s schedule.'),
});

const withItems = z.looseObject({ items: z.array(z.looseObject({})) });

/** Drops the fields that only answers have, so that an answer can be changed and sent back. Any other is an error. */
const bodySchema = z.preprocess((body) => {
  const { data } = withItems.safeParse(body);
  if (!data) return body;
  const { items, ...service } = withoutAnswerFields(data);
  return {
    ...service,
    items: items.map(({ start, seconds, defaultTitle, title, ...item }) => ({
      ...item,
      // A title that the server supplied stays unsaved, so that it goes on following the track, reference or words.
      ...(title !== defaultTitle && title !== undefined && { title }),
      ...(item.kind === 'silence' && { seconds }),
    })),
  };
}, serviceSchema);

export function serviceRoutes({ services, bibles, ownership, sharing, rooms, links }: Needs): Route[] {
  function view(
    { id, linkKey, room, state, progress, error, latest, plan }: ServiceStatus,
    caller: readonly Grant[],
  ): ServiceJson {
    const link = `${links.http()}/s/${linkKey}`;
    const items = plan.items.map(({ kind, title, start, seconds }, i) => ({
      kind,
      ...latest.items[i],
      title,
      ...(latest.items[i]?.title === undefined && { defaultTitle: title }),
      start,
      seconds,
    }));
    const urls = {
      hlsUrl: `${link}/${VOD_PLAYLIST}`,
      downloadUrl: `${link}/service.m4a`,
      mp3Url: `${link}/service.mp3`,
    };
    const item = ownership.accessOf(id);
    const owner = { room, shared: item?.privateTo.length === 0, editable: allows('owner', caller, { item }) };
    return { id, ...latest, items, state, progress, error, seconds: plan.seconds, ...urls, ...owner };
  }

  /** Answers with one service, and with the version that a change to it can be made conditional on. */
  function versioned(call: Call, service: ServiceStatus): ServiceJson {
    sendVersion(call, service.latest);
    return view(service, call.caller);
  }

  const checkUnchanged = (call: Call): void => checkVersion(call, services.latest(call.param('id')), 'This service');

  /** Laying a service out takes a moment, and the mixer shares this thread, so it is let in between each two. */
  async function list({ caller, query }: Call<unknown, z.output<typeof listQuery>>): Promise<ServiceJson[]> {
    const { q, room, limit = Number.POSITIVE_INFINITY, offset = 0 } = query;
    const acting = actingFor(caller, room);
    const page: ServiceJson[] = [];
    let passedOver = 0;
    for (const id of services.search(q)) {
      if (page.length === limit) break;
      if (!ownership.allows('borrower', acting, id) || passedOver++ < offset) continue;
      if (services.has(id)) page.push(view(services.get(id), caller));
      await setImmediate();
    }
    return page;
  }
  const all = { path: '/api/services', access: 'any-host' } as const;
  const one = { path: '/api/services/:id', answer: serviceAnswer };
  return [
    route({
      ...all,
      method: 'get',
      summary: 'The services that the caller may play',
      answer: z.array(serviceAnswer),
      query: listQuery,
      handle: list,
    }),
    route({
      ...all,
      method: 'post',
      summary: 'Save a new service, and begin to compile it',
      query: ownerQuery,
      body: bodySchema,
      answer: serviceAnswer,
      status: 201,
      usesItems: ({ body }) => tracksOf(body),
      async handle(call) {
        const service = await services.lookUp(call.body, bibles);
        return versioned(call, sharing.createService(service, ownerFor(call.caller, call.query.room, rooms)));
      },
    }),
    route({
      ...one,
      method: 'get',
      access: 'borrower',
      summary: 'A service, and how far it has compiled',
      handle: (call) => versioned(call, services.get(call.param('id'))),
    }),
    route({
      ...one,
      method: 'put',
      access: 'owner',
      summary: 'Change a service, unless If-Match is stale. A session that is playing it is not disturbed',
      body: bodySchema,
      usesItems: ({ param, body }) => sharing.addedTracks(param('id'), body),
      async handle(call) {
        checkUnchanged(call);
        const version = await services.lookUp(call.body, bibles, call.param('id'));
        // Someone else may have saved while the references were looked up.
        checkUnchanged(call);
        return versioned(call, sharing.updateService(call.param('id'), version));
      },
    }),
    route({
      ...one,
      method: 'post',
      path: `${one.path}/link`,
      access: 'owner',
      summary: 'Replace the secret in a service’s addresses. The old ones stop working at once',
      handle: (call) => versioned(call, services.replaceLink(call.param('id'))),
    }),
    route({
      method: 'get',
      path: `${one.path}/uses`,
      access: 'owner',
      summary: 'Where a service is used, and what would go with it',
      answer: z.array(itemUseAnswer),
      handle: ({ param, caller }) => sharing.usesJson(services.uses.of(services.get(param('id')).id), caller),
    }),
    route({
      method: 'delete',
      path: one.path,
      access: 'owner',
      summary: 'Delete a service, with its entries in schedules',
      query: deleteQuery,
      handle(call) {
        const { param, caller, query } = call;
        checkUnchanged(call);
        if (query.unschedule !== 'true') sharing.checkNotScheduledByOthers(param('id'), caller);
        services.delete(param('id'), sharing.describerFor(caller));
      },
    }),
  ];
}
