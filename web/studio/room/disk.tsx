import type { VNode } from 'preact';
import type { DiskJson } from '../../../src/contract/answers/disk.ts';
import { useStudio } from '../context.ts';
import { FoldedCard } from '../folds.tsx';
import { useResource } from '../hooks.ts';
import { size } from '../status/figures.ts';

type ServerPart = keyof NonNullable<DiskJson['server']>;

const SERVER_PARTS: readonly [ServerPart, string][] = [
  ['recordings', 'Recordings'],
  ['tracks', 'Other tracks'],
  ['cache', 'Sound prepared for playing'],
  ['podcast', 'Podcast episodes'],
  ['timeShift', 'Kept for latecomers'],
  ['database', 'Settings, services and words'],
];

export const describeBytes = (bytes: number): string => (bytes > 0 && bytes < 1e6 ? 'under 1 MB' : size(bytes));

function Sizes({ title, rows }: { title: string; rows: [string, number][] }): VNode {
  return (
    <>
      <h3>{title}</h3>
      <ul class="list">
        {rows.map(([name, bytes]) => (
          <li key={name}>
            <span>{name}</span> {describeBytes(bytes)}
          </li>
        ))}
      </ul>
    </>
  );
}

function Usage(): VNode {
  const { api, roomPath } = useStudio();
  const { value: disk, fault } = useResource<DiskJson>(api, `${roomPath}/disk`);
  if (!disk) return <p class="help">{fault ?? 'Measuring…'}</p>;
  const { freeBytes, sizeBytes, recordings, tracks, server } = disk;
  return (
    <>
      {freeBytes !== null && sizeBytes !== null && (
        <p>
          {size(freeBytes)} free, of {size(sizeBytes)}.
        </p>
      )}
      <Sizes
        title="This room"
        rows={[
          [`Recordings (${recordings.count})`, recordings.bytes],
          [`Other tracks (${tracks.count})`, tracks.bytes],
        ]}
      />
      {server && <Sizes title="The whole server" rows={SERVER_PARTS.map(([part, name]) => [name, server[part]])} />}
    </>
  );
}

/** Measuring is slow, so it is done only when the card is opened. */
export function DiskCard(): VNode {
  const { keepRecordingsDays } = useStudio().room;
  return (
    <FoldedCard title="What fills the disk">
      <Usage key={keepRecordingsDays} />
    </FoldedCard>
  );
}
