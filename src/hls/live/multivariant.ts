import { AUDIO_CODEC } from '../mp4.ts';

export interface SoundFormat {
  name: string;
  /** Bits a second. */
  bitrate: number;
}

export interface PictureFormat {
  name: string;
  width: number;
  height: number;
  frameRate: number;
  codec: string;
  /** Bits a second, over the heaviest segment. */
  peakBitrate: number;
}

/** RFC 8216bis 4.4.6.2: BANDWIDTH is the peak, with the container. AAC can run a fifth over its rate for a segment. */
export const peakSoundBitrate = ({ bitrate }: SoundFormat): number => Math.ceil(1.2 * bitrate) + 6400;

/** Both lists go from best to least. */
export interface Formats {
  sounds: readonly SoundFormat[];
  pictures: readonly PictureFormat[];
}

/** Every track, or all but the pictures. */
export type Selection = 'all' | 'sound';

export const isSelection = (name: string): name is Selection => name === 'all' || name === 'sound';

/**
 * Every picture goes with the best sound. Sound alone is offered only where there is no picture: VLC would begin with
 * it, as the lightest variant, and fall silent on moving up to one with a picture.
 */
export function renderMultivariant(
  { sounds, pictures }: Formats,
  selection: Selection,
  uriOf: (track: string) => string,
): string {
  const lines = ['#EXTM3U', '#EXT-X-INDEPENDENT-SEGMENTS'];
  const [best] = sounds;
  if (best && selection === 'all' && pictures.length > 0) {
    const attributes = `GROUP-ID="sound",NAME="Sound",DEFAULT=YES,AUTOSELECT=YES,CHANNELS="2",URI="${uriOf(best.name)}"`;
    lines.push(`#EXT-X-MEDIA:TYPE=AUDIO,${attributes}`);
    for (const { name, width, height, frameRate, codec, peakBitrate } of pictures) {
      const picture = `RESOLUTION=${width}x${height},FRAME-RATE=${frameRate.toFixed(3)}`;
      const variant = `BANDWIDTH=${peakBitrate + peakSoundBitrate(best)},CODECS="${codec},${AUDIO_CODEC}",${picture}`;
      lines.push(`#EXT-X-STREAM-INF:${variant},AUDIO="sound"`, uriOf(name));
    }
  } else {
    for (const sound of sounds) {
      lines.push(`#EXT-X-STREAM-INF:BANDWIDTH=${peakSoundBitrate(sound)},CODECS="${AUDIO_CODEC}"`, uriOf(sound.name));
    }
  }
  return `${lines.join('\n')}\n`;
}
