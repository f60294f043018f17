import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { LONGEST_NAME } from '../../src/sync/protocol/messages.ts';
import { LONGEST_PRAYER } from '../../src/sync/protocol/prayers.ts';
import { t } from '../shared/i18n.ts';
import { randomId } from '../shared/random-id.ts';
import { sendToRoom } from './send.ts';

const SENT = 201;
const TOO_LONG = 413;

function outcomeOf(status: number): string {
  if (status === SENT) return t('Your request has been sent to the host.');
  if (status === TOO_LONG) return t('Please shorten your request to {count} characters.', { count: LONGEST_PRAYER });
  if (status === 429) return t('Many requests have been sent. Wait a minute, then send yours again.');
  if (status === 409) return t('The host cannot take more requests just now.');
  return t('That was not sent. Check your connection, and try again.');
}

/** What was written stays in the form until the server has it. */
export function RequestForm({ roomUrl }: { roomUrl: string }): VNode {
  const [status, setStatus] = useState<number | 'sending'>();
  // By this the server knows a request that is sent again because its answer was lost.
  const [draft, setDraft] = useState(randomId);
  const send = async (form: HTMLFormElement): Promise<void> => {
    if (status === 'sending') return;
    const fields = new FormData(form);
    const text = String(fields.get('text')).trim();
    // Emptied, the field gets the browser's own request to fill it in.
    const field = form.querySelector('textarea');
    if (field) field.value = text;
    if (!form.reportValidity()) return;
    // `maxLength` would cut the end off a pasted request without a word.
    if (text.length > LONGEST_PRAYER) return setStatus(TOO_LONG);
    setStatus('sending');
    const request = { text, name: fields.get('name'), share: fields.has('share'), draft };
    const answer = await sendToRoom(roomUrl, 'prayers', request);
    if (answer === SENT) {
      form.reset();
      setDraft(randomId());
    }
    setStatus(answer);
  };
  return (
    <details class="card prayer-form">
      <summary>{t('Ask for prayer')}</summary>
      <form
        autocomplete="off"
        onInput={() => status === SENT && setStatus(undefined)}
        onSubmit={(event) => {
          event.preventDefault();
          void send(event.currentTarget);
        }}
      >
        <label for="prayer-text">{t('Your request')}</label>
        <textarea id="prayer-text" name="text" dir="auto" rows={4} required />
        <label for="prayer-name">{t('From (you may leave this empty)')}</label>
        <input id="prayer-name" name="name" type="text" dir="auto" maxLength={LONGEST_NAME} />
        <label class="prayer-share">
          <input type="checkbox" name="share" aria-describedby="prayer-help" />
          <span>{t('The host may show it to everyone')}</span>
        </label>
        <p id="prayer-help" class="help">
          {t('Otherwise only the host reads it. It is deleted after 30 days.')}
        </p>
        <button type="submit" class="prayer-button" aria-disabled={status === 'sending'}>
          {t('Send')}
        </button>
        <p role="status" class={status === SENT ? undefined : 'warning'}>
          {typeof status === 'number' && outcomeOf(status)}
        </p>
      </form>
    </details>
  );
}
