import { useRef, useState } from 'preact/hooks';
import type { ServiceJson } from '../../../src/contract/services.ts';
import { useStudio } from '../context.ts';
import { useLatest, useLeaveWarning, useResource } from '../hooks.ts';

/** Stands in the editor's address in place of an id, for a service that is not saved yet. */
export const NEW = 'new';

type SavedItem = ServiceJson['items'][number];

/** `key` follows an item as it is moved, and is not sent. */
export type DraftItem = Pick<SavedItem, 'kind' | 'track' | 'title'> & { key: number; seconds?: number };
export type ServiceDraft = Pick<ServiceJson, 'title' | 'background'> & { items: DraftItem[] };

export interface Editing {
  draft: ServiceDraft;
  /** Absent until it has been saved, which takes at least one item. */
  saved: ServiceJson | undefined;
  isSaved: boolean;
  change(changes: Partial<ServiceDraft>): void;
}

function draftOf(service: ServiceJson | undefined): ServiceDraft {
  if (!service) return { title: 'New service', background: 'default', items: [] };
  // Fields that the editor does not show are carried along, and so kept.
  return { ...service, items: service.items.map((item, key) => ({ ...item, key })) };
}

/** A service that is saved as it is changed. */
export function useDraft(service: ServiceJson | undefined): Editing {
  const { api, act } = useStudio();
  const [draft, setDraft] = useState(() => draftOf(service));
  const [last, setLast] = useState({ draft, answer: service });
  const id = useRef(service?.id);
  const polled = useResource<ServiceJson>(api, id.current && `api/services/${id.current}`, 1);
  const isSaved = last.draft === draft;
  useLeaveWarning(!isSaved);

  const save = useLatest(async (next: ServiceDraft) => {
    const body = { ...next, items: next.items.map(({ key: _, ...item }) => item) };
    const [method, path] = id.current ? ['PUT', `api/services/${id.current}`] : ['POST', 'api/services'];
    const done = await act<ServiceJson>(method, path, body);
    if (!done) return;
    id.current = done.answer.id;
    await polled.reload();
    setLast({ draft: next, answer: done.answer });
  });

  function change(changes: Partial<ServiceDraft>): void {
    const next = { ...draft, ...changes };
    setDraft(next);
    if (next.items.length > 0) save(next);
  }

  return { draft, saved: polled.value ?? last.answer, isSaved, change };
}
