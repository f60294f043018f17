import { parseFile } from 'music-metadata';
import { CHANNELS } from '../audio/pcm.ts';
import { EVERY_CHANNEL_MIX } from './downmix.ts';
import { fileInput } from './formats.ts';
import { type Ffmpeg, runFfmpeg, type StartOptions } from './process.ts';

/** Layouts of which ffmpeg's own downmix keeps each channel on its side, and leaves out only the low-frequency one. */
const USUAL_LAYOUT = /^(?:mono|stereo|quad|2\.1|[3-7]\.[01])(?:\(side\))?$/;
/**
 * What sound desks record in. Their fourth channel is called low-frequency merely for its place, and may hold the
 * voice. In any other codec it holds a film's rumble, which a stereo mix is meant to leave out.
 */
const DESK_CODEC = /^(?:pcm_|flac|alac|wavpack)/;

/** Reading the header here saves most files a second process. */
async function saysMonoOrStereo(path: string): Promise<boolean> {
  const headerOnly = { skipCovers: true, skipPostHeaders: true, mkvUseIndex: true };
  const metadata = await parseFile(path, headerOnly).catch(() => undefined);
  const channels = metadata?.format.numberOfChannels;
  return channels === 1 || channels === CHANNELS;
}

/** The output arguments with which every channel of a file is heard in stereo. Most files need none. */
export async function mixArguments(ffmpeg: Ffmpeg, path: string, options: StartOptions): Promise<readonly string[]> {
  if (await saysMonoOrStereo(path)) return [];
  const args = [...fileInput(path), '-map', '0:a:0', '-c', 'copy', '-frames:a', '1', '-f', 'framecrc', 'pipe:1'];
  // If the file cannot be read, the decoder will say why.
  const header = await runFfmpeg(ffmpeg, args, undefined, options).then(String, () => undefined);
  if (header === undefined) return [];
  const field = (name: string): string => new RegExp(`^#${name} 0: (.*)`, 'm').exec(header)?.[1] ?? '';
  if (!USUAL_LAYOUT.test(field('channel_layout_name'))) return EVERY_CHANNEL_MIX;
  return DESK_CODEC.test(field('codec_id')) ? ['-lfe_mix_level', '1'] : [];
}
