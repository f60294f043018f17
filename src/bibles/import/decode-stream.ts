import { isAscii } from 'node:buffer';
import iconv from 'iconv-lite';
import { detectCodePage } from '../../base/text/code-page.ts';

/** How much is looked at to tell an encoding. */
const SAMPLE_BYTES = 65_536;
/** With a byte-order mark, or else with two ASCII characters, with which every format begins. UTF-32 must come first. */
const UNICODE_STARTS = [
  [/^(fffe0000|..000000)/, 'utf-32le'],
  [/^0000/, 'utf-32be'],
  [/^(fffe|..00..00)/, 'utf-16le'],
  [/^(feff|00..00)/, 'utf-16be'],
  [/^efbbbf/, 'utf-8'],
] as const;
const DECLARATION = /<\?xml[^>]{1,80}encoding ?= ?["']([\w-]+)|\\ide +(?:\d+ - [^(\n]{1,40}\()?([\w-]+)/;

async function* inSamples(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held = Buffer.alloc(0);
  for await (const piece of content) {
    held = Buffer.concat([held, piece]);
    if (held.length < SAMPLE_BYTES) continue;
    yield held;
    held = Buffer.alloc(0);
  }
  yield held;
}

/** An editor that saves a file in another encoding leaves its declaration as it was, so the bytes count for more. */
function encodingOf(sample: Buffer, declared: string | undefined): string {
  const unusual = sample.toString('utf8').replace(/\p{ASCII}+/gu, '');
  if (unusual.replaceAll('\ufffd', '').length >= unusual.length * 0.75) return 'utf-8';
  // Files that say they are Latin-1 have Windows' quotation marks.
  if (declared && /^(iso-?8859-1|latin-?1)$/i.test(declared)) return 'windows-1252';
  if (declared && !/utf|ucs|ascii|base.?64|hex/i.test(declared) && iconv.encodingExists(declared)) return declared;
  return detectCodePage(sample) ?? 'utf-8';
}

/** As `decodeText`, for a file that is too large to hold. What cannot be read comes out as U+FFFD. */
export async function* decodeTextStream(content: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
  let declared: string | undefined;
  let isFirst = true;
  // ASCII reads the same in every code page, so the choice waits for a whole sample from the first byte that is not.
  let undecided = Buffer.alloc(0);
  const choose = (): NonNullable<typeof decoder> => iconv.getDecoder(encodingOf(undecided, declared));

  for await (const sample of inSamples(content)) {
    if (isFirst) {
      const unicode = UNICODE_STARTS.find(([start]) => start.test(sample.toString('hex', 0, 4)))?.[1];
      if (unicode) decoder = iconv.getDecoder(unicode);
      const [, inXml, inUsfm] = DECLARATION.exec(sample.toString('latin1', 0, 2000)) ?? [];
      declared = inXml ?? inUsfm;
      isFirst = false;
    }
    if (decoder) yield decoder.write(sample);
    else if (undecided.length > 0) {
      undecided = Buffer.concat([undecided, sample]);
      decoder = choose();
      yield decoder.write(undecided);
    } else if (isAscii(sample)) yield sample.toString('latin1');
    else undecided = Buffer.concat([sample]);
  }
  if (!decoder) {
    decoder = choose();
    yield decoder.write(undecided);
  }
  yield decoder.end() ?? '';
}
