import { XmlElement } from '@rgrove/parse-xml';
import { decodeText } from '../../../../base/text/decode.ts';
import { labelIn } from '../../../../contract/words-text.ts';
import { elementNameOf, readXml, select } from '../xml.ts';
import { isZip, zipEntries } from './zip.ts';

/** Word on the web numbers this part. */
const MAIN_PART = /^word\/document\d*\.xml$/;
/** Paragraph settings, tracked removals, reading aids, and the second copy of each text box. */
const NOT_SHOWN = new Set(['pPr', 'del', 'moveFrom', 'rt', 'Fallback']);
const CHARACTERS = new Map([
  ['br', '\n'],
  ['cr', '\n'],
  ['tab', ' '],
  ['noBreakHyphen', '-'],
]);

const settingOf = (element: XmlElement, ...path: string[]): string | undefined =>
  select(element, ...path).map(({ attributes }) => attributes['w:val'] ?? 'true')[0];

function shownChildren(element: XmlElement): XmlElement[] {
  const isHidden = ['true', '1', 'on'].includes(settingOf(element, 'rPr', 'vanish') ?? '');
  if (isHidden || NOT_SHOWN.has(elementNameOf(element))) return [];
  return element.children.filter((node) => node instanceof XmlElement);
}

function textIn(element: XmlElement): string {
  const name = elementNameOf(element);
  if (name === 't') return element.text;
  // A text box has paragraphs of its own, inside the one that it is anchored to.
  if (name === 'txbxContent') return `\n${paragraphsIn(element).join('\n')}\n`;
  return CHARACTERS.get(name) ?? shownChildren(element).map(textIn).join('');
}

function paragraphsIn(element: XmlElement): string[] {
  const name = elementNameOf(element);
  if (name === 'p') {
    const text = textIn(element);
    return text.trim() && settingOf(element, 'pPr', 'pStyle') === 'Title' ? [`Title: ${text}`] : [text];
  }
  const parts = shownChildren(element).map(paragraphsIn);
  if (name !== 'tr') return parts.flat();
  // A row of a table such as "Leader | The Lord be with you" is one line. Longer cells are verses.
  const isOneLine = parts.every((cell) => !cell.join('\n').includes('\n'));
  return isOneLine ? [parts.flat().join(' ')] : parts.flatMap((cell) => [...cell, '']);
}

/** People type a paragraph for each line with an empty one between verses, or else a paragraph for each verse. */
function joinParagraphs(paragraphs: readonly string[]): string {
  const hasBreaks = (text: string): boolean => text.trim().includes('\n');
  const hasGaps = /\n[^\S\n]*\n/.test(paragraphs.join('\n').trim());
  const areVerses = !hasGaps && paragraphs.some(hasBreaks);
  return paragraphs.map((text) => (areVerses && !labelIn(text.trim()) ? `${text}\n` : text)).join('\n');
}

/** The text of a Word document as it shows on the page, without headers and notes. Undefined for any other file. */
export function textOfDocx(bytes: Buffer): string | undefined {
  const part = isZip(bytes) ? zipEntries(bytes).find(({ name }) => MAIN_PART.test(name)) : undefined;
  if (!part) return undefined;
  const document = readXml(decodeText(part.unpack(), 'utf-8'));
  return joinParagraphs(document ? paragraphsIn(document) : []);
}
