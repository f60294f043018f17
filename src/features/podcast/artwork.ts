import { EvensongError } from '../../base/errors.ts';
import { type Ffmpeg, runFfmpeg } from '../../ffmpeg/process.ts';
import { CANDLE_SIZE, drawCandle } from '../../video/candle.ts';

/** Apple takes squares of 1400 to 3000 pixels. The smallest is the kindest to a weak link. */
const SIDE = 1400;
const MAX_MEGAPIXELS = 50;
const TO_JPEG = ['-frames:v', '1', '-pix_fmt', 'yuvj420p', '-q:v', '4', '-f', 'mjpeg', 'pipe:1'];
const FORMATS = [
  { name: 'png_pipe', start: '89504e47' },
  { name: 'jpeg_pipe', start: 'ffd8ff' },
];

export function drawDefaultArtwork(ffmpeg: Ffmpeg): Promise<Buffer> {
  const { width, height } = CANDLE_SIZE;
  const input = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', `${width}x${height}`, '-i', 'pipe:0'];
  return runFfmpeg(ffmpeg, [...input, '-vf', `crop=ih:ih,scale=${SIDE}:${SIDE}`, ...TO_JPEG], drawCandle());
}

/** A picture of any shape and size, whole, on a white square: Apple allows no transparency. */
export async function toArtwork(ffmpeg: Ffmpeg, picture: Buffer): Promise<Buffer> {
  const refuse = (cause?: unknown): never => {
    const message = `The picture could not be read. Save it as a JPEG or PNG of at most ${MAX_MEGAPIXELS} megapixels.`;
    throw new EvensongError('unusable', message, { cause });
  };
  const format = FORMATS.find(({ start }) => picture.toString('hex', 0, 4).startsWith(start)) ?? refuse();
  const graph = [
    `[0:v]scale=${SIDE}:${SIDE}:force_original_aspect_ratio=decrease,format=rgba[picture]`,
    `color=white:s=${SIDE}x${SIDE},format=rgb24[paper]`,
    '[paper][picture]overlay=(W-w)/2:(H-h)/2:format=rgb:shortest=1',
  ].join(';');
  const input = ['-max_pixels', String(MAX_MEGAPIXELS * 1e6), '-f', format.name, '-i', 'pipe:0'];
  const jpeg = await runFfmpeg(ffmpeg, [...input, '-filter_complex', graph, ...TO_JPEG], picture).catch(refuse);
  return jpeg.length > 0 ? jpeg : refuse();
}
