// The kinds of value that a room's setting can have. Each kind knows how it is checked, answered and stored.

import { z } from 'zod';

export type Cell = string | number | null;
/** A row of the table `rooms`, by column. */
export type SettingsRow = Record<string, Cell>;

export interface RoomSetting<Value> {
  /** Checks what a host sends. */
  schema: z.ZodType<Value>;
  /** Describes the API's answer. It has no bounds, so that a bound can be widened without breaking a client. */
  answer: z.ZodType<Value>;
  /** What a new room starts with. */
  default: Value;
  /** `column` is the setting's name in snake case, such as `delay_seconds`. */
  toRow(value: Value, column: string): SettingsRow;
  fromRow(row: SettingsRow, column: string): Value;
}

interface Declaration<Value> {
  default: Value;
  /** For the OpenAPI document. */
  about?: string;
}

/** A setting that is kept in one column. */
function inColumn<Value>(
  { default: initial, about }: Declaration<Value>,
  { schema, answer }: Pick<RoomSetting<Value>, 'schema' | 'answer'>,
  cell: { from(value: Value): Cell; read(cell: Cell): Value },
): RoomSetting<Value> {
  return {
    schema,
    answer: about ? answer.describe(about) : answer,
    default: initial,
    toRow: (value, column) => ({ [column]: cell.from(value) }),
    fromRow: (row, column) => cell.read(row[column] ?? null),
  };
}

/** In an INTEGER column. */
export function switchSetting(declared: Declaration<boolean>): RoomSetting<boolean> {
  return inColumn(declared, { schema: z.boolean(), answer: z.boolean() }, { from: Number, read: Boolean });
}

/** In a REAL column. */
export function numberSetting(declared: Declaration<number> & { min: number; max: number }): RoomSetting<number> {
  const schema = z.number().min(declared.min).max(declared.max);
  return inColumn(declared, { schema, answer: z.number() }, { from: Number, read: Number });
}

/** In a TEXT column. It cannot be blank. */
export function textSetting(declared: Declaration<string> & { maxLength: number }): RoomSetting<string> {
  const schema = z.string().trim().min(1).max(declared.maxLength);
  return inColumn(declared, { schema, answer: z.string() }, { from: String, read: String });
}

/** One of a few words, in a TEXT column. */
export function choiceSetting<const Value extends string>(
  declared: Declaration<NoInfer<Value>> & { of: readonly Value[] },
): RoomSetting<Value> {
  const schema = z.enum(declared.of);
  return inColumn<Value>(declared, { schema, answer: schema }, { from: String, read: (cell) => cell as Value });
}

/** Any other value, as JSON in a TEXT column. Without an `answer`, its schema describes that too. */
export function jsonSetting<Value>(
  declared: Declaration<NoInfer<Value>> & { schema: z.ZodType<Value>; answer?: z.ZodType },
): RoomSetting<Value> {
  const { schema, answer = schema } = declared;
  const cell = { from: JSON.stringify, read: (json: Cell): Value => JSON.parse(String(json)) };
  return inColumn(declared, { schema, answer: answer as z.ZodType<Value> }, cell);
}
