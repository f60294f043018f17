import type { VNode } from 'preact';
import { MAX_PEOPLE } from '../../src/sync/protocol/attendance.ts';
import type { Listener } from '../listen/listener.ts';
import { peopleFrom } from '../listen/preferences.ts';
import { t } from '../shared/i18n.ts';
import { isService } from '../shared/moment.ts';
import './head-count.css';

/** Lets those who share one device say how many they are. */
export function HeadCount({ listener }: { listener: Listener }): VNode | null {
  if (listener.mode === 'new' || !isService(listener.playing)) return null;
  const { people } = listener.preferences;
  return (
    <details class="card head-count">
      <summary>
        {people > 1
          ? t('{count, plural, one {# of us here} other {# of us here}}', { count: people })
          : t('How many of you are here?')}
      </summary>
      <label for="people">{t('People at this device, counting you')}</label>
      {/* Left uncontrolled, because the page is drawn again while a number is half typed. */}
      <input
        id="people"
        type="number"
        inputMode="numeric"
        min={1}
        max={MAX_PEOPLE}
        defaultValue={people}
        aria-describedby="people-help"
        onInput={({ currentTarget: { value } }) => value && listener.prefer({ people: peopleFrom(value) })}
        onBlur={({ currentTarget }) => {
          currentTarget.value = String(listener.preferences.people);
        }}
      />
      <p id="people-help" class="help">
        {t('The host sees only the total. This device remembers your answer.')}
      </p>
    </details>
  );
}
