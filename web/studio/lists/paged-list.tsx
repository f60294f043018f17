import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Field, Warnings } from '../controls.tsx';
import { type ListedItems, type ListName, useListPage, useSearchText } from './fetching.ts';

const PAGE_SIZE = 25;

interface PagedListProps<Name extends ListName> {
  list: Name;
  /** Said while the list has nothing in it. */
  whenEmpty?: string;
  row(item: ListedItems[Name]): ComponentChildren;
}

/** The tracks or the services, a page at a time, under a search box. */
export function PagedList<Name extends ListName>({ list, whenEmpty, row }: PagedListProps<Name>): VNode {
  const { typed, search, setTyped } = useSearchText();
  const [turned, setTurned] = useState({ search, page: 0 });
  const page = turned.search === search ? turned.page : 0;
  const { items, hasMore, isCurrent, fault } = useListPage(list, { size: PAGE_SIZE, search, offset: page * PAGE_SIZE });
  const rows = useRef<HTMLUListElement>(null);
  const isBare = isCurrent && items?.length === 0;
  // Deleting the last item of the last page leaves that page with nothing on it.
  useEffect(() => void (isBare && page > 0 && setTurned({ search, page: page - 1 })), [isBare, page]);

  const turnTo = (next: number): void => {
    setTurned({ search, page: next });
    rows.current?.focus({ preventScroll: true });
    rows.current?.parentElement?.scrollIntoView();
  };
  if (!items && !typed && page === 0) return <Warnings of={[fault]} />;
  if (isBare && !typed && !search && page === 0) return <>{whenEmpty && <p class="help">{whenEmpty}</p>}</>;
  return (
    <>
      <Field label="Search">
        {(id) => (
          <input
            id={id}
            type="search"
            dir="auto"
            maxLength={200}
            value={typed}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          />
        )}
      </Field>
      <Warnings of={[!items && fault]} />
      {isBare && search && <p role="status">Nothing matches that.</p>}
      <ul class="list" ref={rows} tabIndex={-1}>
        {items?.map((item) => (
          <li key={item.id}>{row(item)}</li>
        ))}
      </ul>
      {(hasMore || page > 0) && (
        <div class="row tight pager">
          <button type="button" aria-label="Previous page" disabled={page === 0} onClick={() => turnTo(page - 1)}>
            Previous
          </button>
          <p class="help" role="status">
            Page {page + 1}
          </p>
          <button type="button" aria-label="Next page" disabled={!hasMore} onClick={() => turnTo(page + 1)}>
            Next
          </button>
        </div>
      )}
    </>
  );
}
