// The titles of SHOUTcast and Icecast. After every so many bytes of sound comes a block of text, which may be empty.

import { onOneLine } from '../../base/text/controls.ts';

export const ICY_INTERVAL = 8192;
const LONGEST_TITLE = 200;
const BLOCK_UNIT = 16;
const UNCHANGED = Buffer.of(0);

/** The format has no escapes, so whatever could end a field or a header, or begin another, is changed. */
export function icyText(text: string): string {
  const line = onOneLine(text);
  return [...line.replaceAll(';', ',').replaceAll("='", "= '")].slice(0, LONGEST_TITLE).join('');
}

function titleBlock(title: string): Buffer {
  const text = `StreamTitle='${icyText(title)}';`;
  // One more than fits exactly, as some players look for a zero at the end.
  const units = Math.floor(Buffer.byteLength(text) / BLOCK_UNIT) + 1;
  const block = Buffer.alloc(1 + units * BLOCK_UNIT);
  block.write(text, block.writeUInt8(units));
  return block;
}

/** Returns a function that puts the blocks into one listener's sound. */
export function icyWriter(): (sound: Buffer, title: string) => Buffer {
  let untilBlock = ICY_INTERVAL;
  let told: string | undefined;
  return (sound, title) => {
    const pieces: Buffer[] = [];
    let rest = sound;
    while (rest.length >= untilBlock) {
      pieces.push(rest.subarray(0, untilBlock), title === told ? UNCHANGED : titleBlock(title));
      rest = rest.subarray(untilBlock);
      untilBlock = ICY_INTERVAL;
      told = title;
    }
    untilBlock -= rest.length;
    return pieces.length > 0 ? Buffer.concat([...pieces, rest]) : rest;
  };
}
