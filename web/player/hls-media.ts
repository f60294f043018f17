import Hls from 'hls.js/light';
import { WHOLE_SEGMENTS_FROM_SECONDS } from '../../src/sync/client/pacing.ts';
import type { SoundRendition } from '../../src/sync/protocol/messages.ts';
import { localTime } from '../shared/connection.ts';
import type { Media, MediaRequest } from './media.ts';

/**
 * A buffer that ends this far behind the playlist, which is over a segment, shows that parts come too slowly. They are
 * tried again after a while, as only they can show that the listener could be back with the others.
 */
const SLOW_PARTS = { behindSeconds: 2.5, retrySeconds: 60 };

export const hasMediaSource = (): boolean => Hls.isSupported();

/** The light build of hls.js cannot play a picture beside a separate sound track. */
export const canShowPicture = (): boolean => !hasMediaSource() || Hls.DefaultConfig.audioTrackController !== undefined;

/**
 * The renditions as a multivariant playlist. It is made here, which saves a round trip, and keeps other players from
 * being offered a mix of playlists with and without parts.
 */
function multivariantUrl(renditions: readonly SoundRendition[]): string {
  const variants = renditions.map(
    ({ url, bitrate }) => `#EXT-X-STREAM-INF:BANDWIDTH=${bitrate},CODECS="mp4a.40.2"\n${url}\n`,
  );
  return URL.createObjectURL(new Blob(['#EXTM3U\n', ...variants]));
}

/** hls.js only fetches and buffers here. Where to play, and how fast, is the follower's business. */
export class HlsMedia implements Media {
  readonly reachesEdge = true;
  origin: number | undefined;
  failed = false;
  isLight = false;
  readonly #hls: Hls;
  readonly #request: MediaRequest;
  readonly #multivariantUrl: string | undefined;
  readonly #needsParts: boolean;
  #retryPartsAt = 0;

  constructor(request: MediaRequest) {
    const { element, url, renditions, link, shift, dateOfZero, start } = request;
    const light = renditions[renditions.length - 1];
    this.#request = request;
    this.#multivariantUrl = light && multivariantUrl(renditions);
    this.isLight = light !== undefined && link.isWeak;
    const live = dateOfZero !== undefined;
    this.#needsParts = live && start < WHOLE_SEGMENTS_FROM_SECONDS;
    this.#hls = new Hls({
      enableWorker: false,
      // Any other value makes hls.js set the playback rate itself.
      maxLiveSyncPlaybackRate: 1,
      // Unbounded by default. This much lets a host raise the delay with nothing fetched again.
      backBufferLength: 40,
      maxMaxBufferLength: 90,
      liveDurationInfinity: true,
      // Start on the best sound and a modest picture, with no trial download first.
      testBandwidth: false,
      abrEwmaDefaultEstimate: 1_200_000,
      capLevelToPlayerSize: true,
      // Otherwise one failed request would put a weak link back on the full sound.
      preserveManualLevelOnError: true,
      xhrSetup: (xhr, address) => (/\.m4s/.test(address) ? link.watch(xhr) : undefined),
      lowLatencyMode: this.#needsParts,
      ...(live ? { liveSyncDuration: start } : { startPosition: start - shift }),
    });
    let foundOrigin: number | undefined;
    // hls.js moves the media's timestamps to a timeline of its own, and tells here by exactly how much.
    this.#hls.on(Hls.Events.INIT_PTS_FOUND, (_event, { initPTS, timescale }) => {
      foundOrigin = initPTS / timescale + shift;
      if (this.origin !== undefined) this.origin = foundOrigin;
    });
    // The player seeks as soon as it knows the origin, so it is told only once there is sound in the buffer. WebKit
    // reports its metadata while it is still setting up its decoder, and a seek made then may never end.
    this.#hls.on(Hls.Events.FRAG_BUFFERED, () => {
      this.origin = foundOrigin;
    });
    this.#hls.on(Hls.Events.ERROR, (_event, { fatal }) => {
      this.failed ||= fatal;
    });
    this.#hls.on(Hls.Events.MANIFEST_PARSED, () => this.#chooseLevel());
    this.#hls.attachMedia(element);
    this.#hls.loadSource(this.#multivariantUrl ?? url);
  }

  adapt(hasFallenBack: boolean): void {
    this.#chooseParts(hasFallenBack);
    const { link, element } = this.#request;
    if (!this.#multivariantUrl || this.isLight === link.isWeak) return;
    this.isLight = link.isWeak;
    this.#chooseLevel();
    if (!this.isLight) return;
    // Starting again gives up the heavy segment that is on its way.
    this.#hls.stopLoad();
    this.#hls.startLoad(
      this.origin === undefined ? this.#hls.config.startPosition : element.currentTime,
      this.origin !== undefined,
    );
  }

  close(): void {
    this.#hls.destroy();
    if (this.#multivariantUrl) URL.revokeObjectURL(this.#multivariantUrl);
  }

  #chooseParts(hasFallenBack: boolean): void {
    const hls = this.#hls;
    if (hasFallenBack && hls.lowLatencyMode) {
      const behind = (hls.latestLevelDetails?.edge ?? 0) - (hls.mainForwardBufferInfo?.end ?? 0);
      if (behind > SLOW_PARTS.behindSeconds) this.#retryPartsAt = localTime() + SLOW_PARTS.retrySeconds;
    }
    hls.lowLatencyMode = this.#needsParts && !(hasFallenBack && localTime() < this.#retryPartsAt);
  }

  #chooseLevel(): void {
    if (!this.#multivariantUrl) return;
    // hls.js cannot judge a link by parts that the server holds back, so the light rendition is our own choice. It
    // numbers its levels from the lightest, and -1 leaves the choice among the others to it.
    this.#hls.config.minAutoBitrate = this.isLight ? 0 : (this.#request.renditions.slice(-1)[0]?.bitrate ?? 0) + 1;
    this.#hls.startLevel = this.isLight ? 0 : -1;
    this.#hls.loadLevel = this.isLight ? 0 : -1;
  }
}
