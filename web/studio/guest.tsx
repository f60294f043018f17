import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { translatable } from '../../src/contract/languages.ts';
import { GUEST_REFUSALS } from '../../src/contract/refusals.ts';
import { LONGEST_NAME } from '../../src/sync/protocol/messages.ts';
import { changePreferences, loadPreferences } from '../listen/preferences.ts';
import { t } from '../shared/i18n.ts';
import { LanguageChooser } from '../shared/language-chooser.tsx';
import { idOfThisTab } from '../shared/random-id.ts';
import type { Api } from './api.ts';
import { Headphones, HeadphonesOffer, MicrophoneCheck } from './audio/microphone-check.tsx';
import { SingingOptions } from './audio/singing.tsx';
import type { UplinkState } from './audio/uplink.ts';
import { useVoice } from './audio/voice.ts';
import { Card, Field, Warnings } from './controls.tsx';

const STATUS: Record<UplinkState, string> = {
  off: translatable('No one can hear you'),
  connecting: translatable('Waiting for the host to go live…'),
  on: translatable('You are on air'),
  reconnecting: translatable('Reconnecting…'),
};

const SEAT_KEY = 'evensong.seat';

/** For someone who has been asked to read or to pray. */
export function GuestPage({ api, room }: { api: Api; room: { id: string; name: string } }): VNode {
  // It outlasts a reload, so that the guest comes back to their own fader, and stays muted if the host has muted them.
  const [seat] = useState(() => idOfThisTab(SEAT_KEY));
  const [name, setName] = useState(() => loadPreferences().name);
  const voice = useVoice(api, `api/rooms/${room.id}/guest`, { guest: seat, name: name.trim() });
  const { state, refusal, loss } = voice.uplink;
  const hasEnded = refusal === GUEST_REFUSALS.ended;
  const isMuted = state === 'on' && voice.uplink.isMuted;
  const status = isMuted ? t('The host has muted you. No one can hear you.') : t(STATUS[state]);
  useEffect(() => {
    if (!hasEnded && refusal !== GUEST_REFUSALS.dismissed) return;
    voice.microphone.close();
    voice.monitor.close();
  }, [refusal]);
  return (
    <main class="narrow">
      <h1 dir="auto">{room.name}</h1>
      <p class={state === 'on' && !isMuted ? 'badge on' : 'badge'} role="status">
        {hasEnded ? t('The service has ended. Go in peace.') : status}
      </p>
      <Warnings of={[!hasEnded && refusal && t(refusal), loss && t(loss)]} />
      <Card title={t('Join as a guest')}>
        <Field label={t('Name for the host to see')}>
          {(id) => (
            <input
              id={id}
              dir="auto"
              autocomplete="given-name"
              maxLength={LONGEST_NAME}
              readOnly={state !== 'off'}
              value={name}
              onInput={({ currentTarget }) => setName(currentTarget.value)}
              onChange={() => changePreferences({ name: name.trim() })}
            />
          )}
        </Field>
        <MicrophoneCheck microphone={voice.microphone} />
        <button
          type="button"
          class={state === 'off' ? 'primary large' : 'danger large'}
          onClick={() => (state === 'off' ? voice.start({ patiently: true }) : voice.stop())}
        >
          {state === 'off' ? t('Join and speak') : t('Leave')}
        </button>
        {state === 'on' && (
          <HeadphonesOffer
            monitor={voice.monitor}
            news={t('You cannot hear the host. Put on headphones, then turn the sound on.')}
            action={t('Hear the host and the music')}
          />
        )}
        <Headphones monitor={voice.monitor} label={t('Hear the host and the music')} />
        <SingingOptions voice={voice} />
      </Card>
      <LanguageChooser />
    </main>
  );
}
