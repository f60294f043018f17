import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { useStudio } from './context.ts';
import { Select } from './controls.tsx';

export type ChoiceFields = { service?: string; track?: string };

/** The library's tracks as options. A long list is not worked out again each time that a meter moves. */
export function TrackOptions({ prefix = '' }: { prefix?: string }): VNode {
  const { tracks } = useStudio();
  return useMemo(
    () => (
      <>
        {tracks.map(({ id, title }) => (
          <option key={id} value={prefix + id}>
            {title}
          </option>
        ))}
      </>
    ),
    [tracks, prefix],
  );
}

/** `value` is a track's id, or empty. */
export function TrackSelect(props: { label: string; value: string; onChoose(track: string): void }): VNode {
  return (
    <Select {...props}>
      <option value="">Choose…</option>
      <TrackOptions />
    </Select>
  );
}

export function BackgroundSelect(props: { value: string | null; onChoose(background: string | null): void }): VNode {
  return (
    <Select label="Background music" value={props.value ?? ''} onChoose={(value) => props.onChoose(value || null)}>
      <option value="default">Gentle chords</option>
      <option value="">No music</option>
      <TrackOptions />
    </Select>
  );
}

export function ChoiceSelect(props: {
  label: string;
  choice?: ChoiceFields;
  onChoose(choice?: ChoiceFields): void;
}): VNode {
  const { services } = useStudio();
  const choose = (value: string): void => {
    const [kind, id] = value.split(':');
    props.onChoose(kind ? { [kind]: id } : undefined);
  };
  return (
    <Select label={props.label} value={Object.entries(props.choice ?? {})[0]?.join(':') ?? ''} onChoose={choose}>
      <option value="">Choose…</option>
      <optgroup label="Services">
        {services.map(({ id, title }) => (
          <option key={id} value={`service:${id}`}>
            {title}
          </option>
        ))}
      </optgroup>
      <optgroup label="Tracks">
        <TrackOptions prefix="track:" />
      </optgroup>
    </Select>
  );
}

export function useTitleOf(): (choice: ChoiceFields) => string {
  const { tracks, services } = useStudio();
  return ({ service, track }) =>
    [...services, ...tracks].find(({ id }) => id === (service ?? track))?.title ?? 'A service';
}
