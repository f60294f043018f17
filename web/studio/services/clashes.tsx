import type { VNode } from 'preact';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { BibleJson } from '../../../src/contract/answers/bibles.ts';
import { useStudio } from '../context.ts';
import { BothVersions } from '../editing/both-versions.tsx';
import { useResource } from '../hooks.ts';
import { useListItem } from '../lists/fetching.ts';
import type { ServiceContent } from './content.ts';
import { ITEM_KINDS } from './items.tsx';
import { type Clash, sideOf } from './merge.ts';
import type { ServiceSaver } from './saver.ts';

const FIELD_NAMES: Record<string, string> = {
  background: 'background music',
  backgroundVolume: 'volume of the background',
  secondsBefore: 'pause at the start',
  secondsBetween: 'pause between items',
  secondsAfter: 'pause at the end',
  fadeInSeconds: 'fade at the start',
  fadeOutSeconds: 'fade at the end',
  seconds: 'length in seconds',
  wordsPerMinute: 'pace, in words a minute,',
  reference: 'passage',
  bible: 'Bible',
  secondBible: 'second Bible',
  track: 'recording',
  times: 'timing',
  live: '“Led live” switch',
};

function subjectOf(clash: Clash, { items }: ServiceContent): string {
  if (clash === 'order') return 'The order';
  const item = items.find(({ key }) => key === clash.item);
  return `The ${FIELD_NAMES[clash.field] ?? clash.field}${item ? ` of “${item.title}”` : ''}`;
}

/** One side of a clash, in the words that the editor's own controls use. */
function useWording(clash: Clash, content: ServiceContent): string {
  const value = sideOf(clash, content);
  const field = clash === 'order' ? undefined : clash.field;
  const isTrack = field === 'track' || (field === 'background' && value !== 'default');
  const track = useListItem('tracks', isTrack && value ? String(value) : undefined);
  const isBible = field === 'bible' || field === 'secondBible';
  const bibles = useResource<BibleJson[]>(useStudio().api, isBible ? 'api/bibles' : undefined);
  if (clash === 'order') return content.items.map(({ title }) => title).join(', ');
  if (field === 'kind') return ITEM_KINDS[value as keyof typeof ITEM_KINDS];
  if (value === undefined) return field === 'wordsPerMinute' ? 'The usual' : 'None';
  if (typeof value === 'boolean') return value ? 'On' : 'Off';
  if (isBible) return bibles.value?.find(({ id }) => id === value)?.name ?? 'Another Bible';
  if (field === 'track') return track.value ? `${track.value.title}, ${clockFace(track.value.seconds)}` : 'A recording';
  if (field === 'trim') {
    const { start, end } = value as { start: number; end?: number };
    return `From ${clockFace(start)} to ${end === undefined ? 'the end' : clockFace(end)}`;
  }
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
