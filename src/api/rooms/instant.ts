import { z } from 'zod';

/** An instant in a request, read as seconds since 1970. */
export const instantSchema = z.iso
  .datetime({ offset: true, error: 'Give an instant with its zone, like "2027-03-28T09:30:00+01:00".' })
  .transform((text) => Date.parse(text) / 1000);
