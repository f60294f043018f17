import { z } from 'zod';
import { instantField } from './answers/fields.ts';

export const attendanceAnswer = z.object({
  title: z.string().describe('Blank for a broadcast.'),
  startedAt: instantField,
  minutes: z.number(),
  mostAtOnce: z.number().describe('Pages, and players without a page.'),
  devices: z.number().describe('Pages that listened for five minutes or more.'),
  people: z.number().describe('At those devices: one each, unless a listener said more.'),
});

export type AttendanceJson = z.infer<typeof attendanceAnswer>;
