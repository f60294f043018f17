/** A seek within the buffer usually takes hundredths of a second. */
const FIRST_PATIENCE_SECONDS = 1;

function isBufferedAhead({ buffered, currentTime }: HTMLMediaElement): boolean {
  for (let i = 0; i < buffered.length; i++) {
    if (buffered.start(i) <= currentTime && currentTime + 1 < buffered.end(i)) return true;
  }
  return false;
}

/**
 * About one seek in forty stops WebKitGTK's decoder for good, even in a bare page. The element then stays `seeking`, or
 * says that it is playing while its time stands still. Neither a pause nor another seek frees it, but loading afresh does.
 */
export class HangDetector {
  #patienceSeconds = FIRST_PATIENCE_SECONDS;
  #position: number | undefined;
  #stillSince: number | undefined;

  /** Whether the element has its sound and should be moving, but has stood still for too long. */
  isHung(element: HTMLMediaElement, now: number): boolean {
    const { seeking, paused, currentTime, readyState, HAVE_FUTURE_DATA } = element;
    const shouldMove = (seeking || (!paused && readyState >= HAVE_FUTURE_DATA)) && isBufferedAhead(element);
    this.#stillSince = shouldMove && currentTime === this.#position ? (this.#stillSince ?? now) : undefined;
    this.#position = currentTime;
    if (now - (this.#stillSince ?? now) <= this.#patienceSeconds) return false;
    // A wireless speaker may just be slow to start, and must not be loaded afresh for ever.
    this.#patienceSeconds *= 2;
    this.#stillSince = undefined;
    return true;
  }
}
