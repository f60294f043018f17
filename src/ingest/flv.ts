import type { Packet } from 'node-media-server/src/protocol/flv.js';

export const AUDIO_TAG = 8;
export const VIDEO_TAG = 9;

/** A copy of the packet's bytes, since the parser reuses its buffer. */
export const bodyOf = ({ data, size }: Packet): Buffer => Buffer.from(data.subarray(0, size));
