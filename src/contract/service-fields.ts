/** What the server works out about a service. An answer has these fields, and they are never saved. */
const ANSWER_FIELDS = [
  'id',
  'state',
  'progress',
  'error',
  'seconds',
  'hlsUrl',
  'downloadUrl',
  'mp3Url',
  'room',
  'shared',
  'editable',
] as const;

type Saved<Service> = { [Field in keyof Service as Exclude<Field, (typeof ANSWER_FIELDS)[number]>]: Service[Field] };

/** Its items are left as they are. */
export function withoutAnswerFields<Service extends Record<string, unknown>>(service: Service): Saved<Service> {
  const saved: Record<string, unknown> = { ...service };
  for (const field of ANSWER_FIELDS) delete saved[field];
  return saved as Saved<Service>;
}
