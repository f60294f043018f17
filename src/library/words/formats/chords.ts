const NOTE = '[A-H][#b♯♭]?';
const CHORD = new RegExp(`^\\(?${NOTE}(?:maj|min|dim|aug|sus|add|no|[mM\\d#b+°()-]){0,12}(?:/${NOTE})?\\)?$`);
const BAR_MARK = /^(?:[|:/.-]+|\(?x\d\)?|N\.?C\.?)$/;

export function isChord(text: string): boolean {
  return CHORD.test(text);
}

/** How many chords a line has, if it has nothing else but bar lines; otherwise 0. */
export function countIfOnlyChords(text: string): number {
  const parts = text.split(' ').filter((part) => !BAR_MARK.test(part));
  return parts.every(isChord) ? parts.length : 0;
}
