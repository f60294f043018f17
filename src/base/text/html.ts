/** Markup that is safe to send as it is. */
export class Html {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** XML cannot hold most of these, even escaped. */
const UNWRITABLE = /(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu;

const escaped = (text: string): string =>
  text.replace(UNWRITABLE, '').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const markupOf = (value: string | Html): string => (value instanceof Html ? value.text : escaped(value));

/** A template of HTML or XML in which every string stays text. */
export function html(parts: TemplateStringsArray, ...values: (string | Html | Html[])[]): Html {
  const texts = values.map((value) => [value].flat().map(markupOf).join(''));
  return new Html(String.raw({ raw: parts }, ...texts));
}
