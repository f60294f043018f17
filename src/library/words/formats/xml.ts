import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { decodeHTMLStrict } from 'entities';
import { EvensongError } from '../../../base/errors.ts';

const MAX_DEPTH = 50;

export const elementNameOf = (element: XmlElement): string => element.name.slice(element.name.indexOf(':') + 1);

/** The elements at a path of names below `parent`, whatever their namespace prefix. */
export function select(parent: XmlElement, ...path: string[]): XmlElement[] {
  const children = (element: XmlElement): XmlElement[] => element.children.filter((node) => node instanceof XmlElement);
  return path.reduce(
    (found, name) => found.flatMap(children).filter((child) => elementNameOf(child) === name),
    [parent],
  );
}

function tooDeep(): EvensongError {
  return new EvensongError('unusable', `The XML is nested more than ${MAX_DEPTH} levels deep. Export the song again.`);
}

function checkDepth(element: XmlElement, depth: number): void {
  if (depth > MAX_DEPTH) throw tooDeep();
  for (const child of element.children) if (child instanceof XmlElement) checkDepth(child, depth + 1);
}

/** The root element. The parser loads nothing from outside and expands no entities that the file defines. */
export function readXml(text: string): XmlElement | null {
  // XML allows nothing above its declaration, but pasting often leaves an empty line there.
  const source = text.replace(/<\?xml [^<>]*>/, (declaration) => declaration.replace(/[^\n]/g, ' '));
  const htmlEntity = (entity: string): string | undefined => {
    const decoded = decodeHTMLStrict(entity);
    return decoded === entity ? undefined : decoded;
  };
  try {
    const { root } = parseXml(source, { resolveUndefinedEntity: htmlEntity });
    if (root) checkDepth(root, 1);
    return root;
  } catch (cause) {
    if (cause instanceof RangeError) throw tooDeep();
    if (!(cause instanceof XmlError)) throw cause;
    const fault = cause.message.slice(0, Math.min(100, cause.message.indexOf(' (line ')));
    const message = `Line ${cause.line} is not valid XML (${fault}). Correct it, or export the song again.`;
    throw new EvensongError('unusable', message, { cause });
  }
}
