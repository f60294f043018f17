/** A WAV file of one silent sample, in the format of all our sound. */
const SILENCE = 'UklGRigAAABXQVZFZm10IBAAAAABAAIAgLsAAADuAgAEABAAZGF0YQQAAAAAAAAA';

/**
 * For its first ten seconds a newly opened output can misreport its latency by tens of milliseconds. Chromium opens
 * the output as soon as any sound is loaded, tap or no tap, and shares it among a page's elements. So this element,
 * which never plays, lets those seconds pass earlier, and keeps the output from being closed between programmes.
 */
export function warmUpOutput(): HTMLAudioElement {
  const bytes = Uint8Array.from(atob(SILENCE), (character) => character.charCodeAt(0));
  return new Audio(URL.createObjectURL(new Blob([bytes], { type: 'audio/wav' })));
}
