import { type Pcm, pcmReader } from '../audio/pcm.ts';
import { rawFormat } from './formats.ts';
import { type Ffmpeg, type StartOptions, startFfmpeg } from './process.ts';

/** Containers that hold their own sound. Playlists and scripts, which make ffmpeg open other files, are left out. */
const CONTAINERS = 'aac,ac3,aiff,amr,ape,asf,au,avi,caf,eac3,flac,flv,matroska,mov,mp3,mpeg,mpegts,ogg,w64,wav,wv';

/** Decodes the first audio stream of a file, as fast as it is read. */
export async function* decodeFile(ffmpeg: Ffmpeg, path: string, options: StartOptions = {}): AsyncGenerator<Pcm> {
  const input = ['-protocol_whitelist', 'file', '-format_whitelist', CONTAINERS, '-i', `file:${path}`];
  const decoder = startFfmpeg(ffmpeg, [...input, '-map', '0:a:0', ...rawFormat(), 'pipe:1'], options);
  const read = pcmReader();
  try {
    for await (const bytes of decoder.stdout) yield read(bytes);
    const { outcome, log } = await decoder.exited;
    options.signal?.throwIfAborted();
    if (outcome !== 'finished') throw new Error(log);
  } finally {
    await decoder.close();
  }
}
