import { type ErrorCode, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Scalar, visit } from 'yaml';
import { EvensongError, messageOf } from '../../base/errors.ts';
import { parseDuration } from './duration.ts';
import type { UncheckedService } from './unchecked.ts';

/** These fields are always read as text: YAML would take `title: 23.10` for a number. */
const TEXT_FIELDS: readonly unknown[] = ['title', 'track', 'text', 'translation', 'reference', 'copyright'];
const TIME_FIELD = /^(?:seconds(?:Before|Between|After)?|fade(?:In|Out)Seconds|start|end|times)$/;
const ADVICE: Partial<Record<ErrorCode, string>> = {
  BLOCK_AS_IMPLICIT_KEY: 'If a text has a colon in it, put it in quotation marks',
  MULTILINE_IMPLICIT_KEY: 'Write it like "title: Evensong", with an ordinary space after the colon, or remove it',
  TAB_AS_INDENT: 'Indent with spaces',
};
const YES_OR_NO = new Map([
  ['yes', true],
  ['no', false],
]);

/**
 * YAML ends "Hymn #245" at the "#". A number sign before a digit is taken as part of the text instead, unless it
 * follows a file name that is already whole.
 */
function withNumberSign({ source = '', type, range }: Scalar, text: string): string {
  if (type !== 'PLAIN' || !range || /\.[a-z]\w{1,3}$/i.test(source)) return source;
  const [rest = ''] = /^[ \t]*#\d.*/.exec(text.slice(range[1])) ?? [];
  return (source + rest.replace(/\s#(?!\d).*/, '')).trim();
}

/** Reads JSON too, which is a part of YAML. */
export function parseYaml(text: string): UncheckedService {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const refuse = (offset: number, fault: string): never => {
    throw new EvensongError('invalid', `line ${lineCounter.linePos(offset).line}: ${fault}.`);
  };
  for (const { pos, message, code } of document.errors) {
    refuse(pos[0], message + (ADVICE[code] ? `. ${ADVICE[code]}` : ''));
  }
  const readTime = (node: unknown): void => {
    if (!isScalar(node) || typeof node.value !== 'string') return;
    const fault = `"${node.value.slice(0, 40)}" is not a time. Write it like 90, 1:30 or 2 min`;
    node.value = parseDuration(node.value) ?? refuse(node.range?.[0] ?? 0, fault);
  };
  visit(document, {
    Pair(_, { key, value }, ancestors) {
      if (!isScalar(key)) return;
      if (TIME_FIELD.test(String(key.value))) (isSeq(value) ? value.items : [value]).forEach(readTime);
      if (!isScalar(value) || (value.value === null && value.source)) return;
      const written = value.source ?? '';
      if (key.value === 'file') {
        const item = ancestors.at(-1);
        if (isMap(item) && item.has('track')) refuse(key.range?.[0] ?? 0, 'give "track" or "file", not both');
        key.value = 'track';
      }
      if (TEXT_FIELDS.includes(key.value)) value.value = withNumberSign(value, text) || value.value;
      if (value.value === null) return;
      if (key.value === 'kind') value.value = written.trim().toLowerCase();
      if (key.value === 'music' || key.value === 'live')
        value.value = YES_OR_NO.get(written.toLowerCase()) ?? value.value;
      if (key.value === 'background' && /^(none|no|false)$/i.test(written)) value.value = null;
    },
  });
  const lineOf = (path: readonly PropertyKey[]): number | undefined => {
    const node = document.getIn(path, true);
    if (isNode(node) && node.range) return lineCounter.linePos(node.range[0]).line;
    return path.length > 1 ? lineOf(path.slice(0, -1)) : undefined;
  };
  try {
    return { value: document.toJS(), lineOf };
  } catch (cause) {
    throw new EvensongError('invalid', `${messageOf(cause)}.`, { cause });
  }
}
