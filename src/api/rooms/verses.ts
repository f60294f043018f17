import { z } from 'zod';
import { type ProjectorJson, projectorAnswer } from '../../contract/answers/projector.ts';
import { type Route, route } from '../../http/route.ts';
import { Projector, type ProjectorState } from '../../rooms/projector.ts';
import type { Room } from '../../rooms/room.ts';
import { roomAction } from './room-action.ts';
import type { RoomRouteNeeds } from './room-json.ts';

const verseNumber = z.int().min(0).describe('Counted from 0.');

const verseSchema = z.strictObject({ track: z.string().min(1), verse: verseNumber });

const projectorCommandSchema = z
  .strictObject({
    step: z.enum(['next', 'previous']).optional().describe('By a verse or, past the first or last, by an item.'),
    verse: verseNumber.optional(),
    clear: z.boolean().optional().describe('Show no words, until the next verse or item.'),
    blank: z
      .union([z.boolean(), z.literal('toggle')])
      .optional()
      .describe('Darken the projectors at once. Listeners’ pages keep their words.'),
  })
  .refine((body) => Object.keys(body).length === 1, 'Give one of "step", "verse", "clear" and "blank".');

function projectorJson({ slides, playing, chosen, track, words, verses }: ProjectorState): ProjectorJson {
  const title = playing?.programme.items[playing.index]?.title ?? '';
  return {
    track: track ?? null,
    item: playing ? { index: playing.index, title, isWaiting: playing.isWaiting } : null,
    verses: verses.map(({ label, text }) => ({ label, text })),
    verse: chosen?.choice?.verse ?? null,
    isTimed: words.cues.length > 0,
    isClear: chosen?.isClear ?? false,
    isBlank: slides.isBlank,
  };
}

/** The words that a host puts up by hand, in a broadcast or a session. */
export function verseRoutes(needs: RoomRouteNeeds): Route[] {
  const { rooms, catalogue, clock } = needs;
  const projectorOf = (room: Room): Projector => new Projector(room, catalogue, () => clock.now());
  const projector = { path: '/api/rooms/:room/projector', access: 'host', answer: projectorAnswer } as const;
  return [
    roomAction(needs, {
      method: 'put',
      path: '/verse',
      summary: 'Show one untimed verse of a track, to each listener as they hear this moment',
      body: verseSchema,
      usesItems: ({ body }) => [body.track],
      act: (room, { body }) => projectorOf(room).showVerse(body),
    }),
    roomAction(needs, {
      method: 'delete',
      path: '/verse',
      summary: 'Stop showing one verse, and go back to all the words of what is playing',
      act(room) {
        room.slides?.show(undefined);
        room.hub.announce();
      },
    }),
    route({
      ...projector,
      method: 'get',
      summary: 'The verses that can be stepped through now, and which is shown',
      handle: async ({ param }) => projectorJson(await projectorOf(rooms.get(param('room'))).read()),
    }),
    route({
      ...projector,
      method: 'patch',
      summary: 'Step through verses and items, clear the words, or blank the projector',
      body: projectorCommandSchema,
      async handle({ param, body }) {
        const roomProjector = projectorOf(rooms.get(param('room')));
        await roomProjector.command(body);
        return projectorJson(await roomProjector.read());
      },
    }),
  ];
}
