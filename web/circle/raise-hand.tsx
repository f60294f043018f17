import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { translatable } from '../../src/contract/languages.ts';
import { LONGEST_NAME } from '../../src/sync/protocol/messages.ts';
import type { Listener } from '../listen/listener.ts';
import { t } from '../shared/i18n.ts';
import { useModel } from '../shared/redraw.ts';
import { Api } from '../studio/api.ts';
import { faultBeforeAsking } from '../studio/audio/microphone.ts';
import { type HandState, OwnHand } from './hand.ts';
import { Invitation } from './invitation.tsx';
import './circle.css';

const NEWS: Partial<Record<HandState, string>> = {
  raised: translatable('Your hand is up. The host can see it.'),
  invited: translatable('The host invites you to speak.'),
  declined: translatable('The host cannot call on you just now.'),
  thanked: translatable('Thank you. Your microphone is off.'),
};

/** Kept from turn to turn, and apart from the preferences, whose name is shown to everyone who is listening. */
let lastName: string | undefined;

function HandForm({ listener, hand }: { listener: Listener; hand: OwnHand }): VNode {
  const name = useRef<HTMLInputElement>(null);
  if (!isSecureContext) {
    return <p class="help">{t('To speak, this page needs a secure (HTTPS) address. Ask the host for one.')}</p>;
  }
  // Said before the hand goes up: the host would wait in vain, and the check would silence the player for nothing.
  const fault = faultBeforeAsking();
  if (fault) return <p class="help">{t(fault)}</p>;
  const submit = (event: Event): void => {
    event.preventDefault();
    lastName = name.current?.value.trim() ?? '';
    if (hand.isUp) hand.lower();
    else hand.raise(lastName);
  };
  return (
    <form onSubmit={submit}>
      <label for="hand-name">{t('Name for the host to see')}</label>
      <input
        id="hand-name"
        ref={name}
        type="text"
        dir="auto"
        autocomplete="given-name"
        maxLength={LONGEST_NAME}
        readOnly={hand.isUp}
        defaultValue={lastName ?? listener.preferences.name}
      />
      <button type="submit">{hand.isUp ? t('Lower my hand') : t('Raise my hand')}</button>
    </form>
  );
}

function HandCard({ listener, circleId }: { listener: Listener; circleId: string }): VNode {
  const api = useMemo(() => new Api(listener.roomUrl), [listener]);
  const hand = useModel((onChange) => new OwnHand(api, circleId, onChange));
  const card = useRef<HTMLDetailsElement>(null);
  const isInvited = hand.state === 'invited';
  const [isSpeaking, setSpeaking] = useState(false);
  const news = isInvited && isSpeaking ? undefined : (hand.fault ?? NEWS[hand.state]);
  // The host is waiting, so the invitation is brought into view. Afterwards the keyboard is given a place to go on from.
  useLayoutEffect(() => {
    if (!card.current || hand.state === 'down') return;
    card.current.open = true;
    if (isInvited) card.current.scrollIntoView({ block: 'center' });
    const hasLostFocus = document.activeElement === document.body;
    if (hasLostFocus) card.current.querySelector('summary')?.focus({ preventScroll: true });
  }, [hand.state]);
  return (
    <details ref={card} class={isInvited ? 'card circle invited' : 'card circle'}>
      <summary>{t('Ask to speak')}</summary>
      <p role="status">{news && t(news)}</p>
      {isInvited ? (
        <Invitation listener={listener} api={api} hand={hand} onSpeaking={setSpeaking} />
      ) : (
        <HandForm listener={listener} hand={hand} />
      )}
    </details>
  );
}

/** Offered only while the host is taking raised hands, and to someone who has begun to listen. */
export function RaiseHand({ listener }: { listener: Listener }): VNode | null {
  const { circle } = listener.room;
  if (!circle || listener.mode === 'new') return null;
  return <HandCard key={circle.id} listener={listener} circleId={circle.id} />;
}
