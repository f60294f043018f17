import type { VNode } from 'preact';
import { LONGEST_NAME } from '../../src/sync/protocol/messages.ts';
import { inSameLanguage } from '../shared/address.ts';
import { t } from '../shared/i18n.ts';
import type { Listener } from './listener.ts';
import { MAX_NUDGE_MS } from './preferences.ts';

export function Options({ listener }: { listener: Listener }): VNode {
  const { name, nudgeMs } = listener.preferences;
  const ms = Math.abs(nudgeMs);
  const nudge = ms === 0 ? t('none') : nudgeMs > 0 ? t('{ms} ms earlier', { ms }) : t('{ms} ms later', { ms });
  return (
    <details class="card">
      <summary>{t('Your name and speaker')}</summary>
      <label for="name">{t('Your name, if you would like others to see it')}</label>
      <input
        id="name"
        type="text"
        dir="auto"
        autocomplete="given-name"
        maxLength={LONGEST_NAME}
        defaultValue={name}
        onChange={({ currentTarget }) => listener.prefer({ name: currentTarget.value.trim() })}
      />
      <label for="nudge">{t('Speaker nudge: {nudge}', { nudge })}</label>
      <input
        id="nudge"
        type="range"
        dir="ltr"
        min={-MAX_NUDGE_MS}
        max={MAX_NUDGE_MS}
        step={10}
        value={nudgeMs}
        aria-valuetext={nudge}
        aria-describedby="nudge-help"
        onInput={({ currentTarget }) => listener.prefer({ nudgeMs: Number(currentTarget.value) })}
      />
      <p id="nudge-help" class="help">
        {t('A Bluetooth speaker often sounds late. Slide to the right until the echo is gone.')}
      </p>
      <p>
        <a href={inSameLanguage(`${listener.roomUrl}device`)}>{t('Test this device')}</a>
      </p>
    </details>
  );
}
