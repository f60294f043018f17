import { type Ffmpeg, runFfmpeg } from '../ffmpeg/process.ts';
import { CANDLE_SIZE, drawCandle } from './candle.ts';
import { flvReader, type VideoFrame } from './flv.ts';
import { FRAME_RATE, GOP_FRAMES, h264Arguments, letterbox, type Rendition } from './rendition.ts';

/** One GOP of a still picture, which stands in for the camera. */
export interface Slate {
  /** The decoder's configuration, which is also the camera's. */
  avcC: Buffer;
  frames: readonly VideoFrame[];
}

async function encodeSlate(ffmpeg: Ffmpeg, rendition: Rendition): Promise<Slate> {
  const size = `${CANDLE_SIZE.width}x${CANDLE_SIZE.height}`;
  const args = [
    ...[
      '-f',
      'rawvideo',
      '-pixel_format',
      'rgb24',
      '-video_size',
      size,
      '-framerate',
      String(FRAME_RATE),
      '-i',
      'pipe:0',
    ],
    ...['-vf', `${letterbox(rendition)},loop=${GOP_FRAMES - 1}:1,setpts=N`, ...h264Arguments(rendition), 'pipe:1'],
  ];
  const slate = { avcC: Buffer.alloc(0) as Buffer, frames: [] as VideoFrame[] };
  const read = flvReader(
    (frame) => slate.frames.push(frame),
    (avcC) => Object.assign(slate, { avcC }),
  );
  read(await runFfmpeg(ffmpeg, args, drawCandle()));
  return slate;
}

/** Makes each size of slate once, when it is first wanted. */
export class Slates {
  readonly #ffmpeg: Ffmpeg;
  readonly #made = new Map<number, Promise<Slate>>();

  constructor(ffmpeg: Ffmpeg) {
    this.#ffmpeg = ffmpeg;
  }

  get(rendition: Rendition): Promise<Slate> {
    const slate = this.#made.get(rendition.height) ?? encodeSlate(this.#ffmpeg, rendition);
    this.#made.set(rendition.height, slate);
    slate.catch(() => this.#made.delete(rendition.height));
    return slate;
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#made.values());
  }
}
