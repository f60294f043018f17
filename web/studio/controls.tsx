import type { ComponentChildren, VNode } from 'preact';
import { useId, useRef, useState } from 'preact/hooks';
import { BothVersions } from './editing/both-versions.tsx';
import { type TypedTextState, useTextKeptByLabel, useTyping } from './editing/typing.ts';

export function Card(props: { title: string; children: ComponentChildren }): VNode {
  return (
    <section class="card">
      <h2 dir="auto">{props.title}</h2>
      {props.children}
    </section>
  );
}

/** A label above its control. */
export function Field(props: { label: string; help?: string; children(id: string): VNode }): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{props.label}</label>
      {props.children(id)}
      {props.help && <p class="help">{props.help}</p>}
    </div>
  );
}

interface CommitInputProps {
  label: string;
  help?: string;
  value: string | number;
  /** Makes it a number between these. */
  range?: readonly [number, number];
  /** Where to keep what is being typed. Without it, that is kept under the screen and the label. */
  kept?: TypedTextState;
  onCommit(value: string): void;
}

/**
 * Hands over what is typed once it is complete and valid. Until then the text outlasts a change of screen, a reload,
 * and a change of the value by someone else.
 */
export function CommitInput({ label, help, value, range, kept, onCommit }: CommitInputProps): VNode {
  const keptByLabel = useTextKeptByLabel(label, String(value));
  const { text, isOvertaken, isLeftOver, type, commit, drop } = useTyping(value, kept ?? keptByLabel, onCommit);
  const input = useRef<HTMLInputElement>(null);
  const commitIfValid = (): void => void (input.current?.reportValidity() && commit());
  return (
    <Field label={label} help={help}>
      {(id) => (
        <>
          <input
            id={id}
            ref={input}
            dir="auto"
            required
            {...(range && { type: 'number', step: 'any', min: range[0], max: range[1] })}
            value={text}
            onInput={({ currentTarget }) => type(currentTarget.value)}
            onChange={() => isOvertaken || commitIfValid()}
            // Text that ends as it began fires no change.
            onBlur={() => text === String(value) && drop()}
          />
          {isOvertaken && (
            <BothVersions
              subject="This"
              mine={text}
              theirs={String(value)}
              onKeepMine={commitIfValid}
              onTakeTheirs={drop}
            />
          )}
          {isLeftOver && !isOvertaken && (
            <div class="offer">
              <p>You typed this earlier, and it is not saved yet.</p>
              <button type="button" onClick={commitIfValid}>
                Save it
              </button>
              <button type="button" onClick={drop}>
                Discard it
              </button>
            </div>
          )}
        </>
      )}
    </Field>
  );
}

interface SelectProps {
  label: string;
  value: string;
  onChoose(value: string): void;
  children: ComponentChildren;
}

export function Select({ label, value, onChoose, children }: SelectProps): VNode {
  return (
    <Field label={label}>
      {(id) => (
        <select id={id} value={value} onChange={({ currentTarget }) => onChoose(currentTarget.value)}>
          {children}
        </select>
      )}
    </Field>
  );
}

export function Toggle(props: { label: string; on: boolean; onToggle(on: boolean): void }): VNode {
  return (
    <label class="toggle">
      <input
        type="checkbox"
        checked={props.on}
        onChange={({ currentTarget }) => props.onToggle(currentTarget.checked)}
      />
      {props.label}
    </label>
  );
}

export interface ButtonChoice<Value> {
  value: Value;
  label: string;
  /** Shown under its button, whether or not it is chosen. */
  help?: string;
}

interface ChoiceButtonsProps<Value> {
  heading: string;
  /** What to know before choosing. */
  warning?: string;
  choices: readonly ButtonChoice<Value>[];
  /** If it is none of the choices, no button is pressed. */
  chosen: Value | undefined;
  /** Makes it stand out, as a question that waits for an answer. */
  isAsking?: boolean;
  onChoose(value: Value): void;
  children: ComponentChildren;
}

/**
 * A button for each choice, for a setting that listeners hear at once. In a menu, the arrow keys would choose each
 * option in passing.
 */
export function ChoiceButtons<Value>(props: ChoiceButtonsProps<Value>): VNode {
  const id = useId();
  return (
    <fieldset class={props.isAsking ? 'choice-buttons offer' : 'choice-buttons'} aria-labelledby={id}>
      <p id={id} aria-live="polite">
        <strong>{props.heading}</strong>
      </p>
      {props.warning && <p class="help warning">{props.warning}</p>}
      {props.choices.map(({ value, label, help }, index) => (
        <div key={label} class="field">
          <button
            type="button"
            aria-pressed={value === props.chosen}
            aria-describedby={help && `${id}-${index}`}
            onClick={() => props.onChoose(value)}
          >
            {label}
          </button>
          {help && (
            <p id={`${id}-${index}`} class="help">
              {help}
            </p>
          )}
        </div>
      ))}
      {props.children}
    </fieldset>
  );
}

interface FileButtonProps {
  label: string;
  primary?: boolean;
  multiple?: boolean;
  onFiles(files: File[]): void;
}

export function FileButton({ label, primary, multiple, onFiles }: FileButtonProps): VNode {
  return (
    <label class={primary ? 'button primary' : 'button'}>
      {label}
      <input
        type="file"
        class="unseen"
        multiple={multiple}
        onChange={({ currentTarget }) => {
          onFiles([...(currentTarget.files ?? [])]);
          currentTarget.value = '';
        }}
      />
    </label>
  );
}

/**
 * For what cannot be undone. It asks in the page, as the browser's own dialog would stop the script, and so the sound.
 */
export function Confirm(props: { label: string; question: string; onConfirm(): void }): VNode {
  const [asking, setAsking] = useState(false);
  const confirm = (): void => {
    setAsking(false);
    props.onConfirm();
  };
  return (
    <div class="confirm">
      <button type="button" class={asking ? '' : 'danger'} aria-expanded={asking} onClick={() => setAsking(!asking)}>
        {asking ? 'Cancel' : props.label}
      </button>
      {asking && (
        <>
          <button type="button" class="danger solid" onClick={confirm}>
            Yes, {props.label.toLowerCase()}
          </button>
          <p role="alert">{props.question}</p>
        </>
      )}
    </div>
  );
}

/** Text to pass on. Where the page may not use the clipboard, the button selects it. */
export function Copyable({ label, text, help }: { label: string; text: string; help?: string }): VNode {
  const [copied, setCopied] = useState<string>();
  const copy = async (id: string): Promise<void> => {
    (document.getElementById(id) as HTMLInputElement).select();
    const clipboard: Clipboard | undefined = navigator.clipboard;
    await clipboard?.writeText(text).then(
      () => setCopied(text),
      () => {},
    );
  };
  return (
    <Field label={label} help={help}>
      {(id) => (
        <div class="row tight">
          <input id={id} readOnly value={text} />
          <button type="button" onClick={() => copy(id)}>
            {copied === text ? 'Copied' : 'Copy'}
            <span class="unseen"> {label}</span>
          </button>
        </div>
      )}
    </Field>
  );
}

/** A form that the script handles. */
export function Form(props: { class?: string; onSubmit(fields: FormData): void; children: ComponentChildren }): VNode {
  return (
    <form
      class={props.class ?? 'row'}
      onSubmit={(event) => {
        event.preventDefault();
        props.onSubmit(new FormData(event.currentTarget));
        event.currentTarget.reset();
      }}
    >
      {props.children}
    </form>
  );
}

/** Things that need the host's attention. The list is always there, so that a screen reader notices what is added. */
export function Warnings({ of }: { of: readonly (string | false | undefined)[] }): VNode {
  return (
    <div role="alert" class="warnings">
      {of.flatMap((text) => (text ? <p key={text}>{text}</p> : []))}
    </div>
  );
}
