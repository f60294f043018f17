// The order of service on paper.

import type { VNode } from 'preact';
import type { WordsJson } from '../../../src/contract/answers/library.ts';
import type { ServiceJson } from '../../../src/contract/answers/services.ts';
import { splitParagraphs } from '../../../src/contract/reading.ts';
import { VerseView } from '../../shared/words.tsx';

type Item = ServiceJson['items'][number];

/** A reading's or a prayer's own words, which come before any that its track has. */
export function ownWordsOf({
  text,
  translation,
  copyright,
  language,
  translationLanguage,
}: Item): WordsJson | undefined {
  if (!text) return undefined;
  const [first, second] = [splitParagraphs(text), splitParagraphs(translation ?? '')];
  const verses =
    first.length === second.length || second.length === 0
      ? first.map((paragraph, at) => ({ text: paragraph, translation: second[at] }))
      : [{ text, translation }];
  return { cues: [], verses, copyright, language, translationLanguage };
}

/** Timed words may have no verses, and are then printed line by line. */
const versesOf = ({ verses, cues }: WordsJson): WordsJson['verses'] => (verses.length > 0 ? verses : cues);

function SheetItem({ item, words }: { item: Item; words: WordsJson | undefined }): VNode {
  const { reference } = item;
  const credits = [words?.author, words?.copyright, words?.ccli && `CCLI song ${words.ccli}`].filter(Boolean);
  return (
    <section>
      <h2 dir="auto">
        {item.title} {reference && reference !== item.title && <small>{reference}</small>}
      </h2>
      {words && versesOf(words).map((verse, at) => <VerseView key={at} verse={verse} words={words} />)}
      {credits.length > 0 && (
        <p class="credits" dir="auto">
          {credits.join(' · ')}
        </p>
      )}
    </section>
  );
}

/** `trackWords` is by the id of the track. */
export function Sheet(props: { service: ServiceJson; trackWords: ReadonlyMap<string, WordsJson> }): VNode {
  const { service, trackWords } = props;
  return (
    <>
      <h1 dir="auto">{service.title}</h1>
      {service.items.map((item, at) => (
        <SheetItem key={at} item={item} words={ownWordsOf(item) ?? trackWords.get(item.track ?? '')} />
      ))}
    </>
  );
}
