// The words of one item of a service: their text or reference, their pace, and their recording.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { DEFAULT_WORDS_PER_MINUTE } from '../../../src/contract/reading.ts';
import { useStudio } from '../context.ts';
import { Select } from '../controls.tsx';
import { BothVersions } from '../editing/both-versions.tsx';
import { useTyping } from '../editing/typing.ts';
import { Fold } from '../folds.tsx';
import { type DraftItem, passageChanges } from '../services/content.ts';
import { typingName } from '../services/edits.ts';
import type { ServiceSaver } from '../services/saver.ts';
import { BUILT_IN_BIBLE, type ChosenBibles } from './bible-choice.tsx';
import { ItemRecording } from './item-recording.tsx';
import { PassagesPreview } from './passages.tsx';
import { Prompter } from './prompter.tsx';
import { ReferenceForm } from './reference-form.tsx';
import { faultOfWords, WordsInput } from './words-input.tsx';

const PACES = new Map([
  [70, 'Very slow'],
  [95, 'Slow'],
  [120, 'Calm'],
  [150, 'Brisk'],
]);

export interface ItemProps {
  item: DraftItem;
  saver: ServiceSaver;
}

/** The service's own pace, in words a minute. */
export const paceOf = (saver: ServiceSaver): number =>
  saver.edits.draft.settings.wordsPerMinute ?? DEFAULT_WORDS_PER_MINUTE;

function Pace({ item, saver }: ItemProps): VNode {
  const paces = [...new Set([...PACES.keys(), item.wordsPerMinute ?? DEFAULT_WORDS_PER_MINUTE])].sort((a, b) => a - b);
  return (
    <Select
      label="Pace"
      value={String(item.wordsPerMinute ?? '')}
      onChoose={(pace) => saver.changeItem(item.key, { wordsPerMinute: pace ? Number(pace) : undefined })}
    >
      <option value="">The service’s: {paceOf(saver)} words a minute</option>
      {paces.map((pace) => (
        <option key={pace} value={String(pace)}>
          {PACES.get(pace) ?? 'Its own'}: {pace} words a minute
        </option>
      ))}
    </Select>
  );
}

function TextEditor({ item, saver }: ItemProps): VNode {
  const name = typingName(item.key, 'text');
  const saved = item.text ?? '';
  const { text, isOvertaken, isLeftOver, type, commit, drop } = useTyping(
    saved,
    [saver.edits.typing[name], (typed) => saver.type(name, typed)],
    (typed) => saver.changeItem(item.key, { text: typed.trim() || undefined }),
  );
  // Only a live item with no recording can do without its words.
  const mayBeBlank = item.live && !item.track && item.title !== item.defaultTitle;
  const fault = text.trim() === '' && mayBeBlank ? undefined : faultOfWords(text);
  const save = (): void => void (fault || commit());
  return (
    <>
      <WordsInput text={text} fault={fault} onType={type} onLeave={() => isOvertaken || isLeftOver || save()} />
      {isOvertaken && <BothVersions subject="This" mine={text} theirs={saved} onKeepMine={save} onTakeTheirs={drop} />}
      {!isOvertaken && (isLeftOver || (fault && text !== saved)) && (
        <div class="offer">
          <p>What you typed here is not saved yet.</p>
          {!fault && (
            <button type="button" onClick={save}>
              Save it
            </button>
          )}
          <button type="button" onClick={drop}>
            Discard it
          </button>
        </div>
      )}
      {!fault && <PassagesPreview text={text} pace={item.track ? undefined : (item.wordsPerMinute ?? paceOf(saver))} />}
    </>
  );
}

function ReferenceEditor({ item, saver }: ItemProps): VNode {
  const { offerUndo } = useStudio();
  const name = typingName(item.key, 'reference');
  const typed = saver.edits.typing[name]?.text;
  const [bibles, setBibles] = useState<ChosenBibles>();
  const { reference = '', bible = BUILT_IN_BIBLE, secondBible } = item;
  const reset = (): void => {
    setBibles(undefined);
    saver.type(name, undefined);
  };
  return (
    <ReferenceForm
      chosen={{ ...(bibles ?? { bible, secondBible }), reference: typed ?? reference }}
      action={typed !== undefined || bibles ? 'Use this passage' : undefined}
      onType={(text) => saver.type(name, text === reference ? undefined : { text, known: [reference] })}
      onBibles={setBibles}
      onSubmit={(passage) => {
        const changes = passageChanges(item, passage);
        saver.changeItem(item.key, changes);
        if ('track' in changes) {
          const before = Object.fromEntries(Object.keys(changes).map((field) => [field, item[field]]));
          offerUndo(
            `Removed the recording of ${reference}, as the words have changed. It is still in the library.`,
            () => saver.changeItem(item.key, before),
          );
        }
        reset();
      }}
    >
      <button type="button" onClick={reset}>
        Cancel
      </button>
    </ReferenceForm>
  );
}

function Words({ item, saver }: ItemProps): VNode {
  const [isPrompting, setPrompting] = useState(false);
  if (isPrompting && item.text) {
    return (
      <Prompter
        text={item.text}
        onTake={(take) => saver.holdTake(item.key, take)}
        onClose={() => setPrompting(false)}
      />
    );
  }
  return (
    <>
      {item.reference ? <ReferenceEditor item={item} saver={saver} /> : <TextEditor item={item} saver={saver} />}
      {item.text && !item.track && <Pace item={item} saver={saver} />}
      <ItemRecording item={item} saver={saver} onRecord={() => setPrompting(true)} />
    </>
  );
}

/** Nothing for an item whose words, if it has any, are its track's. */
export function ItemWordsEditor({ item, saver }: ItemProps): VNode | null {
  const isTyping = ['text', 'reference'].some((field) => saver.edits.typing[typingName(item.key, field)]);
  const isUnsaved = isTyping || saver.takes.has(item.key);
  const canHaveWords = item.kind === 'scripture' || item.kind === 'prayer';
  if (!isUnsaved && !(canHaveWords && (item.text || item.reference || !item.track))) return null;
  return (
    <Fold label={isUnsaved ? 'Words (not saved yet)' : 'Words'} of={item.title}>
      <Words item={item} saver={saver} />
    </Fold>
  );
}
