import type { VNode } from 'preact';
import { DEFAULT_WORDS_PER_MINUTE, MAX_WORDS_PER_MINUTE, MIN_WORDS_PER_MINUTE } from '../../../src/contract/reading.ts';
import { CommitInput } from '../controls.tsx';
import { Fold } from '../folds.tsx';
import type { ServiceContent } from '../services/content.ts';

interface NumberSetting {
  label: string;
  range: readonly [number, number];
  /** What the host types for a value of 1. */
  scale?: number;
}

const SECONDS = [0, 60] as const;

const GROUPS: { help: string; fields: Record<string, NumberSetting> }[] = [
  {
    help: 'Pauses, in seconds, around readings and prayers that follow one another.',
    fields: {
      secondsBefore: { label: 'Pause before', range: SECONDS },
      secondsBetween: { label: 'Pause between', range: SECONDS },
      secondsAfter: { label: 'Pause after', range: SECONDS },
    },
  },
  {
    help: 'The background under them. Fades are in seconds.',
    fields: {
      fadeInSeconds: { label: 'Fade in', range: SECONDS },
      fadeOutSeconds: { label: 'Fade out', range: SECONDS },
      backgroundVolume: { label: 'Volume, in percent', range: [0, 100], scale: 100 },
    },
  },
  {
    help: 'How fast words with no recording are shown.',
    fields: { wordsPerMinute: { label: 'Words a minute', range: [MIN_WORDS_PER_MINUTE, MAX_WORDS_PER_MINUTE] } },
  },
];

interface ServiceSettingsProps {
  /** As the server has answered them, and so with its defaults for all but the pace. */
  settings: ServiceContent['settings'];
  onChange(changes: Record<string, number>): void;
}

export function ServiceSettings({ settings, onChange }: ServiceSettingsProps): VNode {
  const values: Record<string, unknown> = { wordsPerMinute: DEFAULT_WORDS_PER_MINUTE, ...settings };
  const input = ([field, { label, range, scale = 1 }]: [string, NumberSetting]): VNode => (
    <CommitInput
      key={field}
      label={label}
      range={range}
      // Rounded, as 0.07 × 100 is not quite 7.
      value={Number((Number(values[field]) * scale).toFixed(6))}
      onCommit={(text) => onChange({ [field]: Number(text) / scale })}
    />
  );
  return (
    <Fold label="Pauses, fades and reading pace">
      {GROUPS.map(({ help, fields }) => (
        <div key={help} class="field">
          <p class="help">{help}</p>
          <div class="pairs">{Object.entries(fields).map(input)}</div>
        </div>
      ))}
    </Fold>
  );
}
