import type { VNode } from 'preact';
import type { SpeakerAudio } from './audio/voice.ts';
import { useStudio } from './context.ts';
import { link } from './place.ts';

const TABS = { live: 'Live', library: 'Library', services: 'Services', room: 'Room' };
const ADMIN_TABS = { ...TABS, status: 'Status' };

/** The room's name, whether it is on air, and the way to each screen. */
export function Masthead({ tab, voice }: { tab: string; voice: SpeakerAudio }): VNode {
  const { isAdmin, room } = useStudio();
  const isOnAir = voice.uplink.state === 'on' || (voice.uplink.state === 'off' && room.hostOn);
  const status =
    voice.uplink.state === 'reconnecting'
      ? 'Reconnecting…'
      : isOnAir
        ? 'On air'
        : room.session
          ? 'In session'
          : 'Off air';
  return (
    <header class="masthead">
      <h1 dir="auto">{room.name}</h1>
      <p class={isOnAir || room.session ? 'badge on' : 'badge'} role="status">
        {status}
      </p>
      <nav aria-label="Studio">
        {Object.entries(isAdmin ? ADMIN_TABS : TABS).map(([name, label]) => (
          <a key={name} href={link(name)} aria-current={name === tab ? 'page' : undefined}>
            {label}
          </a>
        ))}
      </nav>
    </header>
  );
}
