import type { VNode } from 'preact';
import { BothVersions } from '../editing/both-versions.tsx';
import { useListItem } from '../lists/fetching.ts';
import type { ServiceContent } from './content.ts';
import { ITEM_KINDS } from './items.tsx';
import { type Clash, sideOf } from './merge.ts';
import type { ServiceSaver } from './saver.ts';

const FIELD_NAMES: Record<string, string> = { background: 'background music', seconds: 'length in seconds' };

function subjectOf(clash: Clash, { items }: ServiceContent): string {
  if (clash === 'order') return 'The order';
  const item = items.find(({ key }) => key === clash.item);
  return `The ${FIELD_NAMES[clash.field] ?? clash.field}${item ? ` of “${item.title}”` : ''}`;
}

/** One side of a clash, in the words that the editor's own controls use. */
function useWording(clash: Clash, content: ServiceContent): string {
  const value = sideOf(clash, content);
  const field = clash === 'order' ? undefined : clash.field;
  const track = useListItem(
    'tracks',
    field === 'background' && value && value !== 'default' ? String(value) : undefined,
  );
  if (clash === 'order') return content.items.map(({ title }) => title).join(', ');
  if (field === 'kind') return ITEM_KINDS[value as keyof typeof ITEM_KINDS];
  if (field !== 'background') return typeof value === 'string' ? value : JSON.stringify(value);
  if (value === null) return 'No music';
  return value === 'default' ? 'Gentle chords' : (track.value?.title ?? 'A track');
}

function ClashChoice({ clash, saver }: { clash: Clash; saver: ServiceSaver }): VNode {
  const { base, draft } = saver.edits;
  return (
    <BothVersions
      subject={subjectOf(clash, draft)}
      mine={useWording(clash, draft)}
      theirs={useWording(clash, base)}
      onKeepMine={() => saver.settle(clash, 'mine')}
      onTakeTheirs={() => saver.settle(clash, 'theirs')}
    />
  );
}

/** What was changed both here and elsewhere, for the host to choose between. */
export function Clashes({ saver }: { saver: ServiceSaver }): VNode {
  return (
    <>
      {saver.edits.clashes.map((clash) => (
        <ClashChoice key={JSON.stringify(clash)} clash={clash} saver={saver} />
      ))}
    </>
  );
}
