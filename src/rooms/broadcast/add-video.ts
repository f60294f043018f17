import type { Clock } from '../../base/clock.ts';
import type { Log } from '../../base/log.ts';
import type { RoomSettings } from '../../contract/room-settings.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import type { LiveStream } from '../../hls/live/stream.ts';
import { LiveVideo } from '../../video/live-video.ts';
import { codecOf, FRAME_RATE, PART_FRAMES, peakBitrate, RENDITIONS } from '../../video/rendition.ts';
import type { Slates } from '../../video/slate.ts';

export interface AddVideoOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  slates: Slates;
  settings(): RoomSettings;
  /** The stream has lost its pictures. */
  onChange(): void;
}

/** Gives a stream a track for each of the room's picture sizes, and starts what fills them. */
export function addVideo(stream: LiveStream, startsAt: number, options: AddVideoOptions): LiveVideo {
  const { settings, onChange } = options;
  const renditions = settings().videoHeights.map((height) => RENDITIONS[height]);
  const partFrames = PART_FRAMES[settings().delaySeconds < 2 ? 'short' : 'long'];
  const writers = renditions.map((rendition) => {
    const rates = { frameRate: FRAME_RATE, peakBitrate: peakBitrate(rendition) };
    return stream.addPicture(
      { ...rendition, ...rates, name: `${rendition.height}p`, codec: codecOf(rendition) },
      partFrames,
    );
  });
  return new LiveVideo({
    ...options,
    startsAt,
    renditions,
    partFrames,
    delaySeconds: () => settings().delaySeconds,
    onBegin: (index, avcC) => writers[index]?.begin(avcC),
    onPart: (index, frames) => writers[index]?.append(frames),
    onFailure() {
      stream.dropPictures();
      onChange();
    },
  });
}
