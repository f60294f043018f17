import Flv from 'node-media-server/src/protocol/flv.js';
import { FRAME_RATE } from './rendition.ts';

const VIDEO_TAG = 9;
const AVC_HEADER_BYTES = 5;
const CODEC_NAMES: Readonly<Record<string, string>> = {
  7: 'H.264',
  12: 'HEVC',
  hvc1: 'HEVC',
  av01: 'AV1',
  vp09: 'VP9',
};

/** A publisher's video as FLV carries it. `time` is its decoding time, in seconds on the publisher's clock. */
export interface VideoPacket {
  time: number;
  body: Buffer;
}

/** One encoded picture of ours. `slot` counts frames from the start of the broadcast. */
export interface Frame {
  slot: number;
  key: boolean;
  /** NAL units with their lengths, as MP4 stores them. */
  data: Buffer;
}

/** Reads the header of plain FLV and of Enhanced RTMP. */
export function classify({ body }: VideoPacket): { kind: 'configuration' | 'key' | 'delta'; codec: string } {
  const [first = 0, second] = body;
  const enhanced = first >= 0x80;
  const id = enhanced ? body.toString('latin1', 1, 5) : String(first & 0x0f);
  const codec = CODEC_NAMES[id] ?? 'an unknown format';
  if (enhanced ? (first & 0x0f) === 0 : id in CODEC_NAMES && second === 0) return { kind: 'configuration', codec };
  return { kind: ((first >> 4) & 7) === 1 ? 'key' : 'delta', codec };
}

export const flvHeader = (): Buffer => Flv.createHeader(false, true);

export function flvTag({ time, body }: VideoPacket): Buffer {
  return Flv.createMessage({ codec_type: VIDEO_TAG, dts: Math.round(time * 1000), size: body.length, data: body });
}

/** Returns a function that takes our encoder's output, cut anywhere. */
export function flvReader(
  onFrame: (frame: Frame) => void,
  onConfiguration?: (avcC: Buffer) => void,
): (bytes: Buffer) => void {
  const parser = new Flv();
  parser.onPacketCallback = ({ codec_type: type, dts, size, data: reused }) => {
    if (type !== VIDEO_TAG || size <= AVC_HEADER_BYTES) return;
    const data = Buffer.from(reused.subarray(AVC_HEADER_BYTES, size));
    const { kind } = classify({ time: 0, body: reused });
    if (kind === 'configuration') onConfiguration?.(data);
    else onFrame({ slot: Math.round((dts / 1000) * FRAME_RATE), key: kind === 'key', data });
  };
  return (bytes) => parser.parserData(bytes);
}
