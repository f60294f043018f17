import { z } from 'zod';

/** Whose a track or a service is. */
export const ownerFields = {
  room: z.string().nullable().describe('The room that added it. Null for the admin’s, and for a deleted room’s.'),
  shared: z.boolean().describe('Whether every host may play it.'),
};

export const itemUseAnswer = z.object({
  description: z.string().describe('Such as: the schedule of the room "Chapel".'),
  goesWithIt: z.boolean().describe('Whether deleting the item removes this too. If not, deleting is refused.'),
});

export const revisionsAnswer = z
  .object({ tracks: z.int(), services: z.int() })
  .describe('Each number changes whenever that list does.');

export type ItemUseJson = z.infer<typeof itemUseAnswer>;
export type RevisionsJson = z.infer<typeof revisionsAnswer>;
