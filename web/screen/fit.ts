/** Type sizes, in hundredths of the screen's height. */
const LARGEST = 10;
const LARGEST_WRAPPED = 8;
/** Smaller than this, whole lines are harder to read from the back of a hall than wrapped ones. */
const READABLE = 5;
const SMALLEST = 1.5;
const STEP = 0.95;
/** Where there are so many lines that the type is small anyway, wrapping must make it this much larger. */
const WORTH_WRAPPING = 1.15;

/** Leaves the stage at the largest size, from `largest` down, at which everything is on it. */
function shrinkToFit(stage: HTMLElement, lines: 'whole' | 'wrapped', largest: number): number {
  stage.dataset.lines = lines;
  for (let size = largest; ; size *= STEP) {
    stage.style.fontSize = `${size}vh`;
    const fits = stage.scrollHeight <= stage.clientHeight && stage.scrollWidth <= stage.clientWidth;
    if (fits || size * STEP < SMALLEST) return size;
  }
}

/**
 * Narrows a line as far as it goes without taking another row, which evens its rows out. CSS's `text-wrap: balance`
 * does that too, but not in older browsers, and not beyond six rows.
 */
function balance(line: HTMLElement): void {
  const height = line.offsetHeight;
  let [tooNarrow, wideEnough] = [0, line.offsetWidth + 1];
  while (wideEnough - tooNarrow > 4) {
    const width = (tooNarrow + wideEnough) / 2;
    line.style.maxWidth = `${width}px`;
    if (line.offsetHeight > height || line.scrollWidth > line.clientWidth) tooNarrow = width;
    else wideEnough = width;
  }
  line.style.maxWidth = `${wideEnough}px`;
}

/**
 * Sizes the type so that everything is on the stage, as a projector cannot be scrolled. Lines stay whole if they can be
 * read that way. Call it whenever the stage's content or size changes.
 */
export function fit(stage: HTMLElement): void {
  const lines = [...stage.querySelectorAll<HTMLElement>('.line, .stage > h1')];
  for (const line of lines) line.style.maxWidth = '';
  const whole = shrinkToFit(stage, 'whole', LARGEST);
  if (whole >= READABLE) return;
  const wrapped = shrinkToFit(stage, 'wrapped', LARGEST_WRAPPED);
  if (wrapped < whole * WORTH_WRAPPING) shrinkToFit(stage, 'whole', whole);
  else for (const line of lines) balance(line);
}
