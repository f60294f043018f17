import { SaxesParser, type SaxesTagPlain } from 'saxes';
import type { BibleParser, VerseCollector } from './collector.ts';
import { checkBibleLimit, damagedBible } from './limits.ts';
import type { XmlFormat, XmlRole } from './xml-formats.ts';

interface OpenElement {
  name: string;
  role: XmlRole;
  /** The role that decides where its text goes: its own, or that of the note, heading or field that it is in. */
  within: XmlRole;
}

/** More of a title or a copyright line than is ever kept. */
const MAX_FIELD_LENGTH = 5000;
const localName = (name: string): string => name.slice(name.indexOf(':') + 1).toLowerCase();
const isHeading = (role: XmlRole): boolean => role === 'heading' || role === 'psalm title';

/** Streams the XML of any format. Entities that a file defines for itself are never expanded or fetched. */
export class XmlBibleParser implements BibleParser {
  readonly #sax = new SaxesParser();
  readonly #format: XmlFormat;
  readonly #out: VerseCollector;
  readonly #open: OpenElement[] = [];
  #field = '';
  #sinceLastTag = 0;

  constructor(format: XmlFormat, out: VerseCollector, fileName: string) {
    this.#format = format;
    this.#out = out;
    this.#sax.on('opentag', (tag) => this.#start(tag));
    this.#sax.on('closetag', () => this.#finish());
    this.#sax.on('text', (text) => this.#text(text));
    this.#sax.on('cdata', (text) => this.#text(text));
    this.#sax.on('error', (cause) => {
      const fault = cause.message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 100);
      throw damagedBible(`The XML of ${fileName} is broken at line ${this.#sax.line} (${fault}).`, cause);
    });
  }

  write(text: string): void {
    this.#sinceLastTag += text.length;
    this.#sax.write(text);
    checkBibleLimit('tokenCharacters', this.#sinceLastTag, 'characters between two tags');
  }

  end(): void {
    this.#sax.close();
    this.#out.endBook();
  }

  #start(tag: SaxesTagPlain): void {
    this.#sinceLastTag = 0;
    checkBibleLimit('xmlDepth', this.#open.length, 'elements inside one another');
    const name = localName(tag.name);
    const parent = this.#open.at(-1);
    const attributes: Record<string, string | undefined> = {};
    for (const key in tag.attributes) attributes[localName(key)] = tag.attributes[key];
    // A verse that a note quotes is not the start of that verse.
    const role =
      parent?.within === 'note' ? 'inline' : this.#format({ name, attributes, parent: parent?.name }, this.#out);

    if (role === 'note') this.#out.skipNote();
    else if (role === 'block' || isHeading(role)) this.#out.addText('\n');
    else if (role === 'verse' || role === 'verse start') {
      // A heading in which a verse starts has been numbered as scripture, as the titles of psalms often are.
      for (const element of this.#open) if (isHeading(element.within)) element.within = 'inline';
    }
    const decides = role === 'note' || isHeading(role) || typeof role === 'object';
    this.#open.push({ name, role, within: decides ? role : (parent?.within ?? 'inline') });
  }

  #finish(): void {
    const role = this.#open.pop()?.role ?? 'inline';
    if (role === 'verse') this.#out.endVerse();
    else if (role === 'block' || isHeading(role)) this.#out.addText('\n');
    else if (typeof role === 'object') {
      this.#out.describe(role.field, this.#field);
      this.#out.skipNote();
      this.#field = '';
    }
  }

  #text(text: string): void {
    const within = this.#open.at(-1)?.within;
    if (within === 'inline') this.#out.addText(text);
    else if (within === 'psalm title') this.#out.addPsalmTitle(text);
    else if (typeof within === 'object') this.#field = (this.#field + text).slice(0, MAX_FIELD_LENGTH);
  }
}
