import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { t } from '../../shared/i18n.ts';
import type { Microphone, Sound } from '../audio/microphone.ts';
import type { HeadphoneMonitor } from '../audio/monitor.ts';
import { Select, Toggle, Warnings } from '../controls.tsx';
import { Meter } from './meter.tsx';

const READ_EVERY_MS = 80;
/** Peaks, where 1 is full scale. */
const HEARD = { speech: 0.03, clipping: 0.98 };

function Level({ microphone }: { microphone: Microphone }): VNode {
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

export function MicrophoneCheck({ microphone }: { microphone: Microphone }): VNode {
  const { devices, deviceId, sound, stream, fault } = microphone;
  return (
    <>
      <Warnings of={[fault && t(fault)]} />
      {stream ? (
        <>
          <div class="row">
            <Select label={t('Microphone')} value={deviceId} onChoose={(id) => microphone.open({ deviceId: id })}>
              {devices.map((device) => (
                <option key={device.deviceId} value={device.deviceId}>
                  {device.label || t('Microphone')}
                </option>
              ))}
            </Select>
            <Select label={t('Set for')} value={sound} onChoose={(value) => microphone.open({ sound: value as Sound })}>
              <option value="speaking">{t('Speaking: less echo and noise')}</option>
              <option value="music">{t('Music: just as it sounds')}</option>
            </Select>
          </div>
          <Level microphone={microphone} />
        </>
      ) : (
        <button type="button" onClick={() => microphone.open()}>
          {t('Check my microphone')}
        </button>
      )}
    </>
  );
}

export function Headphones({ monitor, label }: { monitor: HeadphoneMonitor; label: string }): VNode {
  return (
    <div class="field">
      <Toggle label={label} on={monitor.on} onToggle={(on) => (on ? monitor.open() : monitor.close())} />
      <p class={monitor.on ? 'help warning' : 'help'}>
        {t('Use headphones. From a loudspeaker, the sound gets back into your microphone, and everyone hears an echo.')}
      </p>
    </div>
  );
}
