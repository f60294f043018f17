// The part of a service that a host edits, in the form in which the editor holds it.

import type { ServiceJson } from '../../../src/contract/answers/services.ts';

/** Fields that the editor does not show, such as an item's gain, are carried along, and so kept. */
export interface ItemFields {
  kind: ServiceJson['items'][number]['kind'];
  title: string;
  track?: string;
  seconds?: number;
  [field: string]: unknown;
}

/** `key` follows an item as it is moved and changed. The server knows nothing of it. */
export interface DraftItem extends ItemFields {
  key: string;
}

export interface ServiceContent<Item = DraftItem> {
  settings: { title: string; background: string | null; [field: string]: unknown };
  items: Item[];
}

export const BLANK_SERVICE: ServiceContent = { settings: { title: 'New service', background: 'default' }, items: [] };

export const newItemKey = (): string => Math.random().toString(36).slice(2);

/** Leaves out what the server works out for itself. */
export function editableContentOf(service: ServiceJson): ServiceContent<ItemFields> {
  const {
    id,
    state,
    progress,
    error,
    seconds,
    hlsUrl,
    downloadUrl,
    mp3Url,
    editable,
    room,
    shared,
    items,
    ...settings
  } = service;
  return {
    settings,
    items: items.map(({ start, seconds, ...item }) => (item.kind === 'silence' ? { ...item, seconds } : item)),
  };
}

export function requestBodyOf({ settings, items }: ServiceContent): object {
  return { ...settings, items: items.map(({ key: _, ...item }) => item) };
}

/** JSON with every object's fields in one order, so that equal values have equal text. */
export function canonicalJson(value: unknown): string {
  const sorted = (_: string, part: unknown): unknown =>
    part && typeof part === 'object' && !Array.isArray(part)
      ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)))
      : part;
  return JSON.stringify(value, sorted);
}

export const isSameJson = (a: unknown, b: unknown): boolean => a === b || canonicalJson(a) === canonicalJson(b);

/** Whether `saved` is what the server makes of `sent`: the same, with defaults for what was left out. */
export function isSavedFormOf(sent: ServiceContent, saved: ServiceContent<ItemFields>): boolean {
  const isIn = (part: object, whole: Record<string, unknown> = {}): boolean =>
    Object.entries(part).every(([field, value]) => field === 'key' || isSameJson(value, whole[field]));
  return (
    isIn(sent.settings, saved.settings) &&
    sent.items.length === saved.items.length &&
    sent.items.every((item, index) => isIn(item, saved.items[index]))
  );
}
