import type { VNode } from 'preact';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import { useTickingNow } from '../../shared/redraw.ts';
import type { SpeakerAudio } from '../audio/voice.ts';
import { useStudio } from '../context.ts';
import { useBroadcastHold } from '../desk/desk-socket.ts';
import { useKeepRunning } from '../keep-running.ts';
import { screenLink } from '../place.ts';
import { type AirReading, badgeOf, endingOf, graceInWords } from './air-status.ts';
import '../styles/muted.css';

const TABS = { live: 'Live', library: 'Library', services: 'Services', room: 'Room' };
const ADMIN_TABS = { ...TABS, status: 'Status' };

/** Only the cause is an alert, as a screen reader would otherwise read out every second of the countdown. */
function Ending({ cause, seconds }: { cause: string; seconds: number }): VNode {
  return (
    <p>
      <span role="alert">{cause}</span>{' '}
      <strong role="timer">
        {seconds > 0 ? `The broadcast ends in ${clockFace(seconds)}.` : 'The broadcast may have ended.'}
      </strong>
    </p>
  );
}

function PlayingOut({ seconds }: { seconds: number }): VNode {
  return (
    <p class="air-note">
      The broadcast has been ended, but listeners are still hearing what was already said.{' '}
      <strong role="timer">It is over for them in {clockFace(seconds)}.</strong>
    </p>
  );
}

function MutedNotice(): VNode {
  const { roomPath, act } = useStudio();
  return (
    <div class="muted-notice">
      <strong role="alert">Your microphone is muted</strong>
      <button type="button" onClick={() => act('PATCH', `${roomPath}/desk`, { voice: { muted: false } })}>
        Unmute
      </button>
    </div>
  );
}

/** The room's name, whether it is on air, and the way to each screen. While it is there, the broadcast goes on. */
export function Masthead({ tab, voice }: { tab: string; voice: SpeakerAudio }): VNode {
  const { isAdmin, room } = useStudio();
  const hold = useBroadcastHold();
  const reading: AirReading = {
    ...hold,
    room,
    uplink: voice.uplink.state,
    isSendingLast: voice.uplink.state === 'off' && voice.uplink.isSending,
    now: useTickingNow(),
  };
  const badge = badgeOf(reading);
  const ending = endingOf(reading);
  const isHeld = hold.isHosted === true && room.state === 'broadcast' && !room.hostOn && voice.uplink.state === 'off';
  useKeepRunning(isHeld);
  return (
    <header class="masthead">
      <h1 dir="auto">{room.name}</h1>
      <p class={badge.isOn ? 'badge on' : 'badge'} role="status">
        {badge.text}
      </p>
      {hold.isMuted && <MutedNotice />}
      <nav aria-label="Studio">
        {Object.entries(isAdmin ? ADMIN_TABS : TABS).map(([name, label]) => (
          <a key={name} href={screenLink(name)} aria-current={name === tab ? 'page' : undefined}>
            {label}
          </a>
        ))}
      </nav>
      {room.playOutSeconds > 0 && !hold.isHosted && <PlayingOut seconds={room.playOutSeconds} />}
      {isHeld && !ending && !hold.isStalled && (
        <p class="air-note help">
          The broadcast goes on while this page is open. If you close it, the broadcast ends{' '}
          {graceInWords(room.graceSeconds)} later.
        </p>
      )}
      <div class="warnings">{ending && <Ending {...ending} />}</div>
    </header>
  );
}
