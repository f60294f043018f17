import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { TrimEditor } from '../details/trim.tsx';
import type { Trim } from '../details/trim-times.ts';
import { useListItem } from '../lists/fetching.ts';
import './past.css';

interface TrimFoldProps {
  track: string;
  trim: Trim | undefined;
  onChange(trim: Trim): void;
}

/** Which part of a track is to be published. Its waveform, which is slow to draw for an hour, waits until it is opened. */
export function TrimFold({ track: id, trim = { start: 0 }, onChange }: TrimFoldProps): VNode {
  const [isOpen, setOpen] = useState(false);
  const { value: track } = useListItem('tracks', isOpen ? id : undefined);
  return (
    <details class="trim-fold" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>Trim its ends</summary>
      {track && <TrimEditor track={track} trim={trim} onChange={onChange} />}
    </details>
  );
}
