import { useRef } from 'preact/hooks';
import type { WordsJson } from '../../../src/contract/answers/library.ts';
import { useStudio } from '../context.ts';
import { tabDrafts, useStoredDraft } from '../editing/drafts.ts';
import type { SavedWords, WordsChange, WordsVersion } from './saved-words.ts';
import { losesSecondLanguage, tapAlongLines, withTappedTimes, wordsText } from './words-text.ts';

const CHANGED_MEANWHILE =
  'Someone else has just changed these words, so nothing was done. Look at them, and try again.';

/** What is typed and not saved, with the version of the words that the typing began from. */
interface TypedDraft {
  text: string;
  version: string | undefined;
}

/** The times that have been tapped so far, with the words that they are for. */
interface TappedDraft {
  base: WordsVersion;
  starts: number[];
}

export interface WordsEditing {
  typed: string | undefined;
  /** Whether other words have been saved since the typing began. */
  isInConflict: boolean;
  tapped: TappedDraft | undefined;
  type(text: string): void;
  /** In a conflict, this replaces the other person's words. */
  saveTyped(): Promise<void>;
  discardTyped(): void;
  tap(starts: number[]): void;
  saveTapped(): Promise<void>;
  discardTapped(): void;
  /** Makes a change at once. If there were words before it, `done` is said, with Undo. */
  replace(change: WordsChange, done: string): Promise<void>;
}

/** The host's unsaved work on a track's words. Whatever a step replaces or throws away can be had back with Undo. */
export function useWordsEditing(trackId: string, latest: WordsVersion, save: SavedWords['change']): WordsEditing {
  const { offerUndo, report } = useStudio();
  const typedKey = `words/${trackId}`;
  const [draft, setDraft] = useStoredDraft<TypedDraft>(typedKey);
  const [tapped, setTapped] = useStoredDraft<TappedDraft>(`taps/${trackId}`);
  const isSaving = useRef(false);
  const savedText = wordsText(latest.value);
  const typed = draft?.text === savedText ? undefined : draft?.text;
  const isInConflict = typed !== undefined && draft?.version !== latest.version;

  function offerToRestore(done: string, words: WordsJson, after: WordsVersion): void {
    if (tapAlongLines(words).length === 0) return;
    offerUndo(done, async () => {
      if ((await save({ words }, after.version)) === 'stale') report(CHANGED_MEANWHILE);
    });
  }

  /** A second press while the first is on its way would be refused as a conflict with it. */
  async function saveOnce(change: WordsChange, version: string | undefined): ReturnType<SavedWords['change']> {
    if (isSaving.current) return undefined;
    isSaving.current = true;
    const after = await save(change, version);
    isSaving.current = false;
    return after;
  }

  async function saveTyped(): Promise<void> {
    if (typed === undefined) return;
    const after = await saveOnce({ text: typed }, latest.version);
    if (!after || after === 'stale') return;
    // The host may have typed on while it was being saved.
    const text = tabDrafts.get<TypedDraft>(typedKey)?.text;
    setDraft(text === undefined || text === typed ? undefined : { text, version: after.version });
    const done = [
      isInConflict && 'Your words replaced the other version.',
      !typed.trim() && wordsText(after.value) && 'The words went back to those that came in the track’s own file.',
      !typed.trim() && 'The words were removed.',
      losesSecondLanguage(latest.value, after.value) && 'Saved, with changes to the second language.',
    ].find(Boolean);
    if (done) offerToRestore(done, latest.value, after);
  }

  async function saveTapped(): Promise<void> {
    if (!tapped) return;
    const { base, starts } = tapped;
    const words = withTappedTimes(base.value, starts);
    const after = await saveOnce({ words }, base.version);
    if (!after) return;
    // As text, the times can be compared with the other person's words, like any other edit.
    if (after === 'stale') setDraft({ text: wordsText(words), version: base.version });
    else if (base.value.cues.length > 0) offerToRestore('The new times replaced the old.', base.value, after);
    setTapped(undefined);
  }

  return {
    typed,
    isInConflict,
    tapped,
    type(text) {
      const version = typed === undefined ? latest.version : draft?.version;
      setDraft(text === savedText ? undefined : { text, version });
    },
    saveTyped,
    discardTyped() {
      setDraft(undefined);
      offerUndo('Your changes to the words were thrown away.', () => setDraft(draft));
    },
    tap: (starts) => setTapped({ base: tapped?.base ?? latest, starts }),
    saveTapped,
    discardTapped() {
      setTapped(undefined);
      if (tapped?.starts.length) offerUndo('Your taps were thrown away.', () => setTapped(tapped));
    },
    async replace(change, done) {
      const after = await saveOnce(change, latest.version);
      if (after === 'stale') report(CHANGED_MEANWHILE);
      else if (after) offerToRestore(done, latest.value, after);
    },
  };
}
