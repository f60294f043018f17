import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import { continuedResponses, isResponse, passagesOf, secondsToRead } from '../../../src/contract/reading.ts';

/** The passages of a text, each with the CSS classes that make a response stand out. */
export function styledPassagesOf(text: string): { passage: string; classes: string }[] {
  const passages = passagesOf(text);
  const continued = continuedResponses(text, passages);
  return passages.map((passage, at) => ({
    passage,
    classes: continued[at] || isResponse(passage) ? 'passage response' : 'passage',
  }));
}

/** A text as listeners will get it, one passage after another. With a `pace`, it also says how long that takes. */
export function PassagesPreview({ text, pace }: { text: string; pace?: number }): VNode | null {
  const passages = useMemo(() => styledPassagesOf(text), [text]);
  if (passages.length === 0) return null;
  const seconds = passages.reduce((sum, { passage }) => sum + secondsToRead(passage, pace), 0);
  return (
    <div class="field">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which a keyboard must be able to do. */}
      <ol class="passages" tabIndex={0} aria-label="As listeners will see it">
        {passages.map(({ passage, classes }, index) => (
          <li key={index} class={classes} dir="auto">
            {passage}
          </li>
        ))}
      </ol>
      <p class="help">
        {passages.length === 1 ? 'Shown all at once' : `Shown in ${passages.length} passages, one at a time`}
        {pace !== undefined && `, for about ${clockFace(Math.ceil(seconds))}`}.
      </p>
    </div>
  );
}
