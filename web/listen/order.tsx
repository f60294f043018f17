import type { VNode } from 'preact';
import { clockFace } from '../../src/base/text/clock-face.ts';
import type { ProgrammeView } from '../../src/sync/protocol/messages.ts';
import type { Moment } from '../../src/sync/protocol/moment.ts';
import { t } from '../shared/i18n.ts';

export function Order({ programme, moment }: { programme: ProgrammeView; moment: Moment }): VNode {
  return (
    <section class="card">
      <h2>{t('Order of service')}</h2>
      <ol class="order">
        {programme.items.map(({ title, start, seconds, live }, index) => (
          <li aria-current={index === moment.item ? 'step' : undefined}>
            <span dir="auto">{title}</span>
            {/* A live item lasts as long as its leader takes. */}
            {!live && (
              <span class="length" dir="ltr">
                {index === moment.item && `${clockFace(Math.min(seconds, moment.position - start))} / `}
                {clockFace(seconds)}
              </span>
            )}
          </li>
        ))}
      </ol>
    </section>
  );
}
