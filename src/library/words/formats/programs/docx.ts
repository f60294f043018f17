import { XmlElement } from '@rgrove/parse-xml';
import { decodeText } from '../../../../base/text/decode.ts';
import { labelIn } from '../../../../contract/words-text.ts';
import { elementNameOf, readXml } from '../xml.ts';
import { isOn, paragraphsBeforeSpace, settingOf } from './docx-spacing.ts';
import { isZip, type ZipEntry, zipEntries } from './zip.ts';

/** Word on the web numbers this part. */
const MAIN_PART = /^word\/document\d*\.xml$/;
const STYLES_PART = /^word\/styles\d*\.xml$/;
/** Paragraph settings, tracked removals, reading aids, and the second copy of each text box. */
const NOT_SHOWN = new Set(['pPr', 'del', 'moveFrom', 'rt', 'Fallback']);
const CHARACTERS = new Map([
  ['br', '\n'],
  ['cr', '\n'],
  ['tab', ' '],
  ['noBreakHyphen', '-'],
]);

const hasBreaks = (text: string): boolean => text.trim().includes('\n');

function shownChildren(element: XmlElement): XmlElement[] {
  const isHidden = isOn(settingOf(element, 'rPr', 'vanish'));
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

/** An empty line is put after each of `verseEnds`, and then also round a list's item that has several lines. */
function paragraphsIn(element: XmlElement, verseEnds?: ReadonlySet<XmlElement>): string[] {
  const name = elementNameOf(element);
  if (name === 'p') {
    const text = textIn(element);
    const line = text.trim() && settingOf(element, 'pPr', 'pStyle') === 'Title' ? `Title: ${text}` : text;
    const isNumberedVerse = settingOf(element, 'pPr', 'numPr') !== undefined && hasBreaks(text);
    if (verseEnds && isNumberedVerse) return ['', line, ''];
    return verseEnds?.has(element) && !labelIn(text.trim()) ? [line, ''] : [line];
  }
  const parts = shownChildren(element).map((child) => paragraphsIn(child, verseEnds));
  if (name !== 'tr') return parts.flat();
  // A row of a table such as "Leader | The Lord be with you" is one line. Longer cells are verses.
  const isOneLine = parts.every((cell) => !cell.join('\n').includes('\n'));
  return isOneLine ? [parts.flat().join(' ')] : parts.flatMap((cell) => [...cell, '']);
}

/** People type a paragraph for each line, with an empty one or wider spacing between verses, or else one for each verse. */
function textOfDocument(document: XmlElement, styles: XmlElement | null): string {
  const paragraphs = paragraphsIn(document);
  const hasGaps = /\n[^\S\n]*\n/.test(paragraphs.join('\n').trim());
  const areVerses = !hasGaps && paragraphs.some(hasBreaks);
  if (areVerses) return paragraphs.map((text) => (labelIn(text.trim()) ? text : `${text}\n`)).join('\n');
  // An empty paragraph under the title says nothing about the verses: two in a row with line breaks are still two.
  return paragraphsIn(document, paragraphsBeforeSpace(document, styles))
    .map((text, index, all) => (hasBreaks(text) && hasBreaks(all[index + 1] ?? '') ? `${text}\n` : text))
    .join('\n');
}

/** The text of a Word document as it shows on the page, without headers and notes. Undefined for any other file. */
export function textOfDocx(bytes: Buffer): string | undefined {
  const entries = isZip(bytes) ? zipEntries(bytes) : [];
  const [main, styles] = [MAIN_PART, STYLES_PART].map((part) => entries.find(({ name }) => part.test(name)));
  if (!main) return undefined;
  const rootOf = (entry: ZipEntry): XmlElement | null => readXml(decodeText(entry.unpack(), 'utf-8'));
  const document = rootOf(main);
  return document ? textOfDocument(document, styles ? rootOf(styles) : null) : '';
}
