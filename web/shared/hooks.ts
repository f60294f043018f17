import { useEffect, useLayoutEffect, useReducer, useState } from 'preact/hooks';
import type { ItemWords, Playing } from '../../src/sync/messages.ts';

const RETRY_MS = 2000;
/** A host may correct the words while they are being sung. */
const REFRESH_MS = 60_000;

/** Draws again after `seconds`, and at least twice a second, for the clocks. */
export function useRedraw(seconds: number): void {
  const [, redraw] = useReducer((count: number, _: undefined) => count + 1, 0);
  useLayoutEffect(() => {
    const timer = setTimeout(() => redraw(undefined), Math.min(0.5, seconds) * 1000);
    return () => clearTimeout(timer);
  });
}

/** The words of each item of a session; none until they have been fetched. */
export function useWords(roomUrl: string, playing: Playing | undefined): readonly ItemWords[] {
  const url = playing?.kind === 'session' ? new URL(playing.wordsUrl, roomUrl).href : undefined;
  const [fetched, setFetched] = useState<{ url: string; words: ItemWords[] }>();
  useEffect(() => {
    if (!url) return undefined;
    let timer: number | undefined;
    let wanted = true;
    const load = async (): Promise<void> => {
      const words: ItemWords[] | undefined = await fetch(url)
        .then((response) => (response.ok ? response.json() : undefined))
        .catch(() => undefined);
      if (!wanted) return;
      if (words) setFetched({ url, words });
      timer = setTimeout(load, words ? REFRESH_MS : RETRY_MS);
    };
    void load();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [url]);
  return fetched && fetched.url === url ? fetched.words : [];
}
