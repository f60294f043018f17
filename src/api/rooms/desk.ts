import { z } from 'zod';
import { EvensongError } from '../../base/errors.ts';
import type { DeskJson } from '../../contract/answers/rooms.ts';
import { deskAnswer } from '../../contract/answers/rooms.ts';
import { guestInWords } from '../../contract/guest-names.ts';
import { type Call, type Route, route } from '../../http/route.ts';
import { CHANNEL_NAMES } from '../../mixer/channel.ts';
import type { Broadcast } from '../../rooms/broadcast/broadcast.ts';
import type { CuedProgramme } from '../../rooms/broadcast/cued-programme.ts';
import type { SeatedGuest } from '../../rooms/broadcast/guests.ts';
import type { Room } from '../../rooms/room.ts';
import { choiceFields, idsIn, oneChoice } from '../choice.ts';
import { programmeJson, type RoomRouteNeeds } from './room-json.ts';
import { commandSchema } from './sessions.ts';

const settingSchema = z.strictObject({
  level: z.number().min(0).max(1).optional().describe('The gain is its square: 0.5 is −12 dB.'),
  muted: z.boolean().optional(),
});
const fadersSchema = z.partialRecord(z.enum(CHANNEL_NAMES), settingSchema);

const cueSchema = z.strictObject(choiceFields).transform(oneChoice);

function cueJson(cued: CuedProgramme): DeskJson['cue'] {
  const { choice, programme, position, item, isPlaying, isWaiting } = cued;
  return { ...choice, ...programmeJson(programme), position, item, playing: isPlaying, waiting: isWaiting };
}

function guestJson({ id, name, channel, slot }: SeatedGuest): DeskJson['guests'][number] {
  return { id, name, ...channel.reading(), source: slot.report() };
}

export function deskJson({ hosted, desk, cues, publishers, guests, recorder, picture }: Broadcast): DeskJson {
  const { current } = cues;
  const strips = guests.all.map(guestJson);
  return {
    hosted,
    channels: desk.readings(),
    sources: { voice: publishers.voice.report(), guest: guests.report() },
    guests: strips,
    cue: current ? cueJson(current) : null,
    recording: recorder.running,
    warnings: [
      recorder.warning,
      cues.warning,
      picture?.warning,
      publishers.voice.warnings,
      ...guests.all.map((guest) => guest.slot.warnings.map((text) => `${guestInWords(guest, strips.length)}: ${text}`)),
    ].flatMap((warning) => warning ?? []),
  };
}

function broadcastOf({ broadcast }: Room): Broadcast {
  if (!broadcast) throw new EvensongError('conflict', 'This room is not broadcasting. Go live first.');
  return broadcast;
}

/** What a host does during a broadcast. */
export function deskRoutes(needs: RoomRouteNeeds): Route[] {
  const { rooms, catalogue } = needs;
  const onAir = ({ param }: Call): Broadcast => broadcastOf(rooms.get(param('room')));
  const desk = { path: '/api/rooms/:room/desk', access: 'host', answer: deskAnswer } as const;
  const guest = { ...desk, path: '/api/rooms/:room/desk/guests/:guest' } as const;
  const guestOf = (call: Call): SeatedGuest => {
    const found = onAir(call).guests.all.find(({ id }) => String(id) === call.param('guest'));
    if (!found) throw new EvensongError('not-found', 'That guest has left. The desk lists those who are here.');
    return found;
  };
  const cue = { ...desk, path: '/api/rooms/:room/cue' } as const;
  return [
    route({
      ...desk,
      method: 'get',
      summary: 'Faders, meters and the sources’ health',
      handle: (call) => deskJson(onAir(call)),
    }),
    route({
      ...desk,
      method: 'patch',
      summary: 'Move faders, and mute. Each broadcast starts with all of them up',
      body: fadersSchema,
      handle(call) {
        for (const name of CHANNEL_NAMES) if (call.body[name]) onAir(call).setChannel(name, call.body[name]);
        return deskJson(onAir(call));
      },
    }),
    route({
      ...guest,
      method: 'patch',
      summary: 'Move one guest’s fader, or mute them',
      body: settingSchema,
      handle(call) {
        guestOf(call).channel.set(call.body);
        return deskJson(onAir(call));
      },
    }),
    route({
      ...guest,
      method: 'delete',
      summary: 'End a guest’s turn, and free their seat',
      handle(call) {
        onAir(call).guests.dismiss(guestOf(call).seat);
        return deskJson(onAir(call));
      },
    }),
    route({
      ...cue,
      method: 'put',
      summary: 'Play a track or a service into the broadcast, starting one if need be',
      body: cueSchema,
      usesItems: ({ body }) => idsIn(body),
      handle({ param, body: choice }) {
        // This throws for what cannot be played, before a broadcast is started for it.
        catalogue.describe(choice);
        const broadcast = rooms.get(param('room')).goLive();
        broadcast.cues.play(choice);
        return deskJson(broadcast);
      },
    }),
    route({
      ...cue,
      method: 'patch',
      summary: 'Play, pause, seek or skip in what is cued, or go on from a live item',
      body: commandSchema,
      handle(call) {
        const { current } = onAir(call).cues;
        if (!current) throw new EvensongError('conflict', 'Nothing is cued. Play a song or a service first.');
        onAir(call).slides.followCommand(call.body);
        current.command(call.body);
        return deskJson(onAir(call));
      },
    }),
    route({
      ...cue,
      method: 'delete',
      summary: 'Fade out what is cued',
      handle(call) {
        onAir(call).cues.stop();
        return deskJson(onAir(call));
      },
    }),
  ];
}
