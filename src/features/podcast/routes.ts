import { z } from 'zod';
import type { Keyring } from '../../access/keyring.ts';
import { choiceFields, idsIn, oneChoice } from '../../api/choice.ts';
import { EvensongError } from '../../base/errors.ts';
import { toInstant } from '../../contract/answers/fields.ts';
import type { EpisodeJson, PodcastJson } from '../../contract/answers/podcast.ts';
import { episodeAnswer, podcastAnswer } from '../../contract/answers/podcast.ts';
import type { Guard } from '../../http/guard.ts';
import type { Links } from '../../http/links.ts';
import { listenUrl } from '../../http/links.ts';
import { rawBody } from '../../http/raw-body.ts';
import { type Call, type Route, route } from '../../http/route.ts';
import { sendFile } from '../../http/send-file.ts';
import { titleSchema } from '../../library/tags.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { trimSchema } from '../../services/service.ts';
import type { EpisodeStatus, Podcast } from './podcast.ts';
import { ENCLOSURE_TYPE, renderFeed } from './rss.ts';
import { type Shows, showSchema } from './shows.ts';

const MAX_PICTURE_BYTES = 20e6;

export interface PodcastRouteNeeds {
  podcast: Podcast;
  rooms: Rooms;
  links: Links;
  keyring: Keyring;
  guard: Guard;
}

const publishSchema = z
  .strictObject({ ...choiceFields, title: titleSchema.optional(), trim: trimSchema.optional() })
  .refine(({ service, trim }) => !(service && trim), 'Only a track takes a "trim". Trim a service’s items instead.')
  .transform(({ title, trim, ...body }, context) => ({ choice: oneChoice(body, context), title, trim }));

const changeSchema = z.strictObject({
  title: titleSchema.optional(),
  update: z.boolean().optional().describe('Make its sound again, from the service as it now is.'),
});

function episodeJson(episode: EpisodeStatus): EpisodeJson {
  const { id, choice, title, publishedAt, state, error, enclosure, outdated } = episode;
  return { id, ...choice, title, publishedAt: toInstant(publishedAt), state, error, inFeed: !!enclosure, outdated };
}

interface PodcastAddresses {
  id: string;
  name: string;
  roomUrl: string;
  artworkUrl: string;
  artwork: ReturnType<Shows['artworkOf']>;
}

/** The room that a call is about, and the addresses to give this caller. */
function addressesOf({ rooms, links, guard, podcast }: PodcastRouteNeeds, { param, caller }: Call): PodcastAddresses {
  const { id, name } = rooms.get(param('room')).record;
  const roomUrl = listenUrl(links, id, guard.passFor(caller, id));
  const artwork = podcast.shows.artworkOf(id);
  return { id, name, roomUrl, artwork, artworkUrl: `${roomUrl}/podcast/${artwork.changedAt}.jpg` };
}

function listenerRoutes(needs: PodcastRouteNeeds): Route[] {
  const { podcast, keyring } = needs;
  const get = { method: 'get', access: 'listener' } as const;
  const headers = { 'Cache-Control': 'private, no-cache', 'Access-Control-Allow-Origin': '*' };
  return [
    route({
      ...get,
      path: '/r/:room/podcast.xml',
      summary: 'The room’s podcast feed',
      produces: 'application/rss+xml',
      handle(call) {
        const { id, name: title, roomUrl, artworkUrl } = addressesOf(needs, call);
        const isPrivate = keyring.passOf(id) !== undefined;
        const feed = { ...podcast.shows.get(id), title, roomUrl, artworkUrl, isPrivate, episodes: podcast.listed(id) };
        call.response.set(headers).type('application/rss+xml').send(renderFeed(feed));
      },
    }),
    route({
      ...get,
      path: '/r/:room/podcast/:episode.m4a',
      summary: 'An episode’s sound, with ranges',
      produces: ENCLOSURE_TYPE,
      handle(call) {
        const path = podcast.pathOf(addressesOf(needs, call).id, call.param('episode'));
        return sendFile(call.response.set(headers).type(ENCLOSURE_TYPE), path);
      },
    }),
    route({
      ...get,
      path: '/r/:room/podcast/:version.jpg',
      summary: 'The podcast’s artwork. Any version gives the present one',
      produces: 'image/jpeg',
      async handle(call) {
        const { id, artwork } = addressesOf(needs, call);
        const jpeg = await podcast.shows.jpegOf(id);
        const modified = new Date(artwork.changedAt * 1000).toUTCString();
        call.response.set(headers).set('Last-Modified', modified).type('jpeg').send(jpeg);
      },
    }),
  ];
}

function hostRoutes(needs: PodcastRouteNeeds): Route[] {
  const { podcast } = needs;
  const roomOf = (call: Call): string => addressesOf(needs, call).id;
  async function view(call: Call): Promise<PodcastJson> {
    const { id, roomUrl, artworkUrl, artwork } = addressesOf(needs, call);
    const urls = { feedUrl: `${roomUrl}/podcast.xml`, pageUrl: `${listenUrl(needs.links, id)}/past`, artworkUrl };
    const episodes = (await podcast.episodes(id)).map(episodeJson);
    return { ...urls, hasArtwork: artwork.isOwn, ...podcast.shows.get(id), episodes, offers: podcast.offers.of(id) };
  }
  const show = { path: '/api/rooms/:room/podcast', access: 'host' } as const;
  const artwork = { ...show, path: `${show.path}/artwork` };
  const episode = { ...show, path: `${show.path}/episodes/:episode` };
  return [
    route({ ...show, method: 'get', summary: 'The room’s podcast', answer: podcastAnswer, handle: view }),
    route({
      ...show,
      method: 'patch',
      summary: 'Change what the podcast says of itself',
      body: showSchema.partial(),
      answer: podcastAnswer,
      handle(call) {
        podcast.shows.update(roomOf(call), call.body);
        return view(call);
      },
    }),
    route({
      ...artwork,
      method: 'put',
      summary: 'Make the podcast’s artwork from a JPEG or a PNG',
      consumes: 'image/*',
      async handle(call) {
        const advice = `The picture is larger than ${MAX_PICTURE_BYTES / 1e6} MB. Save a smaller copy of it.`;
        const room = roomOf(call);
        const picture = await rawBody(call, MAX_PICTURE_BYTES, new EvensongError('too-large', advice));
        await podcast.shows.setArtwork(room, picture);
      },
    }),
    route({
      ...artwork,
      method: 'delete',
      summary: 'Go back to the built-in artwork',
      handle: (call) => podcast.shows.deleteArtwork(roomOf(call)),
    }),
    route({
      ...show,
      method: 'post',
      path: `${show.path}/episodes`,
      summary: 'Publish a service or a track. It enters the feed once its file is ready',
      body: publishSchema,
      answer: episodeAnswer,
      status: 201,
      usesItems: ({ body }) => idsIn(body.choice),
      handle(call) {
        const { choice, ...details } = call.body;
        return episodeJson(podcast.publish(roomOf(call), choice, details));
      },
    }),
    route({
      ...episode,
      method: 'patch',
      summary: 'Rename an episode, or bring its sound up to date',
      body: changeSchema,
      usesItems: (call) => (call.body.update ? idsIn(podcast.choiceOf(roomOf(call), call.param('episode'))) : []),
      answer: episodeAnswer,
      handle: (call) => episodeJson(podcast.change(roomOf(call), call.param('episode'), call.body)),
    }),
    route({
      ...episode,
      method: 'delete',
      summary: 'Withdraw an episode',
      handle: (call) => podcast.withdraw(roomOf(call), call.param('episode')),
    }),
  ];
}

export function podcastRoutes(needs: PodcastRouteNeeds): Route[] {
  return [...listenerRoutes(needs), ...hostRoutes(needs)];
}
