import type { VNode } from 'preact';
import type { Listener } from '../listen/listener.ts';
import { inSameLanguage } from '../shared/address.ts';
import { t } from '../shared/i18n.ts';
import { isService } from '../shared/moment.ts';
import './past-link.css';

/** On the idle and the closing page. During a service it would only lead people away. */
export function PastLink({ listener: { room, roomUrl, playing } }: { listener: Listener }): VNode | null {
  if (!room.hasPast || isService(playing)) return null;
  return (
    <p class="past-link">
      <a href={inSameLanguage(`${roomUrl}past`)}>{t('Past services')}</a>
    </p>
  );
}
