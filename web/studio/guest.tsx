import type { VNode } from 'preact';
import { translatable } from '../../src/contract/languages.ts';
import { t } from '../shared/i18n.ts';
import { LanguageChooser } from '../shared/language-chooser.tsx';
import type { Api } from './api.ts';
import { SingingOptions } from './audio/singing.tsx';
import type { UplinkState } from './audio/uplink.ts';
import { useVoice } from './audio/voice.ts';
import { Card, Warnings } from './controls.tsx';
import { Headphones, MicrophoneCheck } from './live/microphone.tsx';

const STATUS: Record<UplinkState, string> = {
  off: translatable('No one can hear you'),
  connecting: translatable('Waiting for the host to go live…'),
  on: translatable('You are on air'),
  reconnecting: translatable('Reconnecting…'),
};

/** For someone who has been asked to read or to pray. */
export function Guest({ api, room }: { api: Api; room: { id: string; name: string } }): VNode {
  const voice = useVoice(api, `api/rooms/${room.id}/guest`);
  const { state, refusal, loss } = voice.uplink;
  return (
    <main class="narrow">
      <h1 dir="auto">{room.name}</h1>
      <p class={state === 'on' ? 'badge on' : 'badge'} role="status">
        {t(STATUS[state])}
      </p>
      <Warnings of={[refusal && t(refusal), loss && t(loss)]} />
      <Card title={t('Join as a guest')}>
        <MicrophoneCheck microphone={voice.microphone} />
        <button
          type="button"
          class={state === 'off' ? 'primary large' : 'danger large'}
          onClick={() => (state === 'off' ? voice.start({ patiently: true }) : voice.stop())}
        >
          {state === 'off' ? t('Join and speak') : t('Leave')}
        </button>
        <Headphones monitor={voice.monitor} label={t('Hear the host and the music')} />
        <SingingOptions voice={voice} />
      </Card>
      <LanguageChooser />
    </main>
  );
}
