import type { VNode } from 'preact';
import { t } from '../shared/i18n.ts';
import type { Listener } from './listener.ts';
import { WORD_SCALES } from './preferences.ts';

/** Makes the words of a song or reading larger or smaller on this device. */
export function TextSize({ listener }: { listener: Listener }): VNode {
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
