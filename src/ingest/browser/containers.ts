// Where a browser's recording can be taken up in the middle.

/** What browsers' recorders make. */
export const BROWSER_FORMATS = ['webm', 'ogg', 'mp4'] as const;
export type BrowserFormat = (typeof BROWSER_FORMATS)[number];

const CLUSTER_ID = Buffer.from('1f43b675', 'hex');
const UNKNOWN_SIZE = Buffer.from('01ffffffffffffff', 'hex');
const TIMESTAMP_ZERO = Buffer.from('e78100', 'hex');
const SIMPLE_BLOCK_ID = 0xa3;
const FIRST_TRACK = 0x81;
const KEYFRAME = 0x80;
const BOX_SIZE_BYTES = 4;
/** Ogg Opus begins with a page of identification and a page of comments. */
const OGG_HEADER_PAGES = 2;

function startOfSound(format: BrowserFormat, bytes: Buffer): number {
  if (format === 'webm') return bytes.indexOf(CLUSTER_ID);
  if (format === 'mp4') return bytes.indexOf('moof') - BOX_SIZE_BYTES;
  let at = 0;
  for (let page = 0; page < OGG_HEADER_PAGES && at >= 0; page++) at = bytes.indexOf('OggS', at + 1);
  return at;
}

/** The part of a recording's first bytes that comes before any sound. */
export function recordingHeaderOf(format: BrowserFormat, opening: Buffer): Buffer {
  const at = startOfSound(format, opening);
  return at < 0 ? opening : opening.subarray(0, at);
}

function isSimpleBlockAt(bytes: Buffer, at: number): boolean {
  if (bytes[at] !== SIMPLE_BLOCK_ID) return false;
  // The leading zeros of an EBML size say how many more bytes it has.
  const sizeBytes = Math.clz32(bytes[at + 1] ?? 0) - 23;
  const body = at + 1 + sizeBytes;
  return sizeBytes <= 2 && bytes[body] === FIRST_TRACK && bytes[body + 3] === KEYFRAME;
}

/** A cluster may be seconds long, so one is made up for the first whole block. */
function rejoinWebm(middle: Buffer): Buffer | undefined {
  // Chromium ends a piece just after the ID of the next block.
  const bytes = Buffer.concat([Buffer.of(SIMPLE_BLOCK_ID), middle]);
  const at = bytes.findIndex((_, index) => isSimpleBlockAt(bytes, index));
  return at < 0 ? undefined : Buffer.concat([CLUSTER_ID, UNKNOWN_SIZE, TIMESTAMP_ZERO, bytes.subarray(at)]);
}

/** Makes bytes from the middle of a recording fit to follow its header. Undefined until they hold a place to start. */
export function rejoinRecording(format: BrowserFormat, middle: Buffer): Buffer | undefined {
  if (format === 'webm') return rejoinWebm(middle);
  const at = format === 'ogg' ? middle.indexOf('OggS') : middle.indexOf('moof', BOX_SIZE_BYTES) - BOX_SIZE_BYTES;
  return at < 0 ? undefined : middle.subarray(at);
}
