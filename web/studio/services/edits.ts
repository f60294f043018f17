// One tab's work on one service, as plain data that can be stored, and what an answer from the server does to it.

import type { ServiceJson } from '../../../src/contract/answers/services.ts';
import type { Versioned } from '../api.ts';
import type { TypedText } from '../editing/typing.ts';
import {
  BLANK_SERVICE,
  editableContentOf,
  isSameJson,
  isSavedFormOf,
  newItemKey,
  type ServiceContent,
} from './content.ts';
import { matchItems } from './match-items.ts';
import { type Clash, mergeService, stillClashes } from './merge.ts';

export interface ServiceEdits {
  /** The last version that is known to be on the server, and its `ETag`. */
  base: ServiceContent;
  version?: string;
  /** What the editor shows. */
  draft: ServiceContent;
  /** Nothing is saved until the host has settled these, as saving would overwrite the other side. */
  clashes: Clash[];
  /** Text that is still being typed: under the name of a setting, the key of an item, or a `typingName`. */
  typing: Record<string, TypedText | undefined>;
  /** A version that was sent and got no answer, so the server may or may not have it. */
  unanswered?: ServiceContent;
}

/** Stands for the key of an item that is being typed, and is not in the service yet. */
export const NEW_ITEM = 'new';

export const typingName = (itemKey: string, field: string): string => `${itemKey}/${field}`;
const ownerOf = (name: string): string => name.split('/')[0] ?? name;

export const NO_EDITS: ServiceEdits = { base: BLANK_SERVICE, draft: BLANK_SERVICE, clashes: [], typing: {} };

export const needsSaving = ({ base, draft, unanswered }: ServiceEdits): boolean =>
  unanswered !== undefined || !isSameJson(base, draft);

/** Forgets the clashes and the typing that a change has left with nothing to refer to. */
export function tidyEdits(edits: ServiceEdits): ServiceEdits {
  const { base, draft } = edits;
  const isField = (name: string): boolean =>
    name in draft.settings || ownerOf(name) === NEW_ITEM || draft.items.some(({ key }) => key === ownerOf(name));
  const distinct = edits.clashes.filter((clash, at, all) => at === all.findIndex((other) => isSameJson(other, clash)));
  return {
    ...edits,
    clashes: distinct.filter((clash) => stillClashes(clash, draft, base)),
    typing: Object.fromEntries(Object.entries(edits.typing).filter(([name, typed]) => typed && isField(name))),
  };
}

/** The server has saved `sent`. Its defaults are taken up, under whatever the host has changed since. */
export function afterOwnSave(edits: ServiceEdits, sent: ServiceContent, answer: Versioned<ServiceJson>): ServiceEdits {
  const { settings, items } = editableContentOf(answer.value);
  const base = { settings, items: items.map((item, at) => ({ ...item, key: sent.items[at]?.key ?? newItemKey() })) };
  const { content } = mergeService(sent, edits.draft, base);
  // The defaults make an item look changed, which would bring back one that the host has removed since.
  const kept = content.items.filter(({ key }) => edits.draft.items.some((item) => item.key === key));
  return { ...edits, base, version: answer.version, draft: { ...content, items: kept }, unanswered: undefined };
}

/**
 * The server has told what it holds now, which may be someone else's work. `recorded` names the items that have a take
 * waiting, which stay even if someone else has removed them.
 */
export function afterFetch(
  edits: ServiceEdits,
  answer: Versioned<ServiceJson>,
  recorded: readonly string[] = [],
): ServiceEdits {
  const { base, draft, unanswered } = edits;
  if (answer.version !== undefined && answer.version === edits.version) return { ...edits, unanswered: undefined };
  const saved = editableContentOf(answer.value);
  if (unanswered && isSavedFormOf(unanswered, saved)) return afterOwnSave(edits, unanswered, answer);

  // If the unanswered version arrived and was then built on, the items that it added must not be added twice.
  const added = unanswered?.items.filter(({ key }) => !base.items.some((item) => item.key === key)) ?? [];
  const theirs = { ...saved, items: matchItems([...base.items, ...added], saved.items, newItemKey) };
  const { content, clashes } = mergeService(base, draft, theirs, [
    ...Object.keys(edits.typing).map(ownerOf),
    ...recorded,
  ]);
  return {
    base: theirs,
    version: answer.version,
    draft: content,
    clashes: [...edits.clashes, ...clashes],
    typing: edits.typing,
  };
}
