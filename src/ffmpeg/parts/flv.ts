import { AUDIO_TAG, classifyVideoPacket, VIDEO_TAG } from '../flv-tags.ts';
import { type ContainerCutter, type CutPiece, NEW_PART } from './cutter.ts';

/** The signature, version 1, flags for sound and picture, the header's length, and the length of no tag before. */
const FILE_HEADER = Buffer.from('FLV\x01\x05\0\0\0\x09\0\0\0\0', 'latin1');
const TAG = { sizeAt: 1, timeAt: 4, headerBytes: 11, trailerBytes: 4 };
/** Sound that begins sooner than this after the picture is found by the first decoder. */
const LATE_MILLISECONDS = 400;

/** A part begins at the first sound, if the picture has run without it. Until then, whole tags are given back. */
export function flvCutter(): ContainerCutter {
  let rest: Buffer = Buffer.alloc(0);
  let skipped = FILE_HEADER.length;
  let configuration: Buffer = Buffer.alloc(0);
  let firstTime: number | undefined;
  let isLate = false;
  let hasSound = false;
  return (bytes): CutPiece[] => {
    if (hasSound) return [bytes];
    const all = Buffer.concat([rest, bytes]);
    let at = skipped;
    while (at + TAG.headerBytes <= all.length) {
      hasSound = all[at] === AUDIO_TAG;
      if (hasSound)
        return isLate ? [all.subarray(0, at), NEW_PART, FILE_HEADER, configuration, all.subarray(at)] : [all];
      const bodyEnd = at + TAG.headerBytes + all.readUIntBE(at + TAG.sizeAt, 3);
      const end = bodyEnd + TAG.trailerBytes;
      if (end > all.length) break;
      const body = all.subarray(at + TAG.headerBytes, bodyEnd);
      if (all[at] === VIDEO_TAG && body.length >= 2) {
        const time = all.readUIntBE(at + TAG.timeAt, 3);
        firstTime ??= time;
        isLate ||= time - firstTime > LATE_MILLISECONDS;
        if (classifyVideoPacket({ time, body }).kind === 'configuration')
          configuration = Buffer.from(all.subarray(at, end));
      }
      at = end;
    }
    skipped = Math.max(0, at - all.length);
    rest = all.subarray(at);
    return [all.subarray(0, at)];
  };
}
