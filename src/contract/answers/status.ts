// What the API answers about how the server is doing.
import { z } from 'zod';

const usage = { cpuSeconds: z.number(), residentBytes: z.number() };

const roomStatus = z.object({
  id: z.string(),
  name: z.string(),
  state: z.enum(['idle', 'broadcast', 'session']),
  listeners: z.int(),
  mp3Listeners: z.int(),
  sources: z.array(
    z.object({
      speaker: z.string(),
      description: z.string(),
      health: z.enum(['good', 'uneven', 'stalled']),
      bytes: z.number().describe('Received from it so far.'),
    }),
  ),
  restreams: z.array(z.object({ name: z.string(), state: z.string() })),
});

export const statusAnswer = z.object({
  upSeconds: z.number().describe('For a rate, divide a total’s growth between two answers by the growth of this.'),
  cores: z.int(),
  server: z.object({ ...usage, busySeconds: z.number().describe('How long its one thread has been at work.') }),
  ffmpeg: z
    .object({ ...usage, processes: z.int() })
    .nullable()
    .describe('Null except on Linux.'),
  disk: z.object({ freeBytes: z.number(), sizeBytes: z.number() }).nullable().describe('That of the data folder.'),
  crowd: z.object({
    sentBytes: z.number(),
    places: z.int().describe('Taken or held. They are counted only under a cap.'),
    isFull: z.boolean(),
    refusals: z.int(),
    maxListeners: z.int().nullable(),
    maxMbps: z.number().nullable(),
  }),
  listeners: z.int(),
  states: z.record(roomStatus.shape.state, z.int()).describe('How many rooms are in each.'),
  rooms: z.array(roomStatus).describe('Up to 100 of those in use: first any with a host on, then the best attended.'),
});

export type Status = z.infer<typeof statusAnswer>;
export type RoomStatus = z.infer<typeof roomStatus>;
