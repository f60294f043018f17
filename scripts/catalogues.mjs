// Finds the messages in the source, and reads and compiles their translations in web/locales.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { compileMessageOrThrow } from '@lingui/message-utils/compileMessage';
import PO from 'pofile';

const ROOT = new URL('..', import.meta.url);
export const LOCALES = new URL('web/locales/', ROOT);
/** A call of `t` or `translatable` whose first argument is a literal string. */
const CALL = /(?<![\w.$])(?:t|translatable)\(\s*(['"`])((?:\\.|(?!\1)[^\\])*)\1/g;

/** Each English message, with the files that use it. */
export function sourceMessages() {
  const found = new Map();
  for (const folder of ['src', 'web']) {
    const names = readdirSync(new URL(folder, ROOT), { recursive: true }).filter((name) => /\.tsx?$/.test(name));
    for (const path of names.map((name) => `${folder}/${name.replaceAll('\\', '/')}`).sort()) {
      for (const [, , literal] of readFileSync(new URL(path, ROOT), 'utf8').matchAll(CALL)) {
        const message = literal.replace(/\\(['"`\\])/g, '$1');
        found.set(message, new Set(found.get(message)).add(path));
      }
    }
  }
  return found;
}

/** The tags of the languages that have a catalogue. */
export const translatedLanguages = () =>
  readdirSync(LOCALES)
    .filter((name) => name.endsWith('.po'))
    .map((name) => name.slice(0, -3))
    .sort();

export function readCatalogue(language) {
  const file = new URL(`${language}.po`, LOCALES);
  return PO.parse(existsSync(file) ? readFileSync(file, 'utf8') : '');
}

/** What Lingui needs at run time. A message with no translation stays English; plain English needs no entry. */
export function compileCatalogue(language, messages) {
  const translations = new Map(readCatalogue(language).items.map(({ msgid, msgstr }) => [msgid, msgstr[0]]));
  const needed = [...messages.keys()].filter((message) => translations.get(message) || message.includes('{'));
  return Object.fromEntries(
    needed.map((message) => [message, compileMessageOrThrow(translations.get(message) || message)]),
  );
}
