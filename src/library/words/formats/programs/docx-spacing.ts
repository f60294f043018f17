import type { XmlElement } from '@rgrove/parse-xml';
import { select } from '../xml.ts';

/** Six points, in Word's twentieths of a point. */
const MIN_EXTRA_SPACE = 120;
const MAX_STYLE_DEPTH = 10;

interface Spacing {
  style?: string;
  before?: string;
  after?: string;
  /** "Don't add space between paragraphs of the same style" */
  contextual?: string;
}

export const settingOf = (element: XmlElement, ...path: string[]): string | undefined =>
  select(element, ...path).map(({ attributes }) => attributes['w:val'] ?? 'true')[0];

export const isOn = (setting = ''): boolean => ['true', '1', 'on'].includes(setting);

function ownSpacing(element: XmlElement, inherited: Spacing = {}): Spacing {
  const attributes = select(element, 'pPr', 'spacing')[0]?.attributes;
  return {
    before: attributes?.['w:before'] ?? inherited.before,
    after: attributes?.['w:after'] ?? inherited.after,
    contextual: settingOf(element, 'pPr', 'contextualSpacing') ?? inherited.contextual,
  };
}

/** A paragraph's spacing is its own, or else that of its style, the styles behind that, or the document. */
function spacingReader(styles: XmlElement | null): (paragraph: XmlElement) => Spacing {
  const all = styles ? select(styles, 'style').filter(({ attributes }) => attributes['w:type'] === 'paragraph') : [];
  const byId = new Map(all.map((style) => [style.attributes['w:styleId'], style]));
  const usual = all.find(({ attributes }) => isOn(attributes['w:default']))?.attributes['w:styleId'];
  const [defaults] = styles ? select(styles, 'docDefaults', 'pPrDefault') : [];
  const base = defaults && ownSpacing(defaults);
  const known = new Map<XmlElement, Spacing>();
  const ofStyle = (id: string | undefined, depth: number): Spacing | undefined => {
    const style = byId.get(id);
    if (!style || depth > MAX_STYLE_DEPTH) return base;
    if (!known.has(style)) known.set(style, ownSpacing(style, ofStyle(settingOf(style, 'basedOn'), depth + 1)));
    return known.get(style);
  };
  return (paragraph) => {
    const style = settingOf(paragraph, 'pPr', 'pStyle') ?? usual;
    return { ...ownSpacing(paragraph, ofStyle(style, 0)), style };
  };
}

function spaceBetween(above: Spacing, below: Spacing): number {
  const space = ({ contextual }: Spacing, amount?: string): number =>
    isOn(contextual) && above.style === below.style ? 0 : Number(amount) || 0;
  return Math.max(space(above, above.after), space(below, below.before));
}

/** The paragraphs that have clearly more space below them than most do. */
export function paragraphsBeforeSpace(document: XmlElement, styles: XmlElement | null): Set<XmlElement> {
  const paragraphs = select(document, 'body', 'p');
  const spacings = paragraphs.map(spacingReader(styles));
  const spaces = spacings.slice(1).map((below, index) => spaceBetween(spacings[index] ?? {}, below));
  const median = spaces.toSorted((a, b) => a - b)[Math.floor((spaces.length - 1) / 2)] ?? 0;
  return new Set(paragraphs.filter((_, index) => (spaces[index] ?? 0) >= median + MIN_EXTRA_SPACE));
}
