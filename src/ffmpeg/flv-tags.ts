export const AUDIO_TAG = 8;
export const VIDEO_TAG = 9;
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

/** Reads the header of plain FLV and of Enhanced RTMP. */
export function classifyVideoPacket({ body }: VideoPacket): { kind: 'configuration' | 'key' | 'delta'; codec: string } {
  const [first = 0, second] = body;
  const enhanced = first >= 0x80;
  const id = enhanced ? body.toString('latin1', 1, 5) : String(first & 0x0f);
  const codec = CODEC_NAMES[id] ?? 'an unknown format';
  if (enhanced ? (first & 0x0f) === 0 : id in CODEC_NAMES && second === 0) return { kind: 'configuration', codec };
  return { kind: ((first >> 4) & 7) === 1 ? 'key' : 'delta', codec };
}
