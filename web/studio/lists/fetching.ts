// The studio holds no whole list. Each screen asks for the page or the item that it shows, and asks again only when the
// server's revision number for that list has changed.

import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../../src/base/errors.ts';
import type { TrackJson } from '../../../src/contract/answers/library.ts';
import type { ServiceJson } from '../../../src/contract/answers/services.ts';
import { type Api, isRefusal } from '../api.ts';
import { useStudio } from '../context.ts';

const RETRY_MS = 3000;
/** A search waits this long for the next letter. */
const TYPING_MS = 200;

export interface ListedItems {
  tracks: TrackJson;
  services: ServiceJson;
}
export type ListName = keyof ListedItems;

interface Fetched<Value> {
  path?: string;
  value?: Value;
  fault?: string;
  /** The server says that it does not exist, or is not for this host. */
  isMissing?: boolean;
}

/** Requests that are under way, so that the pickers of one screen share them. */
const underWay = new Map<string, Promise<unknown>>();

function fetchShared<Value>(api: Api, path: string, revision: number): Promise<Value> {
  const key = `${revision} ${path}`;
  const request = underWay.get(key) ?? api.call('GET', path).finally(() => underWay.delete(key));
  underWay.set(key, request);
  return request as Promise<Value>;
}

/** The latest answer. Until the one for a new `path` comes, this is still the one for the path before. */
function useRevised<Value>(list: ListName, path: string | undefined): Fetched<Value> {
  const { api, revisions } = useStudio();
  const [fetched, setFetched] = useState<Fetched<Value>>({});
  useEffect(() => {
    if (path === undefined) return undefined;
    let timer: number | undefined;
    let wanted = true;
    const load = async (): Promise<void> => {
      try {
        const value = await fetchShared<Value>(api, path, revisions[list]);
        if (wanted) setFetched({ path, value });
      } catch (error) {
        if (!wanted) return;
        const fault = messageOf(error);
        if (isRefusal(error)) return setFetched({ path, fault, isMissing: true });
        setFetched((old) => ({ ...(old.path === path && old), path, fault }));
        timer = setTimeout(load, RETRY_MS);
      }
    };
    void load();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [path, revisions[list]]);
  return fetched;
}

/** One track or service. Without an `id`, nothing is fetched. */
export function useListItem<Name extends ListName>(list: Name, id: string | undefined): Fetched<ListedItems[Name]> {
  const path = id ? `api/${list}/${encodeURIComponent(id)}` : undefined;
  const fetched = useRevised<ListedItems[Name]>(list, path);
  return fetched.path === path ? fetched : {};
}

export interface ListPage<Item> {
  /** Absent until the first answer. */
  items: Item[] | undefined;
  hasMore: boolean;
  /** False while these are still the items of an earlier search or page. */
  isCurrent: boolean;
  fault: string | undefined;
}

export function useListPage<Name extends ListName>(
  list: Name,
  { size, search = '', offset = 0 }: { size: number; search?: string; offset?: number },
): ListPage<ListedItems[Name]> {
  // One more than is shown tells whether there is another page.
  const query = {
    limit: String(size + 1),
    ...(offset > 0 && { offset: String(offset) }),
    ...(search && { q: search }),
  };
  const path = useStudio().inRoom(`api/${list}`, query);
  const { value, fault, path: answered } = useRevised<ListedItems[Name][]>(list, path);
  return { items: value?.slice(0, size), hasMore: (value?.length ?? 0) > size, isCurrent: answered === path, fault };
}

/** What is typed in a search box, and what to search for, which follows it once the typing pauses. */
export function useSearchText(): { typed: string; search: string; setTyped(text: string): void } {
  const [typed, setTyped] = useState('');
  const [search, setSearch] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed.trim()), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  return { typed, search, setTyped };
}
