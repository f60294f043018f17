import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { tabDrafts } from './drafts.ts';

/** Starts the key of a stored draft that is the text of one field. */
export const FIELD_DRAFTS = 'field/';

/** Text in a field that is not yet the field's value. */
export interface TypedText {
  text: string;
  /** The value that it was typed over, and any that this field has handed over since. Another is someone else's. */
  known: string[];
  /** It has been handed over, and is shown until the value follows. */
  isCommitted?: boolean;
}

export type TypedTextState = readonly [TypedText | undefined, (typed: TypedText | undefined) => void];

/** Keeps a field's text under its screen and label. Two fields may have one label, so their values tell them apart. */
export function useTextKeptByLabel(label: string, value: string): TypedTextState {
  const [key] = useState(() => `${FIELD_DRAFTS}${location.search}${location.hash}/${label}`);
  const [typed, setTyped] = useState(() => {
    const stored = tabDrafts.get<TypedText>(key);
    return stored?.known.includes(value) ? stored : undefined;
  });
  const keep = (next: TypedText | undefined): void => {
    setTyped(next);
    tabDrafts.set(key, next);
  };
  return [typed, keep];
}

interface Typing {
  text: string;
  /** The value was changed elsewhere while this text was being typed. */
  isOvertaken: boolean;
  /** The text is from before a reload or a change of screen, so leaving the field has not handed it over. */
  isLeftOver: boolean;
  type(text: string): void;
  commit(): void;
  drop(): void;
}

export function useTyping(
  value: string | number,
  [typed, keep]: TypedTextState,
  onCommit: (text: string) => void,
): Typing {
  const isTouched = useRef(false);
  const matches = (text: string): boolean =>
    typeof value === 'number' ? text !== '' && Number(text) === value : text.trim() === value;
  const hasArrived = typed?.isCommitted && (matches(typed.text) || !typed.known.some(matches));
  useLayoutEffect(() => void (hasArrived && keep(undefined)), [hasArrived]);
  const pending = hasArrived ? undefined : typed;
  return {
    text: pending?.text ?? String(value),
    isOvertaken: pending !== undefined && !pending.known.some(matches) && !matches(pending.text),
    isLeftOver: pending !== undefined && !isTouched.current,
    type(text) {
      isTouched.current = true;
      keep({ text, known: pending?.known ?? [String(value)] });
    },
    commit() {
      if (!pending) return;
      isTouched.current = true;
      if (matches(pending.text)) return keep(undefined);
      keep({ text: pending.text, known: [String(value), pending.text], isCommitted: true });
      onCommit(pending.text);
    },
    drop: () => typed && keep(undefined),
  };
}
