import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { DeskJson } from '../../../src/contract/answers/rooms.ts';
import { guestInWords } from '../../../src/contract/guest-names.ts';
import { HeadphonesOffer } from '../audio/microphone-check.tsx';
import type { HeadphoneMonitor } from '../audio/monitor.ts';
import { useStudio } from '../context.ts';
import { shownBacklog, sourceStatus } from './source-status.ts';
import { Strip } from './strip.tsx';

type DeskGuest = DeskJson['guests'][number];

export function guestLoudnessWarning(guest: DeskGuest, guestCount: number): string | false {
  const advice = 'Ask them to move back from the microphone.';
  return guest.source?.clipping === true && `${guestInWords(guest, guestCount)} is too loud, and distorts. ${advice}`;
}

export function HearGuestsOffer({ monitor }: { monitor: HeadphoneMonitor }): VNode {
  const news = 'You cannot hear your guests on this page. Put on headphones first: a loudspeaker makes an echo.';
  return <HeadphonesOffer monitor={monitor} news={news} action="Hear your guests" />;
}

/** One guest's strip, with the way to end their turn. */
export function GuestStrip({ guest, desk }: { guest: DeskGuest; desk: DeskJson }): VNode {
  const { api, roomPath, report } = useStudio();
  const { id, name, source } = guest;
  const backlog = useRef(0);
  backlog.current = shownBacklog(source, backlog.current);
  const count = desk.guests.length;
  const warnings = desk.warnings.filter((text) => text.startsWith(`${guestInWords(guest, count)}:`));
  const note = sourceStatus('guest', source, backlog.current, [...warnings, guestLoudnessWarning(guest, count)]);
  const label = name || `Guest ${id}`;
  return (
    <Strip label={label} target={id} channel={guest} note={note}>
      <button type="button" onClick={() => api.call('DELETE', `${roomPath}/desk/guests/${id}`).catch(report)}>
        {source ? 'End turn' : 'Remove'}
        <span class="unseen">
          {source ? ' for ' : ' '}
          {label}
        </span>
      </button>
    </Strip>
  );
}
