// Adds the items that need no track: a passage of the Bible, typed words, or a part that is led live.

import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useStudio } from '../context.ts';
import { Field } from '../controls.tsx';
import { addItem, type ItemFields, untitled } from '../services/content.ts';
import { NEW_ITEM, typingName } from '../services/edits.ts';
import type { ServiceSaver } from '../services/saver.ts';
import { BUILT_IN_BIBLE, type ChosenBibles } from './bible-choice.tsx';
import { paceOf } from './item-words.tsx';
import { PassagesPreview } from './passages.tsx';
import { ReferenceForm } from './reference-form.tsx';
import { faultOfWords, WordsInput } from './words-input.tsx';

interface AddFormProps {
  saver: ServiceSaver;
  typed: string;
  onType(text: string): void;
  onAdd(item: ItemFields): void;
  cancel: VNode;
}

/** The Bibles of the reading that was added last, which the next one most likely wants too. */
let lastBibles: ChosenBibles = { bible: BUILT_IN_BIBLE };

function AddPassage({ saver, typed, onType, onAdd, cancel }: AddFormProps): VNode {
  const [bibles, setBibles] = useState((): ChosenBibles => {
    const last = saver.edits.draft.items.filter(({ reference }) => reference).pop();
    return last ? { bible: last.bible ?? BUILT_IN_BIBLE, secondBible: last.secondBible } : lastBibles;
  });
  return (
    <ReferenceForm
      chosen={{ ...bibles, reference: typed }}
      action="Add this reading"
      onType={onType}
      onBibles={setBibles}
      onSubmit={(passage) => {
        lastBibles = bibles;
        onAdd({ kind: 'scripture', ...untitled(passage.reference), ...passage });
      }}
    >
      {cancel}
    </ReferenceForm>
  );
}

function AddText({ saver, typed, onType, onAdd, cancel }: AddFormProps): VNode {
  const text = typed.trim();
  const fault = faultOfWords(text);
  return (
    <form
      class="words-form"
      onSubmit={(event) => {
        event.preventDefault();
        if (!fault) onAdd({ kind: 'prayer', ...untitled(text.split('\n')[0]?.slice(0, 40) ?? ''), text });
      }}
    >
      <WordsInput text={typed} fault={typed ? fault : undefined} onType={onType} />
      {!fault && <PassagesPreview text={text} pace={paceOf(saver)} />}
      <div class="row">
        <button type="submit" class="primary" aria-disabled={fault !== undefined}>
          Add these words
        </button>
        {cancel}
      </div>
    </form>
  );
}

function AddLive({ typed, onType, onAdd, cancel }: AddFormProps): VNode {
  const title = typed.trim();
  return (
    <form
      class="words-form"
      onSubmit={(event) => {
        event.preventDefault();
        if (title) onAdd({ kind: 'prayer', title, live: true });
      }}
    >
      <Field
        label="What it is called"
        help="Such as Welcome, or Sermon. In a broadcast, the service waits here for you."
      >
        {(id) => (
          <input
            id={id}
            dir="auto"
            required
            maxLength={200}
            value={typed}
            onInput={({ currentTarget }) => onType(currentTarget.value)}
          />
        )}
      </Field>
      <div class="row">
        <button type="submit" class="primary" aria-disabled={!title}>
          Add this part
        </button>
        {cancel}
      </div>
    </form>
  );
}

const FORMS = [
  { name: 'reference', label: 'Add a Bible reading', Form: AddPassage },
  { name: 'text', label: 'Add a prayer or other words', Form: AddText },
  { name: 'live', label: 'Add a live part', Form: AddLive },
];

/** A button for each kind, and then one form at a time. `children` are more buttons for the same row. */
export function AddWords({ saver, children }: { saver: ServiceSaver; children: VNode }): VNode {
  const { offerUndo } = useStudio();
  const [opened, setOpened] = useState<string>();
  const typedIn = (name: string): string => saver.edits.typing[typingName(NEW_ITEM, name)]?.text ?? '';
  const typeIn = (name: string, text: string): void =>
    saver.type(typingName(NEW_ITEM, name), text ? { text, known: [] } : undefined);
  // A form with something in it opens by itself, after a reload or an undo.
  const form = FORMS.find(({ name }) => name === opened) ?? FORMS.find(({ name }) => typedIn(name));

  // The buttons and the form replace each other, and the keyboard would lose its place.
  const box = useRef<HTMLDivElement>(null);
  const toFocus = useRef<string>();
  useLayoutEffect(() => {
    if (toFocus.current) box.current?.querySelector<HTMLElement>(toFocus.current)?.focus();
    toFocus.current = undefined;
  });

  if (!form) {
    const open = (name: string): void => {
      toFocus.current = 'input, textarea';
      setOpened(name);
    };
    return (
      <div ref={box} class="row">
        {FORMS.map(({ name, label }) => (
          <button key={name} type="button" name={name} onClick={() => open(name)}>
            {label}
          </button>
        ))}
        {children}
      </div>
    );
  }

  const { name, Form } = form;
  const typed = typedIn(name);
  const close = (): void => {
    toFocus.current = `button[name="${name}"]`;
    setOpened(undefined);
    typeIn(name, '');
  };
  const cancel = (): void => {
    close();
    if (typed.trim()) offerUndo('Discarded what you typed.', () => typeIn(name, typed));
  };
  return (
    <div ref={box} class="adding">
      <Form
        saver={saver}
        typed={typed}
        onType={(text) => {
          setOpened(name);
          typeIn(name, text);
        }}
        onAdd={(item) => {
          saver.change((draft) => addItem(draft, item));
          close();
        }}
        cancel={
          <button type="button" onClick={cancel}>
            Cancel
          </button>
        }
      />
    </div>
  );
}
