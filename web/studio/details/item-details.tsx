import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { CommitInput, Toggle, Warnings } from '../controls.tsx';
import type { TypedText } from '../editing/typing.ts';
import { Fold } from '../folds.tsx';
import { useListItem } from '../lists/fetching.ts';
import type { ItemFields } from '../services/content.ts';
import { CheckedInput } from './checked-input.tsx';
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
  const follows = item.title === item.defaultTitle;
  // Only the server knows what title it would give to an item of words.
  const standIn = follows ? item.title : item.reference || item.text ? undefined : track?.title;
  function retitle(title: string): string | undefined {
    const isBare = item.kind !== 'silence' && !(item.track || item.text || item.reference);
    if (title === '' && isBare) return 'With no track and no words, it needs a title.';
    // The server saves no title that equals `defaultTitle`, and supplies its own.
    const meanwhile = standIn ?? item.title;
    onChange(title ? { title } : { title: meanwhile, defaultTitle: meanwhile });
    return undefined;
  }
  return (
    <>
      <CheckedInput
        label="Its own title"
        help={item.kind === 'silence' ? undefined : 'Left empty, it is named after its track or its words.'}
        value={follows ? '' : item.title}
        placeholder={standIn}
        onCommit={retitle}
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
