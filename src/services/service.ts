import { z } from 'zod';
import { titleSchema } from '../library/tags.ts';

const MAX_ITEMS = 500;

const seconds = (max: number): z.ZodNumber => z.number().min(0).max(max);
const reference = z.string().min(1).max(4096);

const trackItem = z.strictObject({
  kind: z.enum(['song', 'scripture', 'prayer']),
  track: reference,
  title: titleSchema.optional(),
  /** Decibels, on top of levelling. */
  gain: z.number().min(-60).max(20).default(0),
  /** Times in the track. */
  trim: z
    .strictObject({ start: z.number().min(0).default(0), end: z.number().positive().optional() })
    .default({ start: 0 }),
});

const silenceItem = z.strictObject({
  kind: z.literal('silence'),
  title: titleSchema.optional(),
  seconds: seconds(3600).min(0.1),
  music: z.boolean().default(false),
});

/** What a host writes. A track is an id on the server, and a path or a URL in a file for `evensong render`. */
export const serviceSchema = z.strictObject({
  title: titleSchema,
  /** A track, the built-in chords, or no music. */
  background: reference.nullable().default('default'),
  backgroundVolume: z.number().min(0).max(1).default(0.25),
  secondsBefore: seconds(60).default(2),
  secondsBetween: seconds(60).default(2),
  secondsAfter: seconds(60).default(2),
  fadeInSeconds: seconds(60).default(2),
  fadeOutSeconds: seconds(60).default(2),
  items: z
    .array(z.discriminatedUnion('kind', [trackItem, silenceItem]))
    .min(1, 'a service needs at least one item')
    .max(MAX_ITEMS),
});

export type Service = z.output<typeof serviceSchema>;
export type ServiceItem = Service['items'][number];
export type TrackItem = z.output<typeof trackItem>;

/** Every track that the service names, once each. */
export function tracksOf({ background, items }: Service): string[] {
  const tracks = items.flatMap((item) => (item.kind === 'silence' ? [] : [item.track]));
  return [...new Set(background === null || background === 'default' ? tracks : [...tracks, background])];
}
