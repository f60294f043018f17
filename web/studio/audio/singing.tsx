import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../shared/i18n.ts';
import { HEADPHONE_DELAY_MS } from './headphone-delay.ts';
import { findHeadphoneDelay } from './sound-check.ts';
import type { SpeakerAudio } from './voice.ts';

type CheckState = 'ready' | 'checking' | 'found' | 'unheard';

/** For someone who sings along in headphones. It is folded away, as wired ones need nothing. */
export function SingingOptions({ voice: { microphone, monitor, uplink } }: { voice: SpeakerAudio }): VNode {
  const [state, setState] = useState<CheckState>('ready');
  const check = async (): Promise<void> => {
    setState('checking');
    // Cancelling the echo would cancel the beeps.
    if (!microphone.stream || microphone.sound !== 'music') await microphone.open({ sound: 'music' });
    const delayMs = microphone.stream && (await findHeadphoneDelay(microphone.stream).catch(() => undefined));
    if (delayMs !== undefined) monitor.setDelay(delayMs);
    setState(delayMs === undefined ? 'unheard' : 'found');
  };
  const said: Record<CheckState, string> = {
    ready: t(
      'Bluetooth headphones sound late. Before you go on air, hold one against the microphone and run the sound check.',
    ),
    checking: t('Listening for five beeps…'),
    found: t('Done. This device will remember it.'),
    unheard: t('The beeps were not heard. Turn the headphones up, hold one closer, and try again.'),
  };
  return (
    <details class="field">
      <summary>{t('Singing along')}</summary>
      <p class="help">
        {t('Wear headphones and set the microphone for music. Listeners then hear you in time with the song.')}
      </p>
      <p class={state === 'unheard' ? 'help warning' : 'help'} role="status">
        {said[state]}
      </p>
      <button type="button" disabled={state === 'checking' || uplink.isSending} onClick={check}>
        {t('Run the sound check')}
      </button>
      <label>
        {t('Headphone delay: {ms} ms', { ms: monitor.delayMs })}
        <input
          type="range"
          {...HEADPHONE_DELAY_MS}
          step={5}
          value={monitor.delayMs}
          onInput={({ currentTarget }) => monitor.setDelay(Number(currentTarget.value))}
        />
      </label>
    </details>
  );
}
