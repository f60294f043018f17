import type { Media, MediaRequest } from './media.ts';

/** Safari's way of telling the `PROGRAM-DATE-TIME` of `currentTime` 0. */
type DatedAudio = HTMLAudioElement & { getStartDate?(): Date };

/** The browser's own HLS player, for older iPhones, which have no Media Source. */
export class NativeMedia implements Media {
  readonly reachesEdge = false;
  readonly #request: MediaRequest;

  constructor(request: MediaRequest) {
    this.#request = request;
    request.audio.src = request.url;
    request.audio.load();
  }

  get origin(): number | undefined {
    const { shift, dateOfZero } = this.#request;
    const audio: DatedAudio = this.#request.audio;
    if (audio.readyState < audio.HAVE_METADATA) return undefined;
    if (dateOfZero === undefined) return shift;
    const date = audio.getStartDate?.().getTime() ?? Number.NaN;
    return Number.isNaN(date) ? undefined : date / 1000 - dateOfZero;
  }

  get failed(): boolean {
    return this.#request.audio.error !== null;
  }

  close(): void {
    this.#request.audio.removeAttribute('src');
    this.#request.audio.load();
  }
}
