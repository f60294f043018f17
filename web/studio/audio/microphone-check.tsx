import type { VNode } from 'preact';
import { t } from '../../shared/i18n.ts';
import { Select, Toggle, Warnings } from '../controls.tsx';
import { MicrophoneLevel } from './level.tsx';
import type { Microphone, Sound } from './microphone.ts';
import type { HeadphoneMonitor } from './monitor.ts';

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
          <MicrophoneLevel microphone={microphone} />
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

/** Says what is being missed while the monitor is off. It never comes on by itself, as a loudspeaker would feed back. */
export function HeadphonesOffer(props: { monitor: HeadphoneMonitor; news: string; action: string }): VNode | null {
  if (props.monitor.on) return null;
  return (
    <div class="offer">
      <p role="alert">{props.news}</p>
      <button type="button" onClick={() => props.monitor.open()}>
        {props.action}
      </button>
    </div>
  );
}
