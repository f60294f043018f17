// A three-way merge of a service. `base` is the version that both editors began from, `mine` is this tab's, and
// `theirs` is the one that was saved meanwhile.

import { type DraftItem, isSameJson, LOOKED_UP_FIELDS, PASSAGE_FIELDS, type ServiceContent } from './content.ts';

/** Something that both changed, each in their own way: a field of the service or of an `item`, or the items' order. */
export type Clash = { field: string; item?: string } | 'order';

export interface MergedService {
  /** Has this tab's side of each clash. */
  content: ServiceContent;
  clashes: Clash[];
}

type Fields = Record<string, unknown>;

function mergeFields<Merged extends Fields>(
  base: Fields,
  mine: Merged,
  theirs: Fields,
  onClash: (field: string) => void,
): Merged {
  const merged: Fields = {};
  for (const field of Object.keys({ ...theirs, ...mine })) {
    const isMine = !isSameJson(mine[field], base[field]);
    if (isMine && !isSameJson(theirs[field], base[field]) && !isSameJson(theirs[field], mine[field])) onClash(field);
    const value = isMine ? mine[field] : theirs[field];
    if (value !== undefined) merged[field] = value;
  }
  return merged as Merged;
}

/**
 * Fields of an item that make sense only together. Where the `leading` ones differ, the whole group is taken from one
 * side, so that no reading gets another passage's words, and no recording another take's times.
 */
const FIELD_GROUPS: readonly { leading: readonly string[]; following: readonly string[] }[] = [
  { leading: PASSAGE_FIELDS, following: LOOKED_UP_FIELDS },
  { leading: ['track'], following: ['times', 'trim'] },
];

function withFieldsOf(item: DraftItem, source: Fields, fields: readonly string[]): DraftItem {
  const result: Fields = { ...item };
  for (const field of fields) {
    if (source[field] === undefined) delete result[field];
    else result[field] = source[field];
  }
  return result as DraftItem;
}

function mergeItem(base: Fields, mine: DraftItem, theirs: DraftItem, onClash: (field: string) => void): DraftItem {
  const clashing = new Set<string>();
  let merged = mergeFields(base, mine, theirs, (field) => clashing.add(field));
  for (const { leading, following } of FIELD_GROUPS) {
    const difference = (a: Fields, b: Fields): string | undefined => leading.find((field) => a[field] !== b[field]);
    const differing = difference(mine, theirs);
    if (!differing) continue;
    const fields = [...leading, ...following];
    merged = withFieldsOf(merged, difference(mine, base) ? mine : theirs, fields);
    for (const field of fields) clashing.delete(field);
    if (difference(mine, base) && difference(theirs, base)) clashing.add(differing);
  }
  // A title that the server supplied is no one's choice, so it gives way to one that is, and never clashes.
  clashing.delete('defaultTitle');
  const isSupplied = ({ title, defaultTitle }: DraftItem): boolean => title === defaultTitle;
  if (clashing.has('title') && (isSupplied(mine) || isSupplied(theirs))) {
    clashing.delete('title');
    merged = withFieldsOf(merged, isSupplied(theirs) ? mine : theirs, ['title', 'defaultTitle']);
  }
  for (const field of clashing) onClash(field);
  return merged;
}

const keysOf = ({ items }: ServiceContent): string[] => items.map(({ key }) => key);
const itemOf = ({ items }: ServiceContent, key: string): DraftItem | undefined =>
  items.find((item) => item.key === key);

/** Whether the items that both have are in another order. */
function isReordered(a: ServiceContent, b: ServiceContent): boolean {
  const [first, second] = [keysOf(a), keysOf(b)];
  const common = second.filter((key) => first.includes(key));
  return first.filter((key) => second.includes(key)).some((key, index) => key !== common[index]);
}

/** The order of `leading`, with each key that only `other` has placed after the one that it follows there. */
function weave(leading: readonly string[], other: readonly string[]): string[] {
  const order = [...leading];
  let place = 0;
  for (const key of other) {
    if (!order.includes(key)) {
      // Where both added items at one place, those of `leading` stay together and come first.
      while (place < order.length && !other.includes(order[place] ?? '')) place++;
      order.splice(place, 0, key);
    }
    place = order.indexOf(key) + 1;
  }
  return order;
}

/**
 * Keeps every change of both. An item that one removed and the other changed stays, as removing it again is easier than
 * typing it again. `inHand` names items that count as changed here, because the host is typing in them.
 */
export function mergeService(
  base: ServiceContent,
  mine: ServiceContent,
  theirs: ServiceContent,
  inHand: readonly string[] = [],
): MergedService {
  const clashes: Clash[] = [];
  const settings = mergeFields(base.settings, mine.settings, theirs.settings, (field) => clashes.push({ field }));

  const movedHere = isReordered(base, mine);
  if (movedHere && isReordered(base, theirs) && isReordered(mine, theirs)) clashes.push('order');
  const order = movedHere ? weave(keysOf(mine), keysOf(theirs)) : weave(keysOf(theirs), keysOf(mine));

  const items = order.flatMap((key): DraftItem[] => {
    const [was, here, there] = [base, mine, theirs].map((content) => itemOf(content, key));
    if (here && there) return [mergeItem(was ?? {}, here, there, (field) => clashes.push({ field, item: key }))];
    const only = here ?? there;
    return only && (!isSameJson(only, was) || (here && inHand.includes(key))) ? [only] : [];
  });
  return { content: { settings, items }, clashes };
}

/** What `content` has where the clash is. For the order, that is the items. */
export function sideOf(clash: Clash, content: ServiceContent): unknown {
  if (clash === 'order') return content.items;
  return (clash.item === undefined ? content.settings : itemOf(content, clash.item))?.[clash.field];
}

/** False once the two have come to agree, or the item is gone from either. */
export function stillClashes(clash: Clash, mine: ServiceContent, theirs: ServiceContent): boolean {
  if (clash === 'order') return isReordered(mine, theirs);
  if (clash.item !== undefined && !(itemOf(mine, clash.item) && itemOf(theirs, clash.item))) return false;
  return !isSameJson(sideOf(clash, mine), sideOf(clash, theirs));
}

/** `mine`, with their side of one clash. */
export function takeTheirSide(clash: Clash, mine: ServiceContent, theirs: ServiceContent): ServiceContent {
  if (clash === 'order') {
    return { ...mine, items: weave(keysOf(theirs), keysOf(mine)).flatMap((key) => itemOf(mine, key) ?? []) };
  }
  if (clash.item === undefined)
    return { ...mine, settings: { ...mine.settings, [clash.field]: sideOf(clash, theirs) } };
  const group = FIELD_GROUPS.find(({ leading }) => leading.includes(clash.field));
  const fields = group ? [...group.leading, ...group.following] : [clash.field];
  const there = itemOf(theirs, clash.item) ?? {};
  return {
    ...mine,
    items: mine.items.map((item) => (item.key === clash.item ? withFieldsOf(item, there, fields) : item)),
  };
}
