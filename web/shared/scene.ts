import { useEffect, useState } from 'preact/hooks';
import type { ItemWords, Playing, ProgrammeView } from '../../src/sync/protocol/messages.ts';
import { type Moment, momentOf, programmeAt, slideAt } from '../../src/sync/protocol/moment.ts';
import { untilChange } from './moment.ts';
import { useRedrawAfter } from './redraw.ts';

const RETRY_MS = 2000;
/** The words are fetched again this often, because a host may correct them while they are being sung. */
const REFRESH_MS = 60_000;

/** The words of each item of a programme; none until they have been fetched. */
function useWords(roomUrl: string, programme: ProgrammeView | undefined): readonly ItemWords[] {
  const url = programme && new URL(programme.wordsUrl, roomUrl).href;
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

export interface Scene {
  programme: ProgrammeView | undefined;
  moment: Moment | undefined;
  /** The words to show, if there are any. */
  shown: Pick<Moment, 'words' | 'cue'> | undefined;
  /** The host has taken the words away. */
  isClear: boolean;
}

/** What goes with the sound at `time`. The page is drawn again when that changes. */
export function useScene(roomUrl: string, playing: Playing | undefined, time: number | undefined): Scene {
  const timed = time === undefined ? undefined : playing;
  const now = time ?? 0;
  const programme = programmeAt(timed, now);
  // A song is announced before it is heard, which is the time to fetch its words.
  const coming = playing?.kind === 'broadcast' ? playing.cued[playing.cued.length - 1] : playing;
  const words = useWords(roomUrl, programme ?? coming);
  const moment = programme && momentOf(programme, words, now, playing?.kind === 'broadcast');
  const { words: verse, isClear = false } = slideAt(timed, now) ?? {};
  useRedrawAfter(Math.min(moment?.lasts ?? Infinity, untilChange(timed, now)));
  const hasWords = moment?.words && moment.words.cues.length + moment.words.verses.length > 0;
  const shown = verse ? { words: verse, cue: undefined } : hasWords && !isClear ? moment : undefined;
  return { programme, moment, shown, isClear };
}
