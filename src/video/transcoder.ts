import type { VideoPacket } from '../ffmpeg/flv-tags.ts';
import { NO_PROBING } from '../ffmpeg/formats.ts';
import { type Exit, type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../ffmpeg/process.ts';
import { flvHeader, flvReader, flvTag } from './flv.ts';
import type { HeldFrame } from './part-cutter.ts';
import { FRAME_RATE, GOP_FRAMES, h264Arguments, letterbox, type Rendition } from './rendition.ts';

export interface TranscoderOptions {
  ffmpeg: Ffmpeg;
  renditions: readonly Rendition[];
  /** The broadcast time from which to encode. Earlier pictures are only decoded, as later ones depend on them. */
  from: number;
  /** One frame in this many is encoded. */
  stride: number;
  onFrame(rendition: number, frame: HeldFrame): void;
}

/** Only frames that are marked as interlaced are touched. */
const DEINTERLACE = 'yadif=deint=interlaced';

function transcoderArguments({ renditions, from, stride }: TranscoderOptions): string[] {
  // The first frame out begins a GOP. That also holds after a change of size, at which ffmpeg rebuilds its filters.
  const onGrid = `select='not(mod(pts,if(isnan(prev_selected_t),${GOP_FRAMES},${stride})))'`;
  const split = `split=${renditions.length}${renditions.map((_, index) => `[in${index}]`).join('')}`;
  const graph = [
    `[0:v]select='gte(t,${from.toFixed(3)})',${DEINTERLACE},fps=${FRAME_RATE},${onGrid},${split}`,
    ...renditions.map((rendition, index) => `[in${index}]${letterbox(rendition)}[out${index}]`),
  ];
  return [
    // Each further decoding thread holds back a frame.
    ...[...NO_PROBING, '-fpsprobesize', '0', '-copyts', '-threads', '2', '-f', 'flv', '-i', 'pipe:0'],
    ...['-filter_complex_threads', '1', '-filter_complex', graph.join(';')],
    ...renditions.flatMap((rendition, index) => [
      '-map',
      `[out${index}]`,
      ...h264Arguments(rendition),
      `pipe:${3 + index}`,
    ]),
  ];
}

/** One disposable ffmpeg. Its input is stamped in the broadcast's time, so each frame that comes out knows its slot. */
export class Transcoder {
  /** The broadcast time of the latest frame out; undefined before the first. */
  reached: number | undefined;
  exit: Exit | undefined;
  readonly #process: FfmpegProcess;
  #closed = false;

  constructor(options: TranscoderOptions) {
    const { ffmpeg, renditions, stride, onFrame } = options;
    this.#process = startFfmpeg(ffmpeg, transcoderArguments(options), {
      priority: 'video',
      outputs: renditions.length,
    });
    this.#process.stdin.write(flvHeader());
    for (const [index, output] of this.#process.outputs.entries()) {
      const read = flvReader((frame) => {
        this.reached = frame.slot / FRAME_RATE;
        if (!this.#closed) onFrame(index, { ...frame, slots: stride });
      });
      output.on('data', read);
    }
    void this.#process.exited.then((exit) => {
      this.exit = exit;
    });
  }

  /** Bytes that it has not read yet. */
  get unread(): number {
    return this.#process.stdin.writableLength;
  }

  write(packet: VideoPacket): void {
    this.#process.stdin.write(flvTag(packet));
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#process.close();
  }
}
