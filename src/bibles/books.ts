/** Each book's OSIS id, USFM code and English name, in the order in which Zefania numbers them. */
const TABLE = `
  Gen GEN Genesis, Exod EXO Exodus, Lev LEV Leviticus, Num NUM Numbers, Deut DEU Deuteronomy, Josh JOS Joshua,
  Judg JDG Judges, Ruth RUT Ruth, 1Sam 1SA 1 Samuel, 2Sam 2SA 2 Samuel, 1Kgs 1KI 1 Kings, 2Kgs 2KI 2 Kings,
  1Chr 1CH 1 Chronicles, 2Chr 2CH 2 Chronicles, Ezra EZR Ezra, Neh NEH Nehemiah, Esth EST Esther, Job JOB Job,
  Ps PSA Psalms, Prov PRO Proverbs, Eccl ECC Ecclesiastes, Song SNG Song of Solomon, Isa ISA Isaiah, Jer JER Jeremiah,
  Lam LAM Lamentations, Ezek EZK Ezekiel, Dan DAN Daniel, Hos HOS Hosea, Joel JOL Joel, Amos AMO Amos,
  Obad OBA Obadiah, Jonah JON Jonah, Mic MIC Micah, Nah NAM Nahum, Hab HAB Habakkuk, Zeph ZEP Zephaniah,
  Hag HAG Haggai, Zech ZEC Zechariah, Mal MAL Malachi,

  Matt MAT Matthew, Mark MRK Mark, Luke LUK Luke, John JHN John, Acts ACT Acts, Rom ROM Romans,
  1Cor 1CO 1 Corinthians, 2Cor 2CO 2 Corinthians, Gal GAL Galatians, Eph EPH Ephesians, Phil PHP Philippians,
  Col COL Colossians, 1Thess 1TH 1 Thessalonians, 2Thess 2TH 2 Thessalonians, 1Tim 1TI 1 Timothy, 2Tim 2TI 2 Timothy,
  Titus TIT Titus, Phlm PHM Philemon, Heb HEB Hebrews, Jas JAS James, 1Pet 1PE 1 Peter, 2Pet 2PE 2 Peter,
  1John 1JN 1 John, 2John 2JN 2 John, 3John 3JN 3 John, Jude JUD Jude, Rev REV Revelation,

  Jdt JDT Judith, Wis WIS Wisdom, Tob TOB Tobit, Sir SIR Sirach, Bar BAR Baruch, 1Macc 1MA 1 Maccabees,
  2Macc 2MA 2 Maccabees,

  3Macc 3MA 3 Maccabees, 4Macc 4MA 4 Maccabees, 1Esd 1ES 1 Esdras, 2Esd 2ES 2 Esdras, GkEsth ESG Greek Esther,
  EpJer LJE Letter of Jeremiah, PrAzar S3Y Prayer of Azariah, Sus SUS Susanna, Bel BEL Bel and the Dragon,
  PrMan MAN Prayer of Manasseh`;

export const BIBLE_BOOKS = TABLE.split(',').map((row) => {
  const [id = '', usfm = '', ...name] = row.trim().split(' ');
  return { id, usfm, name: name.join(' ') };
});

/** Zefania files do not agree on the numbers after 2 Maccabees. */
const LAST_ZEFANIA_NUMBER = 73;
const ONE_CHAPTER = new Set(['Obad', 'Phlm', '2John', '3John', 'Jude', 'PrAzar', 'Sus', 'Bel', 'PrMan']);

export const hasOneChapter = (id: string): boolean => ONE_CHAPTER.has(id);
export const englishBookName = (id: string): string => BIBLE_BOOKS.find((book) => book.id === id)?.name ?? id;

const OTHER_ENGLISH_NAMES: Readonly<Record<string, string>> = { Ps: 'Psalm', Song: 'Song of Songs' };

/** Whether `name`, which is known to mean this book, is its English name in full. Its number may be written any way. */
export function isFullEnglishName(name: string, id: string): boolean {
  const names = [englishBookName(id).replace(/^\d /, ''), OTHER_ENGLISH_NAMES[id]];
  return names.some((full) => full !== undefined && name.toLowerCase().endsWith(full.toLowerCase()));
}

// A book that is not in the table keeps the file's own code, so that none of its verses is lost.

export const bookOfUsfm = (code: string): string =>
  BIBLE_BOOKS.find(({ usfm }) => usfm === code.toUpperCase())?.id ?? code;

export const bookOfZefania = (number: number): string =>
  (number <= LAST_ZEFANIA_NUMBER && BIBLE_BOOKS[number - 1]?.id) || `Book${number}`;
