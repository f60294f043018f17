import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Listener } from '../listen/listener.ts';
import { t } from '../shared/i18n.ts';
import { useShownPrayers } from './hooks.ts';
import { RequestForm } from './request-form.tsx';
import { sendToRoom } from './send.ts';
import type { ShownPrayer } from './shown-prayers.ts';
import './listener-prayers.css';

function PrayerCard({ listener, prayer }: { listener: Listener; prayer: ShownPrayer }): VNode {
  const [tap, setTap] = useState<'made' | 'lost'>();
  const count = listener.presence.praying?.[prayer.id] ?? 0;
  const pray = async (): Promise<void> => {
    if (tap === 'made') return;
    setTap('made');
    const status = await sendToRoom(listener.roomUrl, `prayers/${prayer.id}/praying`);
    // 404 means that the service ended while this listener was hearing it out, which trying again would not mend.
    if (status !== 204 && status !== 404) setTap('lost');
  };
  return (
    <section class="card prayer">
      <h2>{t('Please pray')}</h2>
      <p class="prayer-text" dir="auto">
        {prayer.text}
      </p>
      {prayer.name && (
        <p class="help" dir="auto">
          {prayer.name}
        </p>
      )}
      <button type="button" class="prayer-button" aria-pressed={tap === 'made'} onClick={pray}>
        {t('I am praying')}
      </button>
      {tap === 'lost' && <p class="warning">{t('That was not sent. Check your connection, and try again.')}</p>}
      {/* A screen reader would otherwise speak over the prayer each time that the count goes up. */}
      <p class="help" aria-live="off">
        {count > 0 && t('{count, plural, one {# praying} other {# praying}}', { count })}
      </p>
    </section>
  );
}

function Prayers({ listener }: { listener: Listener }): VNode {
  const prayers = useShownPrayers(listener.room, listener.playing, listener.time);
  return (
    <>
      <div aria-live="polite">
        {prayers.map((prayer) => (
          <PrayerCard key={prayer.id} listener={listener} prayer={prayer} />
        ))}
      </div>
      <RequestForm roomUrl={listener.roomUrl} />
    </>
  );
}

/** The requests that the host is showing, and the way to send one, in a room that takes them. */
export function ListenerPrayers({ listener }: { listener: Listener }): VNode | null {
  return listener.room.prayers ? <Prayers listener={listener} /> : null;
}
