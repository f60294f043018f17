import type { Ffmpeg } from '../ffmpeg/process.ts';
import type { LiveStream } from '../hls/live/stream.ts';
import { videoChunk, videoInitSegment } from '../hls/mp4.ts';
import { RENDITIONS } from '../video/rendition.ts';
import type { Slates } from '../video/slate.ts';
import { jpegOf } from '../video/still.ts';

/** JPEGs of what rooms are showing. One is made only when it is asked for, and at most once for each segment. */
export class Stills {
  readonly #ffmpeg: Ffmpeg;
  readonly #slates: Slates;
  readonly #latest = new WeakMap<LiveStream, { sequence: number; jpeg: Promise<Buffer> }>();
  #slate: Promise<Buffer> | undefined;

  constructor(ffmpeg: Ffmpeg, slates: Slates) {
    this.#ffmpeg = ffmpeg;
    this.#slates = slates;
  }

  /** The latest key frame of the largest picture, or the slate where there is none. */
  of(stream: LiveStream | undefined): Promise<Buffer> {
    const track = stream?.track(stream.pictures[0]?.name ?? '');
    const sequence = track ? track.sequence - (track.media(track.sequence, 0) ? 0 : 1) : 0;
    const part = track?.media(sequence, 0);
    if (!stream || !track?.init || !part) return this.#ofSlate();
    const made = this.#latest.get(stream);
    if (made?.sequence === sequence) return made.jpeg;
    const jpeg = jpegOf(this.#ffmpeg, Buffer.concat([track.init, part]));
    this.#latest.set(stream, { sequence, jpeg });
    return jpeg;
  }

  #ofSlate(): Promise<Buffer> {
    this.#slate ??= this.#drawSlate().catch((error: unknown) => {
      this.#slate = undefined;
      throw error;
    });
    return this.#slate;
  }

  async #drawSlate(): Promise<Buffer> {
    const { avcC, frames } = await this.#slates.get(RENDITIONS[360]);
    const mp4 = [videoInitSegment(RENDITIONS[360], avcC), videoChunk(frames.slice(0, 1), 0, 1)];
    return jpegOf(this.#ffmpeg, Buffer.concat(mp4));
  }
}
