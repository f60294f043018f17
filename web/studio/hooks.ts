import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../src/base/errors.ts';
import type { Api } from './api.ts';

export interface Resource<Value> {
  value: Value | undefined;
  /** Why the last fetch failed, if it did. The value before it is kept. */
  fault: string | undefined;
  reload(): Promise<void>;
}

/** What the API has at `path`, fetched again every `seconds`. */
export function useResource<Value>(api: Api, path: string | undefined, seconds?: number): Resource<Value> {
  const [state, setState] = useState<{ path?: string; value?: Value; fault?: string }>({});
  const asked = useRef(0);
  const reload = async (): Promise<void> => {
    if (path === undefined) return;
    // A slow answer must not undo a newer one.
    const turn = ++asked.current;
    const outcome = await api.call<Value>('GET', path).then(
      (value) => ({ value, fault: undefined }),
      (error: unknown) => ({ fault: messageOf(error) }),
    );
    if (turn === asked.current) setState((old) => ({ ...(old.path === path && old), ...outcome, path }));
  };
  useEffect(() => {
    let timer: number | undefined;
    let wanted = true;
    const poll = async (): Promise<void> => {
      await reload();
      if (wanted && seconds) timer = setTimeout(poll, seconds * 1000);
    };
    void poll();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [path, seconds]);
  const { value, fault } = state.path === path ? state : { value: undefined, fault: undefined };
  return { value, fault, reload };
}

/** Sends values one at a time, in order. Of those that come meanwhile, only the last is sent. */
export function useLatest<Value>(send: (value: Value) => Promise<unknown>): (value: Value) => void {
  const queue = useRef<{ busy: boolean; next?: () => Promise<unknown> }>({ busy: false }).current;
  return async (value) => {
    queue.next = () => send(value);
    if (queue.busy) return;
    queue.busy = true;
    for (let job: typeof queue.next | undefined = queue.next; job; job = queue.next) {
      queue.next = undefined;
      await job();
    }
    queue.busy = false;
  };
}

/** Has the browser ask before the tab is closed. */
export function useLeaveWarning(on: boolean): void {
  useEffect(() => {
    if (!on) return undefined;
    const ask = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', ask);
    return () => removeEventListener('beforeunload', ask);
  }, [on]);
}
