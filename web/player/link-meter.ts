import { LinkSpeed } from '../../src/sync/client/link-speed.ts';
import { localTime } from '../shared/connection.ts';

/** A long download is judged this often as it goes, so that a weak link is known before its first segment is in. */
const WINDOW_SECONDS = 0.5;
/** A smaller download fits in a link's first burst, and says nothing of its speed. */
const MIN_BYTES = { media: 4000, script: 50_000 };

/** The page's link to the server, as its downloads show it. It outlasts each broadcast and session. */
export class LinkMeter extends LinkSpeed {
  constructor() {
    super();
    // The page's own script has just come over the same link, unless it came from the browser's cache.
    for (const entry of performance.getEntriesByType('resource') as PerformanceResourceTiming[]) {
      if (entry.initiatorType === 'script' && entry.transferSize > MIN_BYTES.script) {
        this.noteLong(entry.transferSize, (entry.responseEnd - entry.responseStart) / 1000, localTime());
      }
    }
  }

  /** Times a request from its first byte, since the server may hold it until its sound is made. */
  watch(request: XMLHttpRequest): void {
    let from: { at: number; bytes: number } | undefined;
    const note = ({ type, loaded }: ProgressEvent): void => {
      const at = localTime();
      if (!from) return;
      const isDue = at > from.at + WINDOW_SECONDS || (type === 'load' && from.bytes === 0 && loaded > MIN_BYTES.media);
      if (!isDue) return;
      this.note(loaded - from.bytes, at - from.at, at);
      from = { at, bytes: loaded };
    };
    request.addEventListener('readystatechange', () => {
      if (request.readyState >= request.HEADERS_RECEIVED) from ??= { at: localTime(), bytes: 0 };
    });
    request.addEventListener('progress', note);
    request.addEventListener('load', note);
  }
}
