import { AUDIO_TAG, classifyVideoPacket, VIDEO_TAG } from '../flv-tags.ts';
import { type ContainerCutter, type CutPiece, NEW_PART } from './cutter.ts';

/** The signature, version 1, flags for sound and picture, the header's length, and the length of no tag before. */
const FILE_HEADER = Buffer.from('FLV\x01\x05\0\0\0\x09\0\0\0\0', 'latin1');
const FLAGS_AT = 4;
const TAG = { sizeAt: 1, timeAt: 4, headerBytes: 11, trailerBytes: 4 };
/** Sound that begins sooner than this after the picture is found by the first decoder. */
const LATE_MILLISECONDS = 400;

/** A part begins at the first sound, if the picture has run without it. Until then, whole tags are given back. */
function lateSoundCutter(): ContainerCutter {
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

/** Where a file's header begins, or as much of one as `bytes` ends with. Their length, if there is none. */
function headerAt(bytes: Buffer, from: number): number {
  for (let at = bytes.indexOf('F', from); at >= 0; at = bytes.indexOf('F', at + 1)) {
    const found = bytes.subarray(at, at + FILE_HEADER.length);
    if (found.every((byte, index) => index === FLAGS_AT || byte === FILE_HEADER[index])) return at;
  }
  return bytes.length;
}

/** A part also begins at each further file header. A sender that starts again may send one in the middle of a tag. */
export function flvCutter(): ContainerCutter {
  let rest: Buffer = Buffer.alloc(0);
  let cut = lateSoundCutter();
  let hasBegun = false;
  return (bytes) => {
    const all = Buffer.concat([rest, bytes]);
    const pieces: CutPiece[] = [];
    let from = 0;
    let at = headerAt(all, 0);
    for (; at + FILE_HEADER.length <= all.length; at = headerAt(all, at + FILE_HEADER.length)) {
      if (!hasBegun && at === 0) continue;
      pieces.push(...cut(all.subarray(from, at)), NEW_PART);
      cut = lateSoundCutter();
      from = at;
    }
    hasBegun ||= at > 0;
    rest = all.subarray(at);
    return [...pieces, ...cut(all.subarray(from, at))];
  };
}
