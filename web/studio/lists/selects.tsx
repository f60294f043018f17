import type { VNode } from 'preact';
import { useSearchText } from './fetching.ts';
import { OptionsOf, Picker, usePickerOptions } from './picker.tsx';

/** The id of either a service or a track, as requests name what to play. */
export type Playable = { service?: string; track?: string };

/** `value` is a track's id, or empty. */
export function TrackSelect(props: {
  label: string;
  value: string;
  onChoose(track: string, title: string): void;
}): VNode {
  const searchText = useSearchText();
  const tracks = usePickerOptions('tracks', searchText.search, props.value);
  const choose = (track: string): void =>
    props.onChoose(track, tracks.options.find(({ id }) => id === track)?.title ?? '');
  return (
    <Picker label={props.label} value={props.value} searchText={searchText} lists={[tracks]} onChoose={choose}>
      <option value="">Choose…</option>
      <OptionsOf list={tracks} />
    </Picker>
  );
}

export function BackgroundSelect(props: { value: string | null; onChoose(background: string | null): void }): VNode {
  const value = props.value ?? '';
  const searchText = useSearchText();
  const tracks = usePickerOptions('tracks', searchText.search, value === 'default' ? undefined : value);
  const choose = (background: string): void => props.onChoose(background || null);
  return (
    <Picker label="Background music" value={value} searchText={searchText} lists={[tracks]} onChoose={choose}>
      <option value="default">Gentle chords</option>
      <option value="">No music</option>
      <OptionsOf list={tracks} />
    </Picker>
  );
}

export function PlayableSelect(props: { label: string; choice?: Playable; onChoose(choice?: Playable): void }): VNode {
  const searchText = useSearchText();
  const services = usePickerOptions('services', searchText.search, props.choice?.service);
  const tracks = usePickerOptions('tracks', searchText.search, props.choice?.track);
  const value = Object.entries(props.choice ?? {})[0]?.join(':') ?? '';
  const choose = (chosen: string): void => {
    const [kind, id] = chosen.split(':');
    props.onChoose(kind ? { [kind]: id } : undefined);
  };
  return (
    <Picker label={props.label} value={value} searchText={searchText} lists={[services, tracks]} onChoose={choose}>
      <option value="">Choose…</option>
      <optgroup label="Services">
        <OptionsOf list={services} prefix="service:" />
      </optgroup>
      <optgroup label="Tracks">
        <OptionsOf list={tracks} prefix="track:" />
      </optgroup>
    </Picker>
  );
}
