import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../shared/i18n.ts';
import './add-to-calendar.css';

export function AddToCalendar({ roomUrl }: { roomUrl: string }): VNode {
  const fileUrl = new URL('calendar.ics', roomUrl).href;
  const [feedUrl, setFeedUrl] = useState<string>();

  /** A calendar app lacks this browser's cookie, so the server names an address that works without it. */
  async function findFeed(): Promise<void> {
    const response = await fetch(fileUrl, { method: 'HEAD' }).catch(() => undefined);
    setFeedUrl(response?.headers.get('Content-Location') ?? undefined);
  }

  return (
    <details class="card calendar" onToggle={({ currentTarget }) => currentTarget.open && findFeed()}>
      <summary>{t('Add to my calendar')}</summary>
      <a href={fileUrl}>{t('Save the dates')}</a>
      {feedUrl && (
        <>
          <a href={feedUrl.replace(/^https?:/, 'webcal:')}>{t('Subscribe, to get changes too')}</a>
          <label for="calendar-address">{t('Or give this address to your calendar app')}</label>
          <input
            id="calendar-address"
            type="text"
            dir="ltr"
            readOnly
            value={feedUrl}
            onFocus={({ currentTarget }) => currentTarget.select()}
          />
        </>
      )}
    </details>
  );
}
