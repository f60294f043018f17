import type { ComponentChildren, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';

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
  onCommit(value: string): void;
}

/** Keeps what is being typed while the page refreshes around it, and hands it over once it is complete and valid. */
export function CommitInput({ label, help, value, range, onCommit }: CommitInputProps): VNode {
  const [typed, setTyped] = useState<{ text: string; over: string | number }>();
  return (
    <Field label={label} help={help}>
      {(id) => (
        <input
          id={id}
          dir="auto"
          required
          {...(range && { type: 'number', step: 'any', min: range[0], max: range[1] })}
          value={typed?.over === value ? typed.text : value}
          onInput={({ currentTarget }) => setTyped({ text: currentTarget.value, over: value })}
          onChange={({ currentTarget }) => currentTarget.reportValidity() && onCommit(currentTarget.value)}
        />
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
