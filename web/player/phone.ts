/** An iPad calls itself a Macintosh, but no Mac has a touch screen. */
export function isIos(): boolean {
  return /iPhone|iPad|iPod|Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints !== 0;
}

export function isPhone(): boolean {
  return isIos() || /Android/.test(navigator.userAgent);
}

/**
 * Tells Safari what this page's sound is. `playback` is like a music player's: it goes on when locked, and with the
 * ringer off. But it rules out a microphone, which needs `play-and-record`.
 */
export function claimAudioSession(type: 'playback' | 'play-and-record'): void {
  const { audioSession }: Navigator & { audioSession?: { type: string } } = navigator;
  if (audioSession) audioSession.type = type;
}
