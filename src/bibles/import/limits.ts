import { EvensongError } from '../../base/errors.ts';

/** A whole Bible has some 31,000 verses and 4 million characters. Marked up word by word, its file can reach 100 MB. */
export const BIBLE_LIMITS = {
  bibles: 50,
  uploadBytes: 100e6,
  unpackedBytes: 200e6,
  zipEntries: 500,
  books: 150,
  verses: 60_000,
  characters: 12e6,
  /** A book is stored, and looked up, in one turn of the event loop. */
  bookVerses: 5000,
  bookCharacters: 1e6,
  verseCharacters: 20_000,
  /** Of one tag, or of the text between two, which a parser has to hold whole. */
  tokenCharacters: 500_000,
  xmlDepth: 100,
} as const;

export const ONE_BIBLE = 'Import one Bible at a time, as OSIS, USFX, Zefania or USFM.';

export function checkBibleLimit(limit: keyof typeof BIBLE_LIMITS, count: number, what: string): void {
  const most = BIBLE_LIMITS[limit];
  if (count <= most) return;
  const amount = limit.endsWith('Bytes') ? `${most / 1e6} MB` : most.toLocaleString('en');
  throw new EvensongError('too-large', `The file has more than ${amount} ${what}. ${ONE_BIBLE}`);
}

export const damagedBible = (fault: string, cause?: unknown): EvensongError =>
  new EvensongError('unusable', `${fault} Nothing was imported. Correct the file, or download it again.`, { cause });
