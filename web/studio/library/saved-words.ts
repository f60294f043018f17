import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../../src/base/errors.ts';
import type { WordsJson } from '../../../src/contract/answers/library.ts';
import { StaleError, type Versioned } from '../api.ts';
import { useStudio } from '../context.ts';

const POLL_MS = 3000;

export type WordsVersion = Versioned<WordsJson>;

/** One way to change a track's words. */
export type WordsChange = { text: string } | { words: WordsJson } | { file: Blob } | { translation: Blob };

/** A track's words as the server has them. */
export interface SavedWords {
  latest: WordsVersion | undefined;
  fault: string | undefined;
  /**
   * Makes the change unless the words have moved on from `version`, and gives what they then are. Any other failure is
   * shown to the host, and gives undefined.
   */
  change(change: WordsChange, version: string | undefined): Promise<WordsVersion | 'stale' | undefined>;
}

/** Fetches the words again and again, so that a change in another tab shows in this one. */
export function useSavedWords(trackId: string): SavedWords {
  const { api, report } = useStudio();
  const path = `api/tracks/${trackId}/words`;
  const [state, setState] = useState<{ latest?: WordsVersion; fault?: string }>({});
  const turns = useRef({ latest: 0, saving: 0 }).current;
  const fetchWords = (): Promise<WordsVersion> => api.callVersioned<WordsJson>('GET', path);

  async function reload(): Promise<void> {
    // A fetch that overlaps a save could show the words from before it, or show the save as someone else's.
    if (turns.saving > 0) return;
    const turn = ++turns.latest;
    const outcome = await fetchWords().then(
      (latest) => ({ latest, fault: undefined }),
      (error: unknown) => ({ fault: messageOf(error) }),
    );
    if (turn === turns.latest) setState((old) => ({ ...old, ...outcome }));
  }
  useEffect(() => {
    void reload();
    const timer = setInterval(() => document.hidden || reload(), POLL_MS);
    document.addEventListener('visibilitychange', reload);
    return () => {
      clearInterval(timer);
      document.removeEventListener('visibilitychange', reload);
    };
  }, [path]);

  async function send(change: WordsChange, version: string | undefined): Promise<WordsVersion> {
    const put = (query: string, body: object): Promise<WordsVersion> =>
      api.callVersioned<WordsJson>('PUT', path + query, body, version);
    if ('file' in change) return put('', change.file);
    if ('words' in change) return put('?format=json', change.words);
    if ('translation' in change) {
      // A translation has a version of its own. It is fetched first, so that it is no newer than the words' check.
      const own = await api.callVersioned('GET', `${path}/translation`);
      if ((await fetchWords()).version !== version) throw new StaleError();
      await api.callVersioned('PUT', `${path}/translation`, change.translation, own.version);
    } else if (change.text.trim()) return put('?format=editor', new Blob([change.text]));
    else await api.callVersioned('DELETE', path, undefined, version);
    return fetchWords();
  }

  async function change(wanted: WordsChange, version: string | undefined): ReturnType<SavedWords['change']> {
    turns.latest++;
    turns.saving++;
    const outcome = await send(wanted, version).catch((error: unknown) =>
      error instanceof StaleError ? ('stale' as const) : void report(error),
    );
    turns.saving--;
    if (outcome === 'stale') await reload();
    else if (outcome) setState({ latest: outcome });
    return outcome;
  }
  return { latest: state.latest, fault: state.fault, change };
}
