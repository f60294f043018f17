import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { PassageJson } from '../../../src/contract/answers/bibles.ts';
import { MAX_TEXT_CHARACTERS } from '../../../src/contract/reading.ts';
import { useStudio } from '../context.ts';
import { Field, Warnings } from '../controls.tsx';
import { type Resource, useResource } from '../hooks.ts';
import { BibleChoice, type ChosenBibles } from './bible-choice.tsx';

/** A look-up waits this long for the next letter. */
const TYPING_MS = 300;
const TOO_LONG = 'That is too long for one reading. Choose fewer verses, or divide it between several.';

export interface ChosenPassage extends ChosenBibles {
  reference: string;
}

function usePassage(bible: string | undefined, reference: string | undefined): Resource<PassageJson> {
  const path =
    bible && reference
      ? `api/bibles/${encodeURIComponent(bible)}/passage?${new URLSearchParams({ reference })}`
      : undefined;
  return useResource<PassageJson>(useStudio().api, path);
}

/** `text`, once the typing has paused. */
function useSettled(text: string): string {
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), TYPING_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return settled;
}

function Verses({ passage, second }: { passage: PassageJson; second: PassageJson | undefined }): VNode {
  const beneath = new Map(second?.verses.map(({ chapter, verse, text }) => [`${chapter}:${verse}`, text]));
  return (
    <div class="field">
      <strong dir="auto" role="status">
        {passage.reference}
        {passage.verses.length > 1 && <span class="help"> · {passage.verses.length} verses</span>}
      </strong>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which a keyboard must be able to do. */}
      <ol class="passages" tabIndex={0} aria-label="The passage">
        {passage.verses.map(({ chapter, verse, text }, index) => (
          <li key={index} class="passage">
            <p dir="auto">
              <sup>{verse}</sup> {text}
            </p>
            {second && (
              <p dir="auto" class="help">
                {beneath.get(`${chapter}:${verse}`)}
              </p>
            )}
          </li>
        ))}
      </ol>
      {[...new Set([passage.copyright, second?.copyright])].map(
        (line) =>
          line && (
            <p key={line} class="help copyright" dir="auto">
              {line}
            </p>
          ),
      )}
    </div>
  );
}

interface ReferenceFormProps {
  /** With the reference as it is typed so far. */
  chosen: ChosenPassage;
  /** The button that hands it over. Without one, there is nothing to hand over yet. */
  action: string | undefined;
  onType(reference: string): void;
  onBibles(bibles: ChosenBibles): void;
  /** Called only with a passage that the server has found, so a mistyped one never stops a service from saving. */
  onSubmit(passage: ChosenPassage): void;
  /** More buttons. */
  children?: ComponentChildren;
}

/** A reference, and the passage that it names as soon as it names one. */
export function ReferenceForm({ chosen, action, onType, onBibles, onSubmit, children }: ReferenceFormProps): VNode {
  const { bible, secondBible } = chosen;
  const typed = chosen.reference.trim();
  const settled = useSettled(typed);
  const first = usePassage(bible, settled);
  // The second Bible may not know the first one's names for the books.
  const second = usePassage(secondBible, first.value?.osis);
  const isTooLong = (passage?: PassageJson): boolean =>
    (passage?.verses.map(({ text }) => text).join('\n\n').length ?? 0) > MAX_TEXT_CHARACTERS;
  const fault =
    first.fault ??
    (second.fault && `In the second Bible: ${second.fault}`) ??
    ([first.value, second.value].some(isTooLong) ? TOO_LONG : undefined);
  const isCurrent = settled === typed;
  const found = isCurrent && !fault && (!secondBible || second.value) ? first.value : undefined;

  // Enter may come before the answer does, and is then acted on when that comes.
  const awaited = useRef<string>();
  const submit = (): void => {
    awaited.current = found ? undefined : typed;
    if (found) onSubmit({ reference: found.reference, bible, secondBible });
    else if (fault) void Promise.all([first.reload(), second.reload()]);
  };
  useEffect(() => {
    if (awaited.current !== typed || (isCurrent && fault)) awaited.current = undefined;
    else if (found) submit();
  });

  return (
    <form
      class="words-form"
      onSubmit={(event) => {
        event.preventDefault();
        if (action) submit();
      }}
    >
      <Field label="Bible reference" help={typed ? undefined : 'Such as Psalm 23, or 1 Cor 13:4-7, 13'}>
        {(id) => (
          <input
            id={id}
            dir="auto"
            required
            maxLength={200}
            autocomplete="off"
            value={chosen.reference}
            onInput={({ currentTarget }) => onType(currentTarget.value)}
          />
        )}
      </Field>
      <Warnings of={[isCurrent && fault]} />
      {first.value && !isTooLong(first.value) && <Verses passage={first.value} second={second.value} />}
      <BibleChoice chosen={chosen} onChoose={onBibles} />
      {action && (
        <div class="row">
          <button type="submit" class="primary" aria-disabled={!found}>
            {action}
          </button>
          {children}
        </div>
      )}
    </form>
  );
}
