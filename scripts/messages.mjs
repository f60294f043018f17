// npm run messages [-- translations.txt]
// Brings every catalogue into line with the source, and prints the messages that still lack a translation.
// docs/languages.md has the form of the optional file.
import { readFileSync, writeFileSync } from 'node:fs';
import PO from 'pofile';
import { LOCALES, readCatalogue, sourceMessages, translatedLanguages } from './catalogues.mjs';

/** By English message, then by language. */
function readTranslations(path) {
  const blocks = readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n\s*\n/);
  return new Map(
    blocks.map((block) => {
      const [message, ...lines] = block.split(/\r?\n/);
      return [message, new Map(lines.map((line) => /^(\S+) (.+)$/.exec(line)?.slice(1) ?? []))];
    }),
  );
}

const given = process.argv[2] ? readTranslations(process.argv[2]) : new Map();
const notes = JSON.parse(readFileSync(new URL('notes.json', LOCALES), 'utf8'));
const messages = sourceMessages();
const lacking = new Set();

for (const language of translatedLanguages()) {
  const catalogue = readCatalogue(language);
  const before = new Map(catalogue.items.map((item) => [item.msgid, item]));
  Object.assign(catalogue.headers, {
    'Project-Id-Version': 'evensong',
    Language: language,
    'Content-Type': 'text/plain; charset=utf-8',
    'Content-Transfer-Encoding': '8bit',
  });
  catalogue.items = [...messages.keys()].sort().map((msgid) => {
    const item = before.get(msgid) ?? new PO.Item();
    const text = given.get(msgid)?.get(language) ?? item.msgstr[0] ?? '';
    if (!text) lacking.add(msgid);
    const extractedComments = notes[msgid] ? [notes[msgid]] : [];
    return Object.assign(item, { msgid, msgstr: [text], references: [...messages.get(msgid)], extractedComments });
  });
  writeFileSync(new URL(`${language}.po`, LOCALES), catalogue.toString());
}

for (const message of lacking) console.log(message);
console.error(`${messages.size} messages, of which ${lacking.size} lack a translation.`);
