import Flv from 'node-media-server/src/protocol/flv.js';
import type { VideoPacket } from '../ffmpeg/flv-tags.ts';
import { AUDIO_TAG, classifyVideoPacket, VIDEO_TAG } from '../ffmpeg/flv-tags.ts';
import { FRAME_RATE } from './rendition.ts';

const AVC_HEADER_BYTES = 5;
/** The first byte of a tag's body. The second is 0 for a decoder's configuration, and 1 for a frame. */
const KINDS = { aac: 0xaf, key: 0x17, delta: 0x27 };
const AAC_LC_48K_STEREO = [0x11, 0x90];
/** One encoded picture of ours. `slot` counts frames from the start of the broadcast. */
export interface VideoFrame {
  slot: number;
  key: boolean;
  /** NAL units with their lengths, as MP4 stores them. */
  data: Buffer;
}

export const flvHeader = (): Buffer => Flv.createHeader(false, true);

function tag(type: number, time: number, body: Buffer): Buffer {
  return Flv.createMessage({ codec_type: type, dts: Math.round(time * 1000), size: body.length, data: body });
}

export const flvTag = ({ time, body }: VideoPacket): Buffer => tag(VIDEO_TAG, time, body);

/** All that comes before the first frame of our sound and, given its `avcC`, of our picture. */
export function flvOpening(avcC: Buffer | undefined): Buffer {
  const picture = avcC ? [tag(VIDEO_TAG, 0, Buffer.of(KINDS.key, 0, 0, 0, 0, ...avcC))] : [];
  const sound = tag(AUDIO_TAG, 0, Buffer.of(KINDS.aac, 0, ...AAC_LC_48K_STEREO));
  return Buffer.concat([Flv.createHeader(true, avcC !== undefined), ...picture, sound]);
}

/** `frame` has no ADTS header. */
export function flvSound(time: number, frame: Buffer): Buffer {
  return tag(AUDIO_TAG, time, Buffer.concat([Buffer.of(KINDS.aac, 1), frame]));
}

export function flvPicture(time: number, { key, data }: Pick<VideoFrame, 'key' | 'data'>): Buffer {
  return tag(VIDEO_TAG, time, Buffer.concat([Buffer.of(key ? KINDS.key : KINDS.delta, 1, 0, 0, 0), data]));
}

/** Returns a function that takes our encoder's output, cut anywhere. */
export function flvReader(
  onFrame: (frame: VideoFrame) => void,
  onConfiguration?: (avcC: Buffer) => void,
): (bytes: Buffer) => void {
  const parser = new Flv();
  parser.onPacketCallback = ({ codec_type: type, dts, size, data: reused }) => {
    if (type !== VIDEO_TAG || size <= AVC_HEADER_BYTES) return;
    const data = Buffer.from(reused.subarray(AVC_HEADER_BYTES, size));
    const { kind } = classifyVideoPacket({ time: 0, body: reused });
    if (kind === 'configuration') onConfiguration?.(data);
    else onFrame({ slot: Math.round((dts / 1000) * FRAME_RATE), key: kind === 'key', data });
  };
  return (bytes) => parser.parserData(bytes);
}
