// What the API answers about what fills the disk. Sizes are bytes.

import { z } from 'zod';

const share = z.object({ count: z.int(), bytes: z.number() });

export const diskAnswer = z.object({
  freeBytes: z.number().nullable(),
  sizeBytes: z.number().nullable(),
  recordings: share.describe('Of this room’s broadcasts.'),
  tracks: share.describe('The others that this room added.'),
  expiring: share.describe('The recordings that would be deleted now.'),
  server: z
    .object({
      recordings: z.number(),
      tracks: z.number(),
      cache: z.number(),
      podcast: z.number(),
      timeShift: z.number(),
      database: z.number(),
    })
    .nullable()
    .describe('The whole data folder, for the admin alone.'),
});

export type DiskJson = z.infer<typeof diskAnswer>;
