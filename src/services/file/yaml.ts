import { isMap, isNode, isScalar, LineCounter, parseDocument, visit } from 'yaml';
import { EvensongError, messageOf } from '../../base/errors.ts';
import type { UncheckedService } from './unchecked.ts';

/** These fields are always read as text: YAML would take `title: 23.10` for a number. */
const TEXT_FIELDS: readonly unknown[] = ['title', 'track', 'text', 'translation', 'reference', 'copyright'];
const YES_OR_NO = new Map([
  ['yes', true],
  ['no', false],
]);

/** Reads JSON too, which is a part of YAML. */
export function parseYaml(text: string): UncheckedService {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const refuse = (offset: number, fault: string): never => {
    throw new EvensongError('invalid', `line ${lineCounter.linePos(offset).line}: ${fault}.`);
  };
  for (const { pos, message } of document.errors) refuse(pos[0], message);
  visit(document, {
    Pair(_, { key, value }, ancestors) {
      if (!isScalar(key) || !isScalar(value) || value.value === null) return;
      const written = value.source ?? '';
      if (key.value === 'file') {
        const item = ancestors.at(-1);
        if (isMap(item) && item.has('track')) refuse(key.range?.[0] ?? 0, 'give "track" or "file", not both');
        key.value = 'track';
      }
      if (TEXT_FIELDS.includes(key.value)) value.value = written;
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
