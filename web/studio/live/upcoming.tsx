import type { VNode } from 'preact';
import { startsIn } from '../../shared/format.ts';
import { useTickingNow } from '../../shared/redraw.ts';
import { useStudio } from '../context.ts';
import { screenLink } from '../place.ts';
import { secondsUntilSound } from '../shell/air-status.ts';

const NEAR_SECONDS = 3600;

/** The session that begins next: one that is open and waiting for its time, or else the soonest on the schedule. */
function NextSession(): VNode | null {
  const { session, next, hostOn } = useStudio().room;
  const now = useTickingNow();
  const coming =
    session && secondsUntilSound(session, now)
      ? { title: session.title, at: session.effectiveAt }
      : (next ?? undefined);
  if (!coming) return null;
  const at = Date.parse(coming.at) / 1000;
  const isNear = at - now / 1000 < NEAR_SECONDS;
  const willAsk = coming === next && (hostOn || session !== null);
  return (
    <p class={isNear ? 'upcoming near' : 'upcoming'}>
      Next: <strong dir="auto">{coming.title}</strong>. <span role="timer">{startsIn(at, now / 1000)}</span>.{' '}
      {isNear && (willAsk ? 'If you are still on then, you will be asked first. ' : 'It begins by itself. ')}
      {coming === next && <a href={screenLink('services')}>See the schedule</a>}
    </p>
  );
}

/** The broadcast that listeners have been told of, while the host has nothing on. */
function NextBroadcast(): VNode | null {
  const { announced, session, hostOn } = useStudio().room;
  const now = useTickingNow() / 1000;
  if (!announced || session || hostOn) return null;
  const at = Date.parse(announced.at) / 1000;
  const isNear = at - now < NEAR_SECONDS;
  return (
    <p class={isNear ? 'upcoming near' : 'upcoming'}>
      Announced: <strong dir="auto">{announced.title}</strong>.{' '}
      <span role="timer">{at < now ? 'It is due now' : startsIn(at, now)}</span>.{' '}
      {isNear && 'It begins when you go live. '}
      <a href={screenLink('services')}>See the schedule</a>
    </p>
  );
}

export function Upcoming(): VNode {
  return (
    <>
      <NextSession />
      <NextBroadcast />
    </>
  );
}
