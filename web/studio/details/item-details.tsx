import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { CommitInput, Toggle, Warnings } from '../controls.tsx';
import type { TypedText } from '../editing/typing.ts';
import { useListItem } from '../lists/fetching.ts';
import type { ItemFields } from '../services/content.ts';
import { CheckedInput } from './checked-input.tsx';
import { Fold } from './fold.tsx';
import { TrimEditor } from './trim.tsx';
import type { Trim } from './trim-times.ts';

interface ItemDetailsProps {
  item: ItemFields;
  onChange(changes: Partial<ItemFields>): void;
}

function Fields({ item, onChange }: ItemDetailsProps): VNode {
  const { value: track, fault } = useListItem('tracks', item.track);
  // Every item has this field, so its label alone could not tell whose text was being typed.
  const typedGain = useState<TypedText>();
  const reference = typeof item.reference === 'string' ? item.reference : undefined;
  const standIn = item.kind === 'silence' ? 'Silence' : (reference ?? track?.title);
  return (
    <>
      <CheckedInput
        label="Its own title"
        help={track && !reference ? 'Left empty, it follows the track’s title.' : undefined}
        value={item.title === standIn ? '' : item.title}
        placeholder={standIn}
        onCommit={(title) => void onChange({ title: title || standIn })}
      />
      {item.kind === 'silence' && (
        <Toggle
          label="Play the background under it"
          on={item.music === true}
          onToggle={(music) => onChange({ music })}
        />
      )}
      {fault && <Warnings of={[fault]} />}
      {track && (
        <>
          <TrimEditor
            track={track}
            trim={(item.trim as Trim | undefined) ?? { start: 0 }}
            onChange={(trim) => onChange({ trim })}
          />
          <CommitInput
            label="Louder or softer, in decibels"
            help="At 0 it is as loud as the other tracks. Try 3 for a little louder, or -3 for a little softer."
            range={[-60, 20]}
            value={Number(item.gain ?? 0)}
            kept={typedGain}
            onCommit={(text) => onChange({ gain: Number(text) })}
          />
        </>
      )}
    </>
  );
}

/** What a host seldom changes about one item of a service. */
export function ItemDetails(props: ItemDetailsProps): VNode {
  return (
    <Fold label="Details" of={props.item.title}>
      <Fields {...props} />
    </Fold>
  );
}
