import type { VNode } from 'preact';
import { t } from '../shared/i18n.ts';
import type { ShownPrayer } from './shown-prayers.ts';
import './screen-prayer.css';

/** The requests on the projector. They go on its stage, which sizes its type so that they all fit. */
export function ScreenPrayers({ prayers }: { prayers: readonly ShownPrayer[] }): VNode {
  return (
    <section class="screen-prayers">
      <h2>{t('Please pray')}</h2>
      {prayers.map(({ id, text, name }) => (
        <p key={id} dir="auto">
          {text}
          {name && <small dir="auto">{name}</small>}
        </p>
      ))}
    </section>
  );
}
