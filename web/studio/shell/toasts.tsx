import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Warnings } from '../controls.tsx';

/** More than this would cover a phone's screen. */
const MAX_OFFERS = 3;
const OFFER_SECONDS = 30;

interface UndoOffer {
  id: number;
  text: string;
  undo(): unknown;
}

interface UndoOffers {
  list: readonly UndoOffer[];
  offer(text: string, undo: () => unknown): void;
  withdraw(id: number): void;
}

export function useUndoOffers(): UndoOffers {
  const [list, setList] = useState<UndoOffer[]>([]);
  const count = useRef(0);
  return {
    list,
    offer: (text, undo) => setList((old) => [...old, { id: ++count.current, text, undo }].slice(-MAX_OFFERS)),
    withdraw: (id) => setList((old) => old.filter((offer) => offer.id !== id)),
  };
}

/** It goes by itself after a while, but not from under the pointer or the keyboard's focus. */
function UndoToast({ offer, onClose }: { offer: UndoOffer; onClose(): void }): VNode {
  const toast = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const timer = setInterval(() => toast.current?.matches(':hover, :focus-within') || onClose(), OFFER_SECONDS * 1000);
    return () => clearInterval(timer);
  }, []);
  const undo = (): void => {
    onClose();
    offer.undo();
  };
  return (
    <div class="toast undo" ref={toast}>
      <p dir="auto">{offer.text}</p>
      <button type="button" class="primary" onClick={undo}>
        Undo
      </button>
      <button type="button" aria-label="Close this message" onClick={onClose}>
        ×
      </button>
    </div>
  );
}

/** What went wrong, and what can be undone, at the foot of every screen. */
export function Toasts(props: { undos: UndoOffers; fault: string | undefined; onDismiss?(): void }): VNode {
  const { undos, fault, onDismiss } = props;
  return (
    <aside class="toasts" aria-label="Messages">
      <div aria-live="polite">
        {undos.list.map((offer) => (
          <UndoToast key={offer.id} offer={offer} onClose={() => undos.withdraw(offer.id)} />
        ))}
      </div>
      <div class="toast">
        <Warnings of={[fault]} />
        {onDismiss && (
          <button type="button" onClick={onDismiss}>
            Dismiss
          </button>
        )}
      </div>
    </aside>
  );
}
