/** A WAV file of one silent sample, in the format of all our sound. */
const SILENCE = 'UklGRigAAABXQVZFZm10IBAAAAABAAIAgLsAAADuAgAEABAAZGF0YQQAAAAAAAAA';

/**
 * For its first ten seconds a newly opened output can misreport its latency by tens of milliseconds. Chromium opens
 * the output as soon as any sound is loaded, and shares it among a page's elements. So this element, which never plays,
 * starts those seconds at the tap, and for as long as it is held keeps the output open from one programme to the next.
 */
export function openOutput(): HTMLAudioElement {
  const bytes = Uint8Array.from(atob(SILENCE), (character) => character.charCodeAt(0));
  return new Audio(URL.createObjectURL(new Blob([bytes], { type: 'audio/wav' })));
}
