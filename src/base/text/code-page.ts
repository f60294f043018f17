import { analyse } from 'chardet';
import iconv from 'iconv-lite';

/** The accented letters of each language. */
const WESTERN = [
  'àâæçéèêëîïôœùûüÿ', // French
  'äöüßé', // German
  'áéíñóúü', // Spanish
  'áàâãçéêíóôõú', // Portuguese
  'àçèéíìïòóùúü', // Italian, Catalan
  'åäæöøéü', // Nordic
  'áæðéíóöúýþ', // Icelandic
];
const CENTRAL = [
  'ąćęłńóśźż', // Polish
  'áčďéěíňóřšťúůýž', // Czech
  'áäčďéíĺľňóôŕšťúýž', // Slovak
  'áéíóöőúüű', // Hungarian
  'čćđšž', // Croatian, Slovene
  'ăâîşţ', // Romanian
];
const BALTIC = [
  'ąčęėįšųūž', // Lithuanian
  'āčēģīķļņšūž', // Latvian
];
const CYRILLIC = 'абвгґдеёєжзиіїйклмнопрстуўфхцчшщъыьэюя';

/** On a tie the earlier page wins. */
const LATIN: Readonly<Record<string, readonly string[]>> = {
  'windows-1252': WESTERN,
  'windows-1250': CENTRAL,
  'windows-1254': ['âçğıİîöşûü'], // Turkish
};

/** Those of old Macs, DOS and Unix, and of few churches. One is chosen only if it fits all but perfectly. */
const RARE_LATIN: Readonly<Record<string, readonly string[]>> = {
  macintosh: WESTERN,
  cp850: WESTERN,
  'iso-8859-2': CENTRAL,
  'windows-1257': BALTIC,
};
const RARE_CYRILLIC = ['koi8-u', 'cp866', 'maccyrillic', 'iso-8859-5'];
/** Pages that share most of their letters, which chardet takes for each other. */
const SIBLINGS: Readonly<Record<string, string>> = { 'koi8-r': 'koi8-u', 'windows-1251': 'maccyrillic' };

/** The code page to use for each of chardet's answers. */
const OTHER_SCRIPTS: Readonly<Record<string, string>> = {
  'windows-1251': 'windows-1251',
  'KOI8-R': 'koi8-r',
  'windows-1253': 'windows-1253',
  'ISO-8859-7': 'windows-1253',
  'windows-1255': 'windows-1255',
  'ISO-8859-8': 'windows-1255',
  'windows-1256': 'windows-1256',
  Shift_JIS: 'cp932',
  'EUC-JP': 'euc-jp',
  GB18030: 'gb18030',
  Big5: 'cp950',
  'EUC-KR': 'cp949',
};

const SAMPLE_BYTES = 16_384;
/**
 * Punctuation in its proper place, which is no evidence against a code page. A `¿` inside a word is left out, as that
 * is a letter of some other code page.
 */
const PUNCTUATION = /[\u00a0\u00ad‘’“”«»–—…•·´]|(?<!\p{L})[¡¿©§‚„]|[©®™°€£ºª×½†](?!\p{L})/gu;
/** A capital where none belongs: a Mac's “day’s” is "ÒdayÕsÓ" to Windows. */
const STRAY_CAPITAL = /(?<=\p{Ll})(?!\p{ASCII})\p{Lu}|(?!\p{ASCII})\p{Lu}(?=\p{Lu}\p{Ll})/gu;
const MIN_LATIN_FIT = 0.5;
const MIN_RARE_FIT = 0.95;
/** With fewer bytes than this, no non-Latin script is guessed: a word or two is valid, and plausible, in several. */
const MIN_OTHER_BYTES = 15;
/**
 * The confidence that chardet gives to any text that is merely valid in a multi-byte encoding. A match must beat it.
 */
const NO_EVIDENCE = 10;

/** Only words with a byte outside ASCII tell code pages apart; time stamps and markup would drown them. */
function tellingWords(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .split(/[^@-\xff]+/)
    .filter((word) => /[\x80-\xff]/.test(word))
    .join(' ')
    .slice(0, SAMPLE_BYTES);
}

/** The share of the characters outside ASCII that one language accounts for. */
function fit(text: string, alphabet: string): number {
  const letters = alphabet + alphabet.toUpperCase();
  const unusual = (part: string): string[] => [...part].filter((character) => character > '\x7f');
  const judged = text.replace(STRAY_CAPITAL, '\ufffd').replace(PUNCTUATION, '');
  const misfits = unusual(judged).filter((character) => !letters.includes(character));
  return 1 - misfits.length / unusual(text).length;
}

const decoded = (words: string, page: string): string => iconv.decode(Buffer.from(words, 'latin1'), page);

function fitsOf(words: string, pages: typeof LATIN): { page: string; fit: number }[] {
  return Object.entries(pages).map(([page, alphabets]) => {
    const text = decoded(words, page);
    return { page, fit: Math.max(...alphabets.map((alphabet) => fit(text, alphabet))) };
  });
}

/**
 * Picks a Latin code page by which language's alphabet fits best, which works on one line. chardet counts letter
 * triples, and needs pages of text.
 */
function latinPage(words: string): string | undefined {
  const inLongRuns = words.match(/[\x80-\xff]{3,}/g)?.join('').length ?? 0;
  const plainLetters = words.match(/[a-z]/gi)?.length ?? 0;
  const onlyPunctuation = fit(decoded(words, 'windows-1252'), '') === 1;
  if (inLongRuns > plainLetters && !onlyPunctuation) return undefined;
  const rare = fitsOf(words, RARE_LATIN).filter((page) => page.fit >= MIN_RARE_FIT);
  const [best] = [...fitsOf(words, LATIN), ...rare].sort((a, b) => b.fit - a.fit);
  return best && best.fit >= MIN_LATIN_FIT ? best.page : undefined;
}

/** chardet knows few Cyrillic pages, so it is shown the text in one that it does know. */
function cyrillicConfidence(text: string): number {
  const matches = analyse(iconv.encode(` ${text} `, 'windows-1251'));
  return matches.find(({ name }) => name === 'windows-1251')?.confidence ?? 0;
}

function otherPage(words: string): string | undefined {
  if (words.length < MIN_OTHER_BYTES) return undefined;
  const matches = analyse(Buffer.from(` ${words} `, 'latin1'));
  const best = matches.find(({ name, confidence }) => name in OTHER_SCRIPTS && confidence > NO_EVIDENCE);
  const page = best && OTHER_SCRIPTS[best.name];
  const usualFit = page ? fit(decoded(words, page), CYRILLIC) : 0;
  const rare = RARE_CYRILLIC.find((candidate) => {
    const text = decoded(words, candidate);
    const rareFit = fit(text, CYRILLIC);
    if (rareFit < MIN_RARE_FIT || rareFit <= usualFit) return false;
    // The bytes of another script can be all Cyrillic letters, and yet spell nonsense.
    return (
      (page !== undefined && SIBLINGS[page] === candidate) ||
      cyrillicConfidence(text) > (best?.confidence ?? NO_EVIDENCE)
    );
  });
  return rare ?? page;
}

/** The code page of a text that is not Unicode, or undefined when the text gives too little to go by. */
export function detectCodePage(bytes: Buffer): string | undefined {
  const words = tellingWords(bytes);
  return latinPage(words) ?? otherPage(words);
}
