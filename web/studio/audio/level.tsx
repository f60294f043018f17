import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { t } from '../../shared/i18n.ts';
import { Meter } from './meter.tsx';
import type { Microphone } from './microphone.ts';

const READ_EVERY_MS = 80;
/** Peaks, where 1 is full scale. */
const HEARD = { speech: 0.03, clipping: 0.98 };

export function MicrophoneLevel({ microphone }: { microphone: Microphone }): VNode {
  const [{ peak, held }, setLevel] = useState({ peak: 0, held: 0 });
  useEffect(() => {
    const timer = setInterval(() => {
      const now = microphone.peak();
      // The advice follows `held`, a level that is slow to fall, so that it stays long enough to be read.
      setLevel((old) => ({
        peak: Math.max(now, old.peak * 0.7),
        held: now >= HEARD.clipping ? 1.5 : Math.max(now, old.held * 0.97),
      }));
    }, READ_EVERY_MS);
    return () => clearInterval(timer);
  }, [microphone]);
  const verdict = held > HEARD.speech ? t('That is a good level.') : t('Say a few words, and watch the bar move.');
  return (
    <div class="field">
      <Meter label={t('Microphone level')} peak={peak} />
      <p class="help">
        {held >= HEARD.clipping ? t('Too loud. Move back from the microphone, or turn it down.') : verdict}
      </p>
    </div>
  );
}
