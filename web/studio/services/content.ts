// The part of a service that a host edits, in the form in which the editor holds it.

import type { ServiceJson } from '../../../src/contract/answers/services.ts';
import { withoutAnswerFields } from '../../../src/contract/service-fields.ts';

/** Fields that the editor does not show, such as an item's gain, are carried along, and so kept. */
export interface ItemFields {
  kind: ServiceJson['items'][number]['kind'];
  title: string;
  /** The title that the server supplies. While `title` equals it, the item has none of its own. */
  defaultTitle?: string;
  track?: string;
  seconds?: number;
  live?: boolean;
  text?: string;
  reference?: string;
  bible?: string;
  secondBible?: string;
  wordsPerMinute?: number;
  /** When each passage of the text begins in the track. */
  times?: number[];
  [field: string]: unknown;
}

/** `key` follows an item as it is moved and changed. The server knows nothing of it. */
export interface DraftItem extends ItemFields {
  key: string;
}

export interface ServiceContent<Item = DraftItem> {
  settings: { title: string; background: string | null; wordsPerMinute?: number; [field: string]: unknown };
  items: Item[];
}

export const BLANK_SERVICE: ServiceContent = { settings: { title: 'New service', background: 'default' }, items: [] };

export const newItemKey = (): string => Math.random().toString(36).slice(2);

/** The fields that name a passage of a Bible, and those that the server fills in from them. */
export const PASSAGE_FIELDS = ['reference', 'bible', 'secondBible'] as const;
export const LOOKED_UP_FIELDS = ['text', 'translation', 'language', 'translationLanguage', 'copyright'] as const;

/** For an item with no title of its own. `standIn` is shown until the server has said what it is called. */
export const untitled = (standIn: string): Pick<ItemFields, 'title' | 'defaultTitle'> => ({
  title: standIn,
  defaultTitle: standIn,
});

/** A live item that is only a title. It would be nothing at all without its title, or if it were not live. */
export const isTitleAlone = ({ kind, track, text, reference }: ItemFields): boolean =>
  kind !== 'silence' && !track && !text && !reference;

/** A field that is changed to undefined is removed. */
export function changedItem(item: DraftItem, changes: Partial<ItemFields>): DraftItem {
  const fields = Object.entries({ ...item, ...changes }).filter(([, value]) => value !== undefined);
  const changed = Object.fromEntries(fields) as DraftItem;
  if (changed.title) return changed;
  return { ...changed, ...(isTitleAlone(changed) ? { title: item.title } : untitled(item.defaultTitle ?? item.title)) };
}

export function addItem(content: ServiceContent, item: ItemFields): ServiceContent {
  return { ...content, items: [...content.items, changedItem({ ...item, key: newItemKey() }, {})] };
}

/**
 * What turns a reading into another passage. The old one's words go, so that the server looks up the new one's. So does
 * its recording, or listeners would hear one passage while they read another.
 */
export function passageChanges(
  item: ItemFields,
  { reference, bible, secondBible }: { reference: string; bible: string; secondBible?: string },
): Partial<ItemFields> {
  const hasSameWords = reference === item.reference && bible === (item.bible ?? bible);
  return {
    ...Object.fromEntries(LOOKED_UP_FIELDS.map((field) => [field, undefined])),
    ...{ reference, bible, secondBible },
    ...([item.defaultTitle, item.reference].includes(item.title) && untitled(reference)),
    ...(!hasSameWords && { times: undefined }),
    ...(!hasSameWords && item.track && { track: undefined, trim: { start: 0 } }),
  };
}

/** Leaves out what the server works out for itself. */
export function editableContentOf(service: ServiceJson): ServiceContent<ItemFields> {
  const { items, ...settings } = withoutAnswerFields(service);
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
  const ownFieldsOf = ({ title, defaultTitle, ...item }: DraftItem): object =>
    title === defaultTitle ? item : { ...item, title };
  return (
    isIn(sent.settings, saved.settings) &&
    sent.items.length === saved.items.length &&
    sent.items.every((item, index) => isIn(ownFieldsOf(item), saved.items[index]))
  );
}
