import type { VNode } from 'preact';
import type { ItemWords } from '../../src/sync/protocol/messages.ts';
import { t } from './i18n.ts';
import type { Moment } from './moment.ts';

function Lines(props: { text: string; translation?: string; words: ItemWords }): VNode {
  const { text, translation, words } = props;
  return (
    <>
      <p class="line" dir="auto" lang={words.language}>
        {text}
      </p>
      {translation && (
        <p class="line translation" dir="auto" lang={words.translationLanguage}>
          {translation}
        </p>
      )}
    </>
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
          {words.verses.map(({ label, text, translation }) => (
            <div class="verse">
              {label && <h3 dir="auto">{label}</h3>}
              <Lines text={text} translation={translation} words={words} />
            </div>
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
