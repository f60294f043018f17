import Hls from 'hls.js/light';
import { WHOLE_SEGMENTS_FROM_SECONDS } from '../../src/sync/client/pacing.ts';
import type { Media, MediaRequest } from './media.ts';

export const hasMediaSource = (): boolean => Hls.isSupported();

/** The light build of hls.js cannot play a picture beside a separate sound track. */
export const canShowPicture = (): boolean => !hasMediaSource() || Hls.DefaultConfig.audioTrackController !== undefined;

/** hls.js only fetches and buffers here. Where to play, and how fast, is the follower's business. */
export class HlsMedia implements Media {
  readonly reachesEdge = true;
  origin: number | undefined;
  failed = false;
  readonly #hls: Hls;

  constructor({ element, url, shift, dateOfZero, start }: MediaRequest) {
    const live = dateOfZero !== undefined;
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
      lowLatencyMode: live && start < WHOLE_SEGMENTS_FROM_SECONDS,
      ...(live ? { liveSyncDuration: start } : { startPosition: start - shift }),
    });
    // hls.js moves the media's timestamps to a timeline of its own, and tells here by exactly how much.
    this.#hls.on(Hls.Events.INIT_PTS_FOUND, (_event, { initPTS, timescale }) => {
      this.origin = initPTS / timescale + shift;
    });
    this.#hls.on(Hls.Events.ERROR, (_event, { fatal }) => {
      this.failed ||= fatal;
    });
    this.#hls.attachMedia(element);
    this.#hls.loadSource(url);
  }

  close(): void {
    this.#hls.destroy();
  }
}
