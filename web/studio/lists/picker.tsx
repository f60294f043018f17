import type { ComponentChildren, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Field } from '../controls.tsx';
import { type ListName, useListItem, useListPage } from './fetching.ts';

/** Up to this many, a picker is a plain menu. Beyond it, it has a search box too. */
const MAX_OPTIONS = 50;

export interface PickerOptions {
  options: { id: string; title: string }[];
  /** How many the search found, up to the most that are shown. Absent until that is known. */
  found: number | undefined;
  hasMore: boolean;
}

/** The first items that match `search`, and the `chosen` one whether or not it is among them. */
export function usePickerOptions(list: ListName, search: string, chosen: string | undefined): PickerOptions {
  const { items, hasMore, isCurrent } = useListPage(list, { size: MAX_OPTIONS, search });
  const isApart = chosen && !items?.some(({ id }) => id === chosen);
  const { value, isMissing } = useListItem(list, isApart && items ? chosen : undefined);
  const apart = isApart ? [{ id: chosen, title: value?.title ?? (isMissing ? 'Not in your library' : '…') }] : [];
  return { options: [...apart, ...(items ?? [])], found: isCurrent ? items?.length : undefined, hasMore };
}

export function OptionsOf({ list, prefix = '' }: { list: PickerOptions; prefix?: string }): VNode {
  return (
    <>
      {list.options.map(({ id, title }) => (
        <option key={id} value={prefix + id}>
          {title}
        </option>
      ))}
    </>
  );
}

interface PickerProps {
  label: string;
  value: string;
  searchText: { typed: string; search: string; setTyped(text: string): void };
  /** The lists that its options come from. */
  lists: readonly PickerOptions[];
  onChoose(value: string): void;
  children: ComponentChildren;
}

export function Picker({ label, value, searchText, lists, onChoose, children }: PickerProps): VNode {
  const { typed, search, setTyped } = searchText;
  const hasMore = lists.some((list) => list.hasMore);
  const isKnown = lists.every(({ found }) => found !== undefined);
  const count = lists.reduce((sum, { found = 0 }) => sum + found, 0);
  // Once it has been needed the box stays, or it would vanish from under the hand of someone who empties it.
  const isSearchable = useRef(false);
  isSearchable.current ||= hasMore;
  const result = count === 0 ? 'Nothing matches that.' : `${count}${hasMore ? ' or more' : ''} found. Choose below.`;
  return (
    <Field label={label}>
      {(id) => (
        <>
          {isSearchable.current && (
            <>
              <input
                type="search"
                dir="auto"
                aria-label={`Search: ${label}`}
                placeholder="Search, then choose below"
                maxLength={200}
                value={typed}
                onInput={({ currentTarget }) => setTyped(currentTarget.value)}
                // Enter would otherwise send a form that the picker is in.
                onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
              />
              <p class={search ? 'help' : 'unseen'} role="status">
                {search && (isKnown ? result : 'Searching…')}
              </p>
            </>
          )}
          <select id={id} value={value} onChange={({ currentTarget }) => onChoose(currentTarget.value)}>
            {children}
            {hasMore && <option disabled>There are more. Search to find them.</option>}
          </select>
        </>
      )}
    </Field>
  );
}
