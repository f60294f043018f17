const INTERVAL_MS = 250;

/**
 * Calls `beat` a few times a second, and when the page wakes. A hidden, silent tab's own timers may fire only once a
 * minute, which would make it miss the start of a service; a worker's do not slow down.
 */
export function startHeartbeat(beat: () => void): void {
  document.addEventListener('visibilitychange', beat);
  window.addEventListener('online', beat);
  const source = new Blob([`setInterval(function () { postMessage(0); }, ${INTERVAL_MS});`], {
    type: 'text/javascript',
  });
  const fallBack = (): void => void setInterval(beat, INTERVAL_MS);
  try {
    const worker = new Worker(URL.createObjectURL(source));
    worker.onmessage = beat;
    worker.onerror = fallBack;
  } catch {
    fallBack();
  }
}
