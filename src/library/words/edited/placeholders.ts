import { overWordLimit, WORD_LIMITS } from '../words.ts';

/** A line whose meaning is known before the format of the text around it is. */
export interface KnownLine {
  field: 'label' | 'text' | 'translation';
  value: string;
}

/** Unicode keeps this code point for a program's own use, so no words have it. */
export const PLACEHOLDER_MARK = '\ufdd0';
const PLACEHOLDER = /\ufdd0(\d+)\ufdd0/g;

/** Takes lines through a format's reader unchanged: each goes in as a placeholder, which any reader takes for a lyric. */
export class Placeholders {
  readonly #lines: KnownLine[] = [];
  readonly #indexes = new Map<string, number>();
  #restoredCharacters = 0;

  /** Equal lines get equal placeholders, so that a reader can tell a chorus that is written out again. */
  add(field: KnownLine['field'], value: string): string {
    const key = `${field} ${value}`;
    if (!this.#indexes.has(key)) this.#indexes.set(key, this.#lines.push({ field, value }) - 1);
    return `${PLACEHOLDER_MARK}${this.#indexes.get(key)}${PLACEHOLDER_MARK}`;
  }

  /** Puts the lines back. `show` gives what stands in the place of each. */
  restore(text: string, show: (line: KnownLine) => string = ({ value }) => value): string {
    return text.replace(PLACEHOLDER, (_, index: string) => {
      const line = this.#lines[Number(index)];
      // A repeated verse repeats its placeholders, so a small text could grow without bound here.
      this.#restoredCharacters += line?.value.length ?? 0;
      if (this.#restoredCharacters > WORD_LIMITS.characters) {
        throw overWordLimit(`${WORD_LIMITS.characters} characters of words`);
      }
      return line ? show(line) : '';
    });
  }
}
