import { clockFace } from '../../src/base/text/clock-face.ts';
import type { Moment } from '../../src/sync/protocol/moment.ts';
import { positionAt } from '../../src/sync/protocol/timeline.ts';
import { startsIn } from '../shared/format.ts';
import { t } from '../shared/i18n.ts';
import type { Listener } from './listener.ts';

export interface Notice {
  text: string;
  tone: 'good' | 'plain' | 'warning';
}

/** A shorter wait than this shows no countdown, because every seek has a short silence too. */
const COUNTDOWN_FROM_SECONDS = 1.6;

/** A page takes a moment to connect, which is nothing to be alarmed by. */
function isCutOff(connection: Listener['connection']): boolean {
  return !connection.online && performance.now() > 3000;
}

/** What is going on in the room. */
export function roomNotice({ mode, playing, connection, time = 0 }: Listener, moment: Moment | undefined): Notice {
  if (mode === 'dismissed') return { text: t('The service has ended. Go in peace.'), tone: 'plain' };
  if (isCutOff(connection)) return { text: t('Not connected'), tone: 'warning' };
  const isSession = playing?.kind === 'session';
  if (isSession && moment?.paused) return { text: t('The host has paused'), tone: 'plain' };
  if (isSession && moment?.startsAt !== undefined) {
    const soon = moment.startsAt - time < COUNTDOWN_FROM_SECONDS;
    return { text: soon ? t('Starting…') : startsIn(moment.startsAt, time), tone: 'plain' };
  }
  if (playing?.kind === 'session') return { text: t('Playing now'), tone: 'good' };
  if (!playing?.host) return { text: t('The host is not on yet'), tone: 'plain' };
  // The page learns that the host has come or gone before that is heard, so the notice waits for the sound.
  const heard = positionAt(playing.plan, time) >= playing.host.since;
  if (moment?.paused && !playing.host.on) return { text: t('The host has paused'), tone: 'plain' };
  if (playing.host.on)
    return heard ? { text: t('The host is on'), tone: 'good' } : { text: t('The host is joining'), tone: 'plain' };
  return heard
    ? { text: t('The host is away for a moment'), tone: 'plain' }
    : { text: t('The host is on'), tone: 'good' };
}

/** How this device is doing. It claims to be in step only while it measures that it is. */
export function deviceNotice({
  mode,
  step,
  trailing,
  behind,
  playing,
  connection,
  link,
}: Listener): Notice | undefined {
  if (isCutOff(connection)) {
    return { text: t('The connection is lost. Trying again by itself…'), tone: 'warning' };
  }
  if (behind > 0) return { text: t('You are {time} behind the others.', { time: clockFace(behind) }), tone: 'plain' };
  if (mode === 'paused') return { text: t('Paused. Tap Listen to rejoin the others.'), tone: 'plain' };
  if (mode === 'interrupted')
    return { text: t('Your device stopped the sound. Tap Listen to rejoin.'), tone: 'warning' };
  if (mode !== 'listening') return undefined;
  if (!playing || step === 'silent')
    return { text: t('The sound will start by itself. Keep this page open.'), tone: 'plain' };
  if (step === 'stalled')
    return { text: t('Waiting for the sound to arrive. It will carry on from where it stopped.'), tone: 'plain' };
  if (step === 'late' && !link.isWeak)
    return { text: t('The sound was held up. Catching up with the others…'), tone: 'plain' };
  if (trailing > 0) {
    const text = t(
      'This device or its connection is slow, so you hear everything {seconds, plural, one {# second} other {# seconds}} after the others.',
      { seconds: Math.ceil(trailing) },
    );
    return { text, tone: 'warning' };
  }
  if (link.isWeak) return { text: t('The connection is weak, so the sound is lighter for now.'), tone: 'plain' };
  if (step === 'unknown') return { text: t('This browser cannot keep in step with the others.'), tone: 'warning' };
  return step === 'in-step'
    ? { text: t('In step with everyone'), tone: 'good' }
    : { text: t('Getting in step…'), tone: 'plain' };
}

/** "Ruth, Naomi and 3 others", from those of `count` people who gave their names. */
export function people(names: readonly string[], count: number): string {
  const others = count - names.length;
  // Unicode's isolate marks keep a right-to-left name from reordering its neighbours.
  const parts = names.map((name) => `\u2068${name}\u2069`);
  if (others > 0)
    parts.push(
      names.length > 0
        ? t('{count, plural, one {# other} other {# others}}', { count: others })
        : t('{count, plural, =1 {Someone} one {# person} other {# people}}', { count }),
    );
  return parts.length > 1
    ? t('{names} and {last}', { names: parts.slice(0, -1).join(', '), last: parts[parts.length - 1] ?? '' })
    : parts.join('');
}
