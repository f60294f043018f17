import { checkCount, type Verse } from './words.ts';

/** Gathers lines into verses. */
export class VerseList {
  readonly #verses: Verse[] = [];
  readonly #sections = new Map<string, Verse[]>();
  /** The stanzas of the section that is being held open, if any. */
  #held: Verse[] | undefined;
  #open: Verse | undefined;
  #label: string | undefined;

  /** Names the verse that the next line begins. A label that gets no words means "sing that one again". */
  label(label: string | undefined): void {
    if (this.#label !== undefined && this.#label !== label) this.repeat(this.#label);
    this.#open = undefined;
    this.#label = label;
  }

  /** Begins a section that lasts across empty lines, until `end`. */
  begin(label: string | undefined): void {
    this.label(label ?? this.#label);
    this.#held = [];
  }

  end(): void {
    this.label(undefined);
    this.#held = undefined;
  }

  /** Adds a line. An empty one ends the verse, but keeps a label that has no words yet for the next. */
  add(text: string): void {
    if (!text) {
      this.#open = undefined;
    } else if (this.#open) {
      this.#open.text += `\n${text}`;
    } else {
      this.#open = { label: this.#label, text };
      if (this.#label) this.#sections.set(this.#label.toLowerCase(), this.#held ?? [this.#open]);
      this.#held?.push(this.#open);
      this.#label = undefined;
      checkCount(this.#verses.push(this.#open));
    }
  }

  /** Adds the latest verse of that name once more, with the stanzas that belong to it. */
  repeat(label: string): void {
    this.#verses.push(...(this.#sections.get(label.toLowerCase()) ?? []).map((verse) => ({ ...verse })));
    checkCount(this.#verses.length);
    this.#open = undefined;
    this.#label = undefined;
  }

  finish(): Verse[] {
    this.label(undefined);
    return this.#verses;
  }
}
