import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';

/** A folded part of a card. Its content is drawn only while it is open, so a long service fetches nothing for it. */
export function Fold(props: { label: string; of?: string; children: ComponentChildren }): VNode {
  const [open, setOpen] = useState(false);
  return (
    <details class="fold" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        {props.label}
        {props.of && <span class="unseen"> of {props.of}</span>}
      </summary>
      {open && <fieldset>{props.children}</fieldset>}
    </details>
  );
}

/** A folded card. Its content is drawn, and so fetches what it shows, only while it is open. */
export function FoldedCard(props: { title: string; children: ComponentChildren }): VNode {
  const [open, setOpen] = useState(false);
  return (
    <details class="card" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{props.title}</summary>
      {open && props.children}
    </details>
  );
}
