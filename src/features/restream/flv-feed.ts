import { LiveReader, type MediaSample } from '../../hls/live/reader.ts';
import type { LiveStream } from '../../hls/live/stream.ts';
import { flvOpening, flvPicture, flvSound } from '../../video/flv.ts';
import { FRAME_RATE } from '../../video/rendition.ts';
import type { Slate } from '../../video/slate.ts';

/** A broadcast as FLV, whose time begins at 0. Nothing is encoded: the frames are those that listeners get. */
export class FlvFeed {
  readonly #sound: LiveReader;
  readonly #camera: LiveReader | undefined;
  readonly #slate: Slate | undefined;
  readonly #sounds: MediaSample[] = [];
  readonly #pictures: MediaSample[] = [];
  #origin: number | undefined;
  #slatesShown = 0;

  /** `from` is a server time. The slate stands in if the stream has no picture; with neither, there is only sound. */
  constructor(stream: LiveStream, from: number, slate: Slate | undefined) {
    const [best] = stream.pictures;
    this.#sound = new LiveReader(stream, stream.sounds[0]?.name, from);
    this.#camera = best && new LiveReader(stream, best.name, from);
    this.#slate = best ? undefined : slate;
  }

  get done(): boolean {
    return this.#sound.done && this.#sounds.length === 0;
  }

  /** What has been made since the last call. */
  read(): Buffer {
    this.#sounds.push(...this.#sound.read());
    this.#pictures.push(...(this.#camera?.read() ?? []));
    // Tags go in order of time, so sound waits for the picture, which is made later.
    const waits = this.#camera && !this.#camera.done;
    const until = waits ? (this.#pictures.at(-1)?.position ?? -Infinity) : Infinity;
    const ready = this.#sounds.splice(0, this.#sounds.findLastIndex(({ position }) => position <= until) + 1);
    const tags: Buffer[] = [];
    for (const { position, data } of ready) {
      if (this.#origin === undefined) tags.push(flvOpening((this.#camera ?? this.#slate)?.avcC));
      this.#origin ??= position;
      tags.push(...this.#picturesUpTo(position, this.#origin), flvSound(position - this.#origin, data));
    }
    return Buffer.concat(tags);
  }

  #picturesUpTo(position: number, origin: number): Buffer[] {
    while (this.#slate && origin + this.#slatesShown / FRAME_RATE <= position) {
      const frame = this.#slate.frames[this.#slatesShown % this.#slate.frames.length];
      if (frame) this.#pictures.push({ ...frame, position: origin + this.#slatesShown / FRAME_RATE });
      this.#slatesShown++;
    }
    const due = this.#pictures.splice(0, this.#pictures.findLastIndex((picture) => picture.position <= position) + 1);
    return due.map((picture) => flvPicture(picture.position - origin, picture));
  }
}
