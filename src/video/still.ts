import { type Ffmpeg, runFfmpeg } from '../ffmpeg/process.ts';

/** The first frame of an MP4, as a JPEG. */
export function jpegOf(ffmpeg: Ffmpeg, mp4: Buffer): Promise<Buffer> {
  const toJpegColours = 'scale=in_color_matrix=bt709:out_color_matrix=bt601:out_range=pc,format=yuvj420p';
  const args = [
    '-f',
    'mp4',
    '-i',
    'pipe:0',
    '-frames:v',
    '1',
    '-vf',
    toJpegColours,
    '-q:v',
    '4',
    '-f',
    'mjpeg',
    'pipe:1',
  ];
  return runFfmpeg(ffmpeg, args, mp4);
}
