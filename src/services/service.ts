import { z } from 'zod';
import { MAX_TEXT_CHARACTERS, MAX_WORDS_PER_MINUTE, MIN_WORDS_PER_MINUTE } from '../contract/reading.ts';
import { titleSchema } from '../library/tags.ts';

const MAX_ITEMS = 500;
/** Of all items together. An answer has to fit in a request's body, or it could not be sent back. */
const MAX_TEXT_BYTES = 150_000;
const MAX_TIMES = 2000;

const seconds = (max: number): z.ZodNumber => z.number().min(0).max(max);
const trackName = z.string().min(1).max(4096);
const pace = z.number().min(MIN_WORDS_PER_MINUTE).max(MAX_WORDS_PER_MINUTE);
export const trimSchema = z.strictObject({
  start: z.number().min(0).default(0),
  end: z.number().positive().optional(),
});
const shortName = z.string().trim().min(1).max(100);

const tidyText = (text: string): string =>
  text
    .replace(/\r\n?|[\v\f\u0085\u2028\u2029]/g, '\n')
    .replace(/(?!\n)[\p{Cc}\p{Cs}]/gu, ' ')
    .trim();

const textSchema = z
  .string()
  .max(MAX_TEXT_CHARACTERS, `is over ${MAX_TEXT_CHARACTERS} characters. Divide it between two items`)
  .transform(tidyText)
  .pipe(z.string().min(1, 'must not be blank'));

// Fields added since the first release have no defaults here. Stored services are compared with parsed ones, and a
// default would make each look changed.
const wordFields = {
  text: textSchema.optional(),
  /** The second language, paragraph for paragraph. */
  translation: textSchema.optional(),
  language: shortName.optional(),
  translationLanguage: shortName.optional(),
  copyright: z.string().max(4000).optional(),
  wordsPerMinute: pace.optional(),
  /** When each passage of the text begins in the track. */
  times: z
    .array(z.number().min(0))
    .max(MAX_TIMES)
    .refine((times) => times.every((time, i) => time >= (times[i - 1] ?? 0)), 'must be in order, earliest first')
    .optional(),
};

const bibleFields = {
  reference: titleSchema.optional(),
  bible: shortName.optional(),
  secondBible: shortName.optional(),
};

const contentFields = z.strictObject({
  kind: z.enum(['song', 'scripture', 'prayer']),
  track: trackName.optional(),
  title: titleSchema.optional(),
  /** Decibels, on top of levelling. */
  gain: z.number().min(-60).max(20).default(0),
  /** Times in the track. */
  trim: trimSchema.default({ start: 0 }),
  /** In a broadcast, the service waits here for the leader. */
  live: z.boolean().optional(),
  ...bibleFields,
  ...wordFields,
});

const NEEDS = {
  song: 'a song needs a track',
  scripture: 'scripture needs a "reference", a "text" or a track',
  prayer: 'a prayer needs a "text" or a track',
};

const contentItem = contentFields.superRefine((item, context) => {
  const refuse = (field: string, message: string): void => context.addIssue({ code: 'custom', path: [field], message });
  const given = (fields: object): string[] =>
    Object.entries(item).flatMap(([field, value]) => (field in fields && value !== undefined ? field : []));
  if (item.kind !== 'scripture') for (const field of given(bibleFields)) refuse(field, 'is only for scripture');
  if (item.kind === 'song') {
    for (const field of given(wordFields)) refuse(field, 'is not for a song, whose words are kept with its track');
  }
  if (item.track || item.text || item.reference) return;
  if (!item.live) refuse('track', NEEDS[item.kind]);
  else if (!item.title) refuse('title', 'a live item with no track and no words needs a title');
});

const silenceItem = z.strictObject({
  kind: z.literal('silence'),
  title: titleSchema.optional(),
  seconds: seconds(3600).min(0.1),
  music: z.boolean().default(false),
  live: z.boolean().optional(),
});

function textBytesOf(item: ContentItem | z.output<typeof silenceItem>): number {
  return item.kind === 'silence' ? 0 : Buffer.byteLength([item.text, item.translation, item.copyright].join(''));
}

/** What a host writes. A track is an id on the server, and a path or a URL in a file for `evensong render`. */
export const serviceSchema = z.strictObject({
  title: titleSchema,
  /** A track, the built-in chords, or no music. */
  background: trackName.nullable().default('default'),
  backgroundVolume: z.number().min(0).max(1).default(0.25),
  secondsBefore: seconds(60).default(2),
  secondsBetween: seconds(60).default(2),
  secondsAfter: seconds(60).default(2),
  fadeInSeconds: seconds(60).default(2),
  fadeOutSeconds: seconds(60).default(2),
  wordsPerMinute: pace.optional(),
  items: z
    .array(z.discriminatedUnion('kind', [contentItem, silenceItem]))
    .min(1, 'a service needs at least one item')
    .max(MAX_ITEMS)
    .refine(
      (items) => items.reduce((sum, item) => sum + textBytesOf(item), 0) <= MAX_TEXT_BYTES,
      `together they have over ${MAX_TEXT_BYTES / 1000} kB of text. Split the service in two`,
    ),
});

export type Service = z.output<typeof serviceSchema>;
export type ServiceItem = Service['items'][number];
/** Any item but a silence. */
export type ContentItem = z.output<typeof contentItem>;

/** Every track that the service names, once each. */
export function tracksOf({ background, items }: Service): string[] {
  const tracks = items.flatMap((item) => (item.kind === 'silence' ? [] : (item.track ?? [])));
  return [...new Set(background === null || background === 'default' ? tracks : [...tracks, background])];
}
