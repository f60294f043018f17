import type { RefObject, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { t } from '../shared/i18n.ts';
import type { Listener } from './listener.ts';
import { WORD_SCALES } from './preferences.ts';

/** The height, in lines of the reader's text size, that the large heading and the round button need. */
const ROOMY_REMS = 29;
const SMALLEST_FITTED_PX = 16;

const fontSizeOf = (element: Element): number => Number.parseFloat(getComputedStyle(element).fontSize);

/** Whether the screen is short for the reader's text size. A media query misses some ways of enlarging text. */
export function isCramped(): boolean {
  const root = document.documentElement;
  return root.clientHeight < ROOMY_REMS * fontSizeOf(root);
}

function shrinkToLongestWord(element: HTMLElement): void {
  element.style.fontSize = '';
  element.style.overflowWrap = 'normal';
  const { clientWidth } = element;
  // A line that runs against the page's direction overflows on a side that its parent does not count.
  const scrollWidth = Math.max(element.scrollWidth, ...Array.from(element.children, (line) => line.scrollWidth));
  element.style.overflowWrap = '';
  if (scrollWidth <= clientWidth) return;
  // The slack is for letters whose widths are rounded to whole pixels.
  const fitted = (0.97 * fontSizeOf(element) * clientWidth) / scrollWidth;
  element.style.fontSize = `${Math.max(SMALLEST_FITTED_PX, fitted)}px`;
}

/**
 * Shrinks a title or a verse inside the returned element just enough that no word is broken across lines. Measuring
 * costs a layout, so it is done only when `content`, the width or the text size has changed.
 */
export function useWholeWords(content: readonly unknown[]): RefObject<HTMLElement> {
  const page = useRef<HTMLElement>(null);
  const root = document.documentElement;
  useLayoutEffect(() => {
    page.current?.querySelectorAll<HTMLElement>('h1, .title, .next strong, .cue, .verse').forEach(shrinkToLongestWord);
  }, [...content, root.clientWidth, fontSizeOf(root)]);
  return page;
}

/** Makes the words of a song or reading larger or smaller on this device. */
export function TextSize({ listener }: { listener: Pick<Listener, 'preferences' | 'prefer'> }): VNode {
  const index = WORD_SCALES.indexOf(listener.preferences.wordScale);
  const button = (label: string, wordScale: number | undefined): VNode => (
    <button type="button" aria-disabled={!wordScale} onClick={() => wordScale && listener.prefer({ wordScale })}>
      {label}
    </button>
  );
  return (
    <p class="text-size">
      {button(t('Smaller words'), WORD_SCALES[index - 1])}
      {button(t('Larger words'), WORD_SCALES[index + 1])}
    </p>
  );
}
