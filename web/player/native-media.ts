import type { Media, MediaRequest } from './media.ts';

/** Safari's way of telling the `PROGRAM-DATE-TIME` of `currentTime` 0. */
type DatedElement = HTMLMediaElement & { getStartDate?(): Date };

/** The browser's own HLS player, for older iPhones, which have no Media Source. */
export class NativeMedia implements Media {
  readonly reachesEdge = false;
  readonly isLight: boolean;
  readonly #request: MediaRequest;

  constructor(request: MediaRequest) {
    this.#request = request;
    const light = request.link.isWeak ? request.renditions[request.renditions.length - 1] : undefined;
    this.isLight = light !== undefined;
    request.element.src = light?.url ?? request.url;
    request.element.load();
  }

  get origin(): number | undefined {
    const { shift, dateOfZero } = this.#request;
    const element: DatedElement = this.#request.element;
    if (element.readyState < element.HAVE_METADATA) return undefined;
    if (dateOfZero === undefined) return shift;
    const date = element.getStartDate?.().getTime() ?? Number.NaN;
    return Number.isNaN(date) ? undefined : date / 1000 - dateOfZero;
  }

  get failed(): boolean {
    return this.#request.element.error !== null;
  }

  /** Its downloads cannot be timed, so it keeps the rendition that it began with. */
  adapt(): void {}

  close(): void {
    this.#request.element.removeAttribute('src');
    this.#request.element.load();
  }
}
