import type { VNode } from 'preact';
import { responseLines } from '../../src/contract/reading.ts';
import type { ItemWords, ShownText } from '../../src/sync/protocol/messages.ts';
import type { Moment } from '../../src/sync/protocol/moment.ts';
import { t } from './i18n.ts';

type Languages = Pick<ItemWords, 'language' | 'translationLanguage'>;

/** Each line is an element of its own, so that a response can stand out and the projector can even out its rows. */
function linesOf(text: string, kind: string, language?: string, continuesResponse?: boolean): VNode[] {
  const all = text.split('\n');
  const isPeople = responseLines(all, continuesResponse);
  return all.map((line, at) => {
    return (
      <p key={at} class={isPeople[at] ? `${kind} response` : kind} dir="auto" lang={language}>
        {at < all.length - 1 ? `${line}\n` : line}
      </p>
    );
  });
}

function Lines({ shown, words }: { shown: ShownText; words: Languages }): VNode {
  const { text, translation, continuesResponse, translationContinuesResponse } = shown;
  return (
    <>
      {linesOf(text, 'line', words.language, continuesResponse)}
      {translation && linesOf(translation, 'line translation', words.translationLanguage, translationContinuesResponse)}
    </>
  );
}

export function VerseView({ verse, words }: { verse: ItemWords['verses'][number]; words: Languages }): VNode {
  return (
    <div class="verse">
      {verse.label && <h3 dir="auto">{verse.label}</h3>}
      <Lines shown={verse} words={words} />
    </div>
  );
}

/** The line that is being heard, or all the verses where they have no times. */
export function WordsView({ words, cue }: Pick<Moment, 'words' | 'cue'>): VNode | null {
  if (!words) return null;
  const credits = [words.author, words.copyright].filter(Boolean).join(' · ');
  return (
    <section class="words" aria-label={t('Words')}>
      {words.cues.length > 0 ? (
        <div class="cue">{cue && <Lines shown={cue} words={words} />}</div>
      ) : (
        <div class="verses">
          {words.verses.map((verse, at) => (
            <VerseView key={at} verse={verse} words={words} />
          ))}
        </div>
      )}
      {credits && (
        <p class="credits" dir="auto">
          {credits}
        </p>
      )}
    </section>
  );
}
