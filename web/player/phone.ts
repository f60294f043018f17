/** An iPad calls itself a Macintosh, but no Mac has a touch screen. */
export function isIos(): boolean {
  return /iPhone|iPad|iPod|Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints !== 0;
}

export function isPhone(): boolean {
  return isIos() || /Android/.test(navigator.userAgent);
}

/** Tells Safari that this page's sound is like a music player's: it goes on when locked, and with the ringer off. */
export function claimPlaybackSession(): void {
  const { audioSession }: Navigator & { audioSession?: { type: string } } = navigator;
  if (audioSession) audioSession.type = 'playback';
}
