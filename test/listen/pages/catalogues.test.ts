import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { compileMessageOrThrow } from '@lingui/message-utils/compileMessage';
import { expect, test } from 'vitest';
import { readCatalogue, sourceMessages, translatedLanguages } from '../../../scripts/catalogues.mjs';
import { LANGUAGES } from '../../../src/contract/languages.ts';
import { GUEST_REFUSALS, TRANSLATED_REFUSALS } from '../../../src/contract/refusals.ts';

/** Every placeholder of a compiled message, as [name, kind, forms]. */
const placeholders = (tokens) =>
  tokens.filter(Array.isArray).flatMap((token) => {
    const forms = typeof token[2] === 'object' ? Object.values(token[2]).filter(Array.isArray) : [];
    return [token, ...forms.flatMap(placeholders)];
  });
const namesIn = (text) => [...new Set(placeholders(compileMessageOrThrow(text)).map(([name]) => name))].sort();

test('every language that is offered has a catalogue', () => {
  expect(['en', ...translatedLanguages()].sort()).toEqual([...LANGUAGES].sort());
});

test.each(translatedLanguages())('%s has every message, with its placeholders and plural forms', (language) => {
  const { items } = readCatalogue(language);
  expect(items.map(({ msgid }) => msgid).sort(), 'Run: npm run messages').toEqual([...sourceMessages().keys()].sort());
  const rules = new Intl.PluralRules(language);
  const needed = ['other', ...new Set(Array.from({ length: 200 }, (_, count) => rules.select(count)))];
  for (const { msgid, msgstr } of items) {
    expect.soft(msgstr[0], msgid).toMatch(/\S/);
    expect.soft(namesIn(msgstr[0]), msgid).toEqual(namesIn(msgid));
    for (const [, kind, forms] of placeholders(compileMessageOrThrow(msgstr[0]))) {
      if (kind !== 'plural') continue;
      const named = Object.keys(forms).filter((form) => /^[a-z]+$/.test(form) && form !== 'offset');
      expect.soft(named, msgid).toEqual(expect.arrayContaining(needed));
      expect.soft(rules.resolvedOptions().pluralCategories, msgid).toEqual(expect.arrayContaining(named));
    }
  }
});

test('each translated refusal is still said, word for word', () => {
  const source = ['src', 'web']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
    .filter((path) => path.endsWith('.ts') && !path.endsWith('contract/refusals.ts'))
    .map((path) => readFileSync(path, 'utf8'))
    .join();
  const saidByName = Object.entries(GUEST_REFUSALS).filter(([name]) => source.includes(`GUEST_REFUSALS.${name}`));
  const said = source + saidByName.join();
  expect(TRANSLATED_REFUSALS.filter((refusal) => !said.includes(refusal))).toEqual([]);
});

test('the listener’s script, with any one catalogue, is under 200 KB gzipped', () => {
  const size = (name) => gzipSync(readFileSync(`dist/web/${name}.js`)).length;
  expect(size('listen') + Math.max(...LANGUAGES.map((tag) => size(`language-${tag}`)))).toBeLessThan(200_000);
});
