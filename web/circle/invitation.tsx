import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Listener } from '../listen/listener.ts';
import { claimAudioSession } from '../player/phone.ts';
import { t } from '../shared/i18n.ts';
import type { Api } from '../studio/api.ts';
import { MicrophoneLevel } from '../studio/audio/level.tsx';
import { useVoice } from '../studio/audio/voice.ts';
import type { OwnHand } from './hand.ts';

interface InvitationProps {
  listener: Listener;
  api: Api;
  hand: OwnHand;
  onSpeaking(isSpeaking: boolean): void;
}

/**
 * An invited listener checks their microphone, speaks, and goes back to listening. From the check on they hear the
 * monitor, which has no delay and leaves out their own voice, in place of the player.
 */
export function Invitation({ listener, api, hand, onSpeaking }: InvitationProps): VNode {
  const voice = useVoice(api, 'circle', { ticket: hand.ticket });
  const { microphone, monitor, uplink } = voice;
  const [isFinishing, setFinishing] = useState(false);
  const hasSpoken = useRef(false);
  if (uplink.state === 'on') hasSpoken.current = true;

  function backToListening(): void {
    uplink.close();
    microphone.close();
    monitor.close();
    claimAudioSession('playback');
    // The listener draws the whole page at once, which it must not do while this is being taken off it.
    void Promise.resolve().then(() => listener.endTurn(hasSpoken.current));
  }

  // Everything before the first await happens within the tap, as an iPhone requires.
  async function check(): Promise<void> {
    listener.beginTurn();
    claimAudioSession('play-and-record');
    monitor.open();
    await microphone.open();
    if (microphone.fault) backToListening();
  }

  async function finish(): Promise<void> {
    setFinishing(true);
    await voice.stop();
    hand.lower();
  }

  // However the invitation ends, this is taken off the page.
  useEffect(() => backToListening, []);
  // The microphone can also fail later, as when it is unplugged.
  useEffect(() => {
    if (monitor.on && microphone.fault) backToListening();
  }, [microphone.fault]);
  // Pause, on the page or the lock screen, must not leave a microphone open.
  useEffect(() => {
    if (monitor.on && listener.mode === 'paused') void finish();
  }, [listener.mode]);

  const isSpeaking = uplink.state !== 'off' || isFinishing;
  useLayoutEffect(() => onSpeaking(isSpeaking), [isSpeaking]);
  const step = isSpeaking
    ? { label: t('I have finished'), take: finish }
    : microphone.stream
      ? { label: t('Speak now'), take: () => voice.start() }
      : { label: t('Check my microphone'), take: check };
  const status = {
    off: t('No one can hear you'),
    connecting: t('Starting…'),
    on: uplink.isMuted ? t('The host has muted you. No one can hear you.') : t('You are on air'),
    reconnecting: t('Reconnecting…'),
  }[uplink.state];
  const tone = uplink.isMuted ? 'warning' : 'good';
  const fault = microphone.fault ?? uplink.refusal ?? uplink.loss;
  return (
    <>
      <p class={uplink.state === 'on' ? tone : undefined} role="status">
        {status}
      </p>
      <p class="warning" role="alert">
        {fault && t(fault)}
      </p>
      {microphone.stream && <MicrophoneLevel microphone={microphone} />}
      {/* One button takes each step in turn, so the second click of a double click must not take the next. */}
      <button type="button" class="enter" onClick={({ detail }) => detail < 2 && step.take()}>
        {step.label}
      </button>
      {!isSpeaking && (
        <button type="button" onClick={finish}>
          {t('Not now')}
        </button>
      )}
      <p class="help">
        {t('Use headphones. From a loudspeaker, the sound gets back into your microphone, and everyone hears an echo.')}
      </p>
    </>
  );
}
