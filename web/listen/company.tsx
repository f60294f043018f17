import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../shared/i18n.ts';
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
  const hasEnded = mode === 'dismissed';
  const sayAmen = (): void => {
    if (waiting) return;
    listener.sayAmen();
    setSaidAt(performance.now());
  };
  return (
    <section class="company">
      {presence.listeners > 0 && (
        <p class="count">
          {t('{count, plural, one {# listening} other {# listening}}', { count: presence.listeners })}
        </p>
      )}
      {presence.listeners === 0 && !hasEnded && <p class="count">{t('No one is listening yet')}</p>}
      {presence.names.length > 0 && <p class="names">{people(presence.names, presence.listeners)}</p>}
      {mode !== 'new' && (
        <button type="button" class="amen" aria-disabled={waiting} onClick={sayAmen}>
          {t('Amen')}
        </button>
      )}
      <p class="amens" aria-live="polite">
        {amen && performance.now() - amen.at < AMEN_SHOWN_MS && (
          <span key={amen.at}>
            {t('{count, plural, one {{people} said Amen} other {{people} said Amen}}', {
              people: people(amen.names, amen.count),
              count: amen.count,
            })}
          </span>
        )}
      </p>
    </section>
  );
}
