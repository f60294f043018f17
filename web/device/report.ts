import { hasMediaSource } from '../player/hls-media.ts';
import type { Findings } from './device-test.ts';

const figure = (value: number | undefined, scale: number, unit: string): string =>
  value === undefined ? 'no answer' : `${Number((value * scale).toFixed(1))} ${unit}`;

function playerKind(): string {
  if (!hasMediaSource()) return 'native HLS';
  return 'ManagedMediaSource' in window ? 'hls.js with ManagedMediaSource' : 'hls.js with MediaSource';
}

/** In English, for whoever is asked to help. It leaves out the page's address, which may hold a room's pass. */
export function reportOn(findings: Findings, nudgeMs: number): string {
  const { heard, step, uncertainty, roundTripSeconds, bitsPerSecond, lock } = findings;
  const locked = lock && `played ${figure(lock.playedSeconds, 1, 's')} of ${figure(lock.hiddenSeconds, 1, 's')}`;
  return [
    'Evensong device test',
    `Browser: ${navigator.userAgent}`,
    `Player: ${playerKind()}, ${step}`,
    `Secure page: ${window.isSecureContext ? 'yes' : 'no'}`,
    `Sound: ${heard ? 'heard' : 'not heard'}`,
    `Clock uncertainty: ${figure(uncertainty, 1000, 'ms')}`,
    `Round trip: ${figure(roundTripSeconds, 1000, 'ms')}`,
    `Link: ${figure(bitsPerSecond, 0.001, 'kbit/s')}`,
    `Locked: ${locked ?? 'not tested'}`,
    `Nudge: ${nudgeMs} ms`,
  ].join('\n');
}

/** Whether it was copied. If not, the text is left selected, to be copied by hand. */
export async function copyFrom(field: HTMLTextAreaElement): Promise<boolean> {
  field.focus();
  field.setSelectionRange(0, field.value.length);
  // The older way comes first, as `navigator.clipboard` is absent on plain HTTP.
  if (document.execCommand('copy')) return true;
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    return false;
  }
}
