import { createReadStream } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { closest, distance } from 'fastest-levenshtein';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type YAMLError } from 'yaml';
import { codeOf, EvensongError, messageOf } from '../../base/errors.ts';
import { decodeText } from '../../base/text/decode.ts';
import type { Settings } from '../../server/settings.ts';
import { flagNameOf, parseSetting, SETTING_KEYS, SETTINGS, type SettingKey, variableOf } from './table.ts';

const MAX_BYTES = 1 << 20;
const KEYS = new Map(SETTING_KEYS.map((key) => [flagNameOf(key), key]));
const SECRETS = ['admin-token', 's3-key-id', 's3-secret'];
const FORM = 'Write one setting on each line, such as "port: 8080", with a space after the colon.';
/** Our own words for YAML's syntax errors. The parser's messages may quote the line, which may hold a password. */
const SYNTAX_ADVICE: Partial<Record<YAMLError['code'], string>> = {
  DUPLICATE_KEY: 'This setting is given twice. Take one out.',
  TAB_AS_INDENT: 'Indent with spaces, not tabs.',
  BAD_DQ_ESCAPE: 'Put a path with backslashes in single quotes, or in none.',
  MISSING_CHAR: `A quotation mark, a bracket or a colon is missing. ${FORM}`,
};

async function readText(file: string): Promise<string> {
  try {
    const bytes = await buffer(createReadStream(file, { end: MAX_BYTES }));
    if (bytes.length > MAX_BYTES) throw new Error('A settings file may have 1 MB at most. Check --config.');
    // Text pasted from a web page has spaces that YAML does not take for spaces.
    return decodeText(bytes)
      .replace(/\p{Zs}/gu, ' ')
      .replaceAll('\u200b', '');
  } catch (cause) {
    const fault = codeOf(cause) ? `It cannot be read (${codeOf(cause)}). Check --config.` : messageOf(cause);
    throw new EvensongError('invalid', `${file}: ${fault}`, { cause });
  }
}

function unknownKey(name: string): string {
  if (!/^[\w -]{1,40}$/.test(name)) return FORM;
  const plain = flagNameOf(name.replace(/[A-Z]{2,}|^[A-Z]/g, (capitals) => capitals.toLowerCase()))
    .replace(/[_ ]+/g, '-')
    .replace(/^(evensong)?-+/, '');
  if (SECRETS.includes(plain)) return `"${name}" is not read from this file. Set the variable ${variableOf(plain)}.`;
  const names = [...KEYS.keys()];
  const nearest = closest(plain, names);
  // If no name is close, one that contains the word is better advice: by edit distance, "cache" is nearer to "data"
  // than to "cache-gb".
  const longer = distance(plain, nearest) > 2 ? names.find((known) => known.includes(plain)) : undefined;
  return `There is no setting "${name}". Did you mean "${longer ?? nearest}"?`;
}

/** The text of a value, as it would follow a flag. Empty for one that is left blank. */
function textOf(node: unknown, isList: boolean): string | undefined {
  if (node === null) return '';
  if (isScalar(node)) return node.value === null ? '' : (node.source ?? '').trim();
  const items = isList && isSeq(node) ? node.items.map((item) => textOf(item, false)) : undefined;
  return items?.includes(undefined) ? undefined : items?.join(' ');
}

/** Reads YAML, and so JSON too. A setting that is left blank is left out. */
export async function readSettingsFile(file: string): Promise<Map<SettingKey, Settings[SettingKey]>> {
  const lineCounter = new LineCounter();
  const { contents, errors } = parseDocument(await readText(file), { lineCounter, prettyErrors: false });
  const place = (offset = 0): string => `${file}, line ${lineCounter.linePos(offset).line}`;
  const fault = (where: string, text: string): EvensongError => new EvensongError('invalid', `${where}: ${text}`);
  for (const { pos, code } of errors) throw fault(place(pos[0]), SYNTAX_ADVICE[code] ?? FORM);
  if (!isMap(contents) && textOf(contents, false) !== '') throw fault(place(contents?.range[0]), FORM);

  const settings = new Map<SettingKey, Settings[SettingKey]>();
  for (const pair of isMap(contents) ? contents.items : []) {
    const where = place(isNode(pair.key) ? pair.key.range[0] : 0);
    const name = textOf(pair.key, false) ?? '';
    const key = KEYS.get(name);
    if (!key) throw fault(where, unknownKey(name));
    const { isList = false, isPath } = SETTINGS[key];
    const text = textOf(pair.value, isList);
    if (text === undefined) throw fault(where, `"${name}" takes ${isList ? 'a list of addresses' : 'one value'}.`);
    if (text) settings.set(key, parseSetting(key, isPath ? resolve(dirname(file), text) : text, `${where}, ${name}`));
  }
  return settings;
}
