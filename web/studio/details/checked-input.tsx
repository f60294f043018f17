import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Field } from '../controls.tsx';

interface CheckedInputProps {
  label: string;
  help?: string;
  value: string;
  /** What holds while the field is empty. */
  placeholder?: string;
  /** Takes the text, or returns what is wrong with it. */
  onCommit(text: string): string | undefined;
}

/** A short field that may be left empty, and whose owner says in its own words why a text will not do. */
export function CheckedInput({ label, help, value, placeholder, onCommit }: CheckedInputProps): VNode {
  const [typed, setTyped] = useState<{ text: string; over: string; fault?: string }>();
  // Text that was refused gives way once the value is set by other means, such as a drag.
  const shown = typed?.fault && typed.over !== value ? undefined : typed;
  function commit(text: string): void {
    const fault = onCommit(text.trim());
    setTyped(fault ? { text, over: value, fault } : undefined);
  }
  return (
    <Field label={label} help={help}>
      {(id) => (
        <>
          <input
            id={id}
            dir="auto"
            value={shown?.text ?? value}
            placeholder={placeholder}
            aria-invalid={Boolean(shown?.fault)}
            onInput={({ currentTarget }) => setTyped({ text: currentTarget.value, over: value })}
            onChange={({ currentTarget }) => commit(currentTarget.value)}
            // Text that ends as it began fires no change.
            onBlur={() => shown?.text === value && setTyped(undefined)}
          />
          {shown?.fault && (
            <p class="warning" role="alert">
              {shown.fault}
            </p>
          )}
        </>
      )}
    </Field>
  );
}
