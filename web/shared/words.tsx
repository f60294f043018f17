import type { VNode } from 'preact';
import { isResponse, SPEAKER_LABEL } from '../../src/contract/reading.ts';
import type { ItemWords } from '../../src/sync/protocol/messages.ts';
import { t } from './i18n.ts';
import type { Moment } from './moment.ts';

type Languages = Pick<ItemWords, 'language' | 'translationLanguage'>;

/** Each line is an element of its own, so that a response can stand out and the projector can even out its rows. */
function linesOf(text: string, kind: string, language: string | undefined): VNode[] {
  let isPeople = false;
  return text.split('\n').map((line, at, all) => {
    // A response runs on over its lines, until a blank one or another speaker.
    isPeople = isResponse(line) || (isPeople && line !== '' && !SPEAKER_LABEL.test(line));
    return (
      <p key={at} class={isPeople ? `${kind} response` : kind} dir="auto" lang={language}>
        {at < all.length - 1 ? `${line}\n` : line}
      </p>
    );
  });
}

function Lines({ text, translation, words }: { text: string; translation?: string; words: Languages }): VNode {
  return (
    <>
      {linesOf(text, 'line', words.language)}
      {translation && linesOf(translation, 'line translation', words.translationLanguage)}
    </>
  );
}

export function VerseView({ verse, words }: { verse: ItemWords['verses'][number]; words: Languages }): VNode {
  return (
    <div class="verse">
      {verse.label && <h3 dir="auto">{verse.label}</h3>}
      <Lines text={verse.text} translation={verse.translation} words={words} />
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
        <div class="cue">{cue && <Lines text={cue.text} translation={cue.translation} words={words} />}</div>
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
