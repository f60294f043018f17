// How a reading or a prayer is cut up and paced. The server times its cues by this, and the studio's prompter follows it.
// Everything is measured in words, not letters, so that correcting a spelling changes no length.

export const DEFAULT_WORDS_PER_MINUTE = 120;
export const MIN_WORDS_PER_MINUTE = 40;
export const MAX_WORDS_PER_MINUTE = 300;
/** Psalm 119 has about 13,000. */
export const MAX_TEXT_CHARACTERS = 20_000;

const PASSAGE_WORDS = 24;
const PASSAGE_LINES = 4;
/** To find the start of a new passage, and take a breath. */
const BREATH_SECONDS = 1.5;

const PEOPLE = [
  'all|people|congregation|everyone|response|together',
  'todos|todas|pueblo|congregación|asamblea|respuesta|povo|congregação|assembleia|resposta',
  'tous|toutes|assemblée|peuple|alle|gemeinde',
  'усі|всі|люди|народ|громада|разом',
  '다같이|다 같이|다함께|다 함께|회중|모두|会众|會眾|众|眾|全体|全體|齐|齊|应|應',
  'wote|watu|waumini|الجميع|الشعب|الجماعة',
];
const RESPONSE = new RegExp(`^\\s*(?:(?:${PEOPLE.join('|')})\\s*[:：]|℟)`, 'i');
/** Such as "Leader:". */
const SPEAKER_LABEL = /^(?:[^\s:：]{1,12} ?[:：]|℣)/;

/** Whether the people say this line: it begins with "All:", "Todos:" or the like. */
export function isResponse(line: string): boolean {
  return RESPONSE.test(line);
}

/**
 * Whether the people say each of these lines. A response runs on until a blank line or another speaker.
 * `continuesResponse` says that the first line is the rest of one.
 */
export function responseLines(lines: readonly string[], continuesResponse = false): boolean[] {
  let isPeople = continuesResponse;
  return lines.map((line, at) => {
    if (at > 0 && (line === '' || SPEAKER_LABEL.test(line))) isPeople = false;
    if (isResponse(line)) isPeople = true;
    return isPeople;
  });
}

const linesOf = (text: string): string[] => text.split(/\r\n?|\n/).map((line) => line.trim());

/** For each of the `passages` that `text` was cut into, whether it goes on with a response from the one before. */
export function continuedResponses(text: string, passages: readonly string[]): boolean[] {
  // Cutting drops only white space, so the other characters tell in which line a passage begins.
  const lengthOf = (part: string): number => part.replace(/\s/g, '').length;
  const lines = linesOf(text);
  const isPeople = responseLines(lines);
  let [line, lineEnd, passageStart] = [-1, 0, 0];
  return passages.map((passage) => {
    while (lineEnd <= passageStart && line < lines.length) lineEnd += lengthOf(lines[++line] ?? '');
    passageStart += lengthOf(passage);
    return passage !== '' && isPeople[line] === true && !isResponse(passage);
  });
}

// Scripts with no spaces between words: Chinese and Japanese; and Thai, Lao, Burmese and Khmer.
const IDEOGRAPH = '\\u3040-\\u30ff\\u3400-\\u9fff\\uf900-\\ufaff\\u{20000}-\\u{3ffff}';
const UNSPACED = '\\u0e00-\\u0eff\\u1000-\\u109f\\u1780-\\u17ff';
/** A word, or about a word's worth of such a script, with the punctuation and the space that belong to it. */
const WORD = new RegExp(
  `(?:[「『“‘（《]*([${IDEOGRAPH}])[，。、；：！？」』”’）》…,.;:!?]{0,4}|[${UNSPACED}]{1,5}|[^\\s${IDEOGRAPH}${UNSPACED}]{1,40})` +
    '(?: [;:!?»]+(?=\\s|$))?\\s*',
  'gu',
);

interface Word {
  text: string;
  /** In tenths of a word, so that sums are exact. An ideograph is read faster than a word. */
  tenths: number;
}

function wordsIn(text: string): Word[] {
  const words: Word[] = [];
  for (let found = WORD.exec(text); found; found = WORD.exec(text)) {
    words.push({ text: found[0], tenths: found[1] ? 6 : 10 });
  }
  return words;
}

/** In lower case and without punctuation, for comparing two texts. */
export function plainWordsOf(text: string): string[] {
  return wordsIn(text.toLowerCase()).map((word) => word.text.replace(/[\s.,;:!?，。、；：！？،؛؟]/g, ''));
}

const sizeOf = (words: readonly Word[]): number => words.reduce((sum, { tenths }) => sum + tenths, 0) / 10;

/** How good a place it is to stop after this word, as the share of a piece by which a cut may move to get there. */
function pauseAfter({ text }: Word): number {
  if (/\n|[.!?。！？؟।][”’"'»」』)]*\s*$/.test(text)) return 0.6;
  if (/[;:；：؛]\s*$/.test(text)) return 0.55;
  if (/[,，、،—]\s*$/.test(text)) return 0.4;
  return /\s$/.test(text) ? 0.15 : 0;
}

/** Exactly `count` pieces of like length, cut at pauses where there are any. With too few words, the last are empty. */
export function cutInto(text: string, count: number): string[] {
  const words = wordsIn(text);
  const pieces: string[] = [];
  let from = 0;
  for (let left = count; left > 0; left--) {
    const even = (words.length - from) / left;
    const latest = Math.min(words.length - left + 1, from + Math.ceil(1.5 * even));
    let to = left === 1 ? words.length : from + 1;
    const merit = (end: number): number => {
      const last = words[end - 1];
      return (last ? pauseAfter(last) : 0) - Math.abs(end - from - even) / even;
    };
    for (let end = to + 1; end <= latest; end++) if (merit(end) > merit(to)) to = end;
    const piece = words.slice(from, to).map((word) => word.text);
    pieces.push(piece.join('').trim());
    from = to;
  }
  return pieces;
}

/** What lies between blank lines: in a reading from a Bible, its verses. */
export function splitParagraphs(text: string): string[] {
  return linesOf(text)
    .join('\n')
    .trim()
    .split(/\n{2,}/)
    .filter(Boolean);
}

function passagesOfParagraph(paragraph: string): string[] {
  const groups: { lines: string[]; size: number }[] = [];
  const paragraphLines = paragraph.split('\n');
  const isPeople = responseLines(paragraphLines);
  for (const [at, line] of paragraphLines.entries()) {
    const size = sizeOf(wordsIn(line));
    const last = groups[groups.length - 1];
    const isNewVoice = isResponse(line) || isPeople[at] !== isPeople[at - 1];
    if (last && !isNewVoice && last.lines.length < PASSAGE_LINES && last.size + size <= PASSAGE_WORDS) {
      last.lines.push(line);
      last.size += size;
    } else groups.push({ lines: [line], size });
  }
  const passages: string[] = [];
  for (const { lines, size } of groups) passages.push(...cutInto(lines.join('\n'), Math.ceil(size / PASSAGE_WORDS)));
  return passages;
}

/** The text as it is shown, a few lines at a time. Each paragraph begins a passage, and so does each response. */
export function passagesOf(text: string): string[] {
  const passages: string[] = [];
  for (const paragraph of splitParagraphs(text)) passages.push(...passagesOfParagraph(paragraph));
  return passages;
}

export function secondsToRead(passage: string, wordsPerMinute: number = DEFAULT_WORDS_PER_MINUTE): number {
  return BREATH_SECONDS + (60 * sizeOf(wordsIn(passage))) / wordsPerMinute;
}
