import { clockFace } from '../../src/base/text/clock-face.ts';
import { positionAt } from '../../src/sync/protocol/timeline.ts';
import { startsIn } from '../shared/format.ts';
import type { Moment } from '../shared/moment.ts';
import type { Listener } from './listener.ts';

export interface Notice {
  text: string;
  tone: 'good' | 'plain' | 'warning';
}

/** A shorter wait than this shows no countdown, because every seek has a short silence too. */
const COUNTDOWN_FROM_SECONDS = 1.6;

/** What is going on in the room. */
export function roomNotice({ mode, playing, time = 0 }: Listener, moment: Moment | undefined): Notice {
  if (mode === 'dismissed') return { text: 'The service has ended. Go in peace.', tone: 'plain' };
  if (moment?.paused) return { text: 'The host has paused', tone: 'plain' };
  if (moment?.startsAt !== undefined) {
    const soon = moment.startsAt - time < COUNTDOWN_FROM_SECONDS;
    return { text: soon ? 'Starting…' : startsIn(moment.startsAt, time), tone: 'plain' };
  }
  if (playing?.kind === 'session') return { text: 'Playing now', tone: 'good' };
  if (!playing?.host) return { text: 'The host is not on yet', tone: 'plain' };
  // The page learns that the host has come or gone before that is heard, so the notice waits for the sound.
  const heard = positionAt(playing.plan, time) >= playing.host.since;
  if (playing.host.on)
    return heard ? { text: 'The host is on', tone: 'good' } : { text: 'The host is joining', tone: 'plain' };
  return heard ? { text: 'The host is away for a moment', tone: 'plain' } : { text: 'The host is on', tone: 'good' };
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
  // A page takes a moment to connect, which is nothing to be alarmed by.
  if (!connection.online && performance.now() > 3000) {
    return { text: 'The connection is lost. Trying again by itself…', tone: 'warning' };
  }
  if (behind > 0) return { text: `You are ${clockFace(behind)} behind the others.`, tone: 'plain' };
  if (mode === 'paused') return { text: 'Paused. Tap Listen to rejoin the others.', tone: 'plain' };
  if (mode === 'interrupted') return { text: 'Your device stopped the sound. Tap Listen to rejoin.', tone: 'warning' };
  if (mode !== 'listening') return undefined;
  if (!playing || step === 'silent')
    return { text: 'The sound will start by itself. Keep this page open.', tone: 'plain' };
  if (step === 'late' && !link.isWeak)
    return { text: 'The sound was held up. Catching up with the others…', tone: 'plain' };
  if (trailing > 0) {
    const text = `This device or its connection is slow, so you hear everything ${Math.ceil(trailing)} seconds after the others.`;
    return { text, tone: 'warning' };
  }
  if (step === 'unknown') return { text: 'This browser cannot keep in step with the others.', tone: 'warning' };
  return step === 'in-step'
    ? { text: 'In step with everyone', tone: 'good' }
    : { text: 'Getting in step…', tone: 'plain' };
}

/** "Ruth, Naomi and 3 others", from those of `count` people who gave their names. */
export function people(names: readonly string[], count: number): string {
  const others = count - names.length;
  // Unicode's isolate marks keep a right-to-left name from reordering its neighbours.
  const parts = names.map((name) => `\u2068${name}\u2069`);
  if (others > 0)
    parts.push(
      names.length > 0 ? `${others} other${others > 1 ? 's' : ''}` : count > 1 ? `${count} people` : 'Someone',
    );
  return parts.length > 1 ? `${parts.slice(0, -1).join(', ')} and ${parts[parts.length - 1]}` : parts.join('');
}
