import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

interface QuestionProps {
  /** What will go. */
  text: string;
  /** The button that goes ahead. */
  yes: string;
  onYes(): void;
  onClose(): void;
}

/**
 * Like `Confirm`, for a change that is begun by a switch, a list or a form. The focus stays on that control, so a second
 * press of a key cannot agree by accident.
 */
export function Question({ text, yes, onYes, onClose }: QuestionProps): VNode {
  const box = useRef<HTMLDivElement>(null);
  const asker = useRef<HTMLElement>();
  useEffect(() => {
    if (document.activeElement instanceof HTMLElement) asker.current = document.activeElement;
    box.current?.scrollIntoView({ block: 'nearest' });
  }, []);
  const answer = (isYes: boolean): void => {
    asker.current?.focus();
    if (isYes) onYes();
    onClose();
  };
  return (
    <div class="confirm" ref={box}>
      <p role="alert">{text}</p>
      <button type="button" onClick={() => answer(false)}>
        Cancel
      </button>
      <button type="button" class="danger solid" onClick={() => answer(true)}>
        {yes}
      </button>
    </div>
  );
}

interface AskingFormProps {
  class?: string;
  /** What submitting will take away, if anything. */
  question: string | undefined;
  yes: string;
  /** Gives something truthy once the server has taken the fields. Until then, what was typed stays. */
  onSubmit(fields: FormData): Promise<unknown>;
  children: ComponentChildren;
}

/** A form that asks before it is submitted, whenever it has a question. */
export function AskingForm(props: AskingFormProps): VNode {
  const form = useRef<HTMLFormElement>(null);
  const [isAsking, setAsking] = useState(false);
  const submit = async (): Promise<void> => {
    const element = form.current;
    setAsking(false);
    if (element?.reportValidity() && (await props.onSubmit(new FormData(element)))) element.reset();
  };
  return (
    <>
      <form
        ref={form}
        class={props.class ?? 'row'}
        onSubmit={(event) => {
          event.preventDefault();
          if (props.question) setAsking(true);
          else void submit();
        }}
      >
        {props.children}
      </form>
      {isAsking && props.question && (
        <Question text={props.question} yes={props.yes} onYes={submit} onClose={() => setAsking(false)} />
      )}
    </>
  );
}
