import type { VNode } from 'preact';
import { MAX_TEXT_CHARACTERS } from '../../../src/contract/reading.ts';
import { Field, Warnings } from '../controls.tsx';

/** Why a text cannot be saved. The field has no `maxLength`, which would silently cut the end off a pasted text. */
export function faultOfWords(text: string): string | undefined {
  if (text.trim() === '') return 'Type the words first.';
  if (text.length <= MAX_TEXT_CHARACTERS) return undefined;
  return `This is over ${MAX_TEXT_CHARACTERS.toLocaleString('en')} characters. Divide it between two items.`;
}

interface WordsInputProps {
  text: string;
  fault: string | undefined;
  onType(text: string): void;
  onLeave?(): void;
}

export function WordsInput({ text, fault, onType, onLeave }: WordsInputProps): VNode {
  return (
    <>
      <Field
        label="The words"
        help="A blank line starts a new passage. Begin the people’s response with “All:”, and end it with a blank line or “Leader:”."
      >
        {(id) => (
          <textarea
            id={id}
            dir="auto"
            rows={6}
            required
            value={text}
            onInput={({ currentTarget }) => onType(currentTarget.value)}
            onBlur={onLeave}
          />
        )}
      </Field>
      <Warnings of={[fault]} />
    </>
  );
}
