import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Listener } from './listener.ts';
import { people } from './wording.ts';

const AMEN_SHOWN_MS = 4000;
/** A little longer than the server's own limit on Amens, so that the server never silently drops a tap. */
const AMEN_EVERY_MS = 5500;

/** Who else is here, and the one thing that a listener can say to them. */
export function Company({ listener }: { listener: Listener }): VNode {
  const { presence, amen, mode, connection } = listener;
  const [saidAt, setSaidAt] = useState(-AMEN_EVERY_MS);
  const waiting = performance.now() - saidAt < AMEN_EVERY_MS || !connection.online;
  const sayAmen = (): void => {
    if (waiting) return;
    listener.sayAmen();
    setSaidAt(performance.now());
  };
  return (
    <section class="company">
      <p class="count">{presence.listeners === 0 ? 'No one is listening yet' : `${presence.listeners} listening`}</p>
      {presence.names.length > 0 && <p class="names">{people(presence.names, presence.listeners)}</p>}
      {mode !== 'new' && (
        <button type="button" class="amen" aria-disabled={waiting} onClick={sayAmen}>
          Amen
        </button>
      )}
      <p class="amens" aria-live="polite">
        {amen && performance.now() - amen.at < AMEN_SHOWN_MS && (
          <span key={amen.at}>{people(amen.names, amen.count)} said Amen</span>
        )}
      </p>
    </section>
  );
}
