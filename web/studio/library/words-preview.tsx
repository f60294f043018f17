import type { ComponentChildren, VNode } from 'preact';
import type { WordsJson } from '../../../src/contract/answers/library.ts';
import type { Api } from '../api.ts';
import { Field } from '../controls.tsx';
import { wordsText } from './words-text.ts';

/** A file of words and what the server made of it. Nothing of it is saved yet. */
export interface WordsReading {
  file: File;
  words: WordsJson;
}

export async function previewWords(api: Api, file: File): Promise<WordsReading> {
  return { file, words: await api.call<WordsJson>('POST', 'api/words/preview', file) };
}

function countOf({ cues, verses }: WordsJson): string {
  const [count, noun] = cues.length > 0 ? [cues.length, 'timed line'] : [verses.length, 'verse'];
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Shows a reading as the editor would, over the buttons that decide what becomes of it. */
export function WordsPreview({ reading, children }: { reading: WordsReading; children: ComponentChildren }): VNode {
  const { file, words } = reading;
  return (
    <>
      <p role="status">
        <strong dir="auto">{file.name}</strong> was read as {countOf(words)}. Nothing is saved until you keep it.
      </p>
      <Field label={`How ${file.name} was read`} help="You can correct the words after you keep them.">
        {(id) => <textarea id={id} dir="auto" rows={10} readOnly value={wordsText(words)} />}
      </Field>
      <div class="row">{children}</div>
    </>
  );
}
