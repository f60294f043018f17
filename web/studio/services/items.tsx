import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { TrackOptions } from '../choices.tsx';
import { useStudio } from '../context.ts';
import { CommitInput, Select } from '../controls.tsx';
import { link } from '../place.ts';
import type { DraftItem } from './draft.ts';

const KINDS = { song: 'Song', scripture: 'Reading', prayer: 'Prayer' };
const SILENCE = { kind: 'silence', title: 'Silence', seconds: 30 } as const;

interface ItemsProps {
  items: readonly DraftItem[];
  onChange(items: DraftItem[]): void;
}

function AddItem({ items, onChange }: ItemsProps): VNode {
  const { tracks } = useStudio();
  const [chosen, setChosen] = useState('');
  const track = tracks.find(({ id }) => id === chosen);
  const add = (item: Omit<DraftItem, 'key'>): void =>
    onChange([...items, { ...item, key: Math.max(-1, ...items.map(({ key }) => key)) + 1 }]);
  return (
    <>
      {tracks.length === 0 && <a href={link('library')}>First add songs and readings to the library</a>}
      <div class="row tight">
        <Select label="Add a track" value={chosen} onChoose={setChosen}>
          <option value="">Choose…</option>
          <TrackOptions />
        </Select>
        <button
          type="button"
          class="primary"
          disabled={!track}
          onClick={() => track && add({ kind: 'song', track: track.id, title: track.title })}
        >
          Add
        </button>
      </div>
      <button type="button" onClick={() => add(SILENCE)}>
        Add a silence
      </button>
    </>
  );
}

function Detail({ item, onChange }: { item: DraftItem; onChange(changes: Partial<DraftItem>): void }): VNode {
  if (item.kind === 'silence') {
    return (
      <CommitInput
        label="Seconds"
        range={[1, 3600]}
        value={item.seconds ?? 0}
        onCommit={(text) => onChange({ seconds: Number(text) })}
      />
    );
  }
  return (
    <Select label="Kind" value={item.kind} onChoose={(kind) => onChange({ kind: kind as DraftItem['kind'] })}>
      {Object.entries(KINDS).map(([kind, label]) => (
        <option key={kind} value={kind}>
          {label}
        </option>
      ))}
    </Select>
  );
}

/** The order of service. An item is moved by dragging, or by its buttons, which serve a keyboard and a thumb alike. */
export function Items({ items, onChange }: ItemsProps): VNode {
  const [dragged, setDragged] = useState<number>();
  const [said, setSaid] = useState('');
  const pressed = useRef<Element | null>(null);
  // The focus is put back after a move, because a browser drops it from an element that is moved.
  useLayoutEffect(() => {
    if (pressed.current instanceof HTMLElement) pressed.current.focus();
    pressed.current = null;
  });

  function move(from: number, to: number): void {
    const item = items[from];
    if (!item || !items[to] || from === to) return;
    const others = items.filter((other) => other !== item);
    pressed.current = document.activeElement;
    onChange([...others.slice(0, to), item, ...others.slice(to)]);
    setSaid(`${item.title} is now number ${to + 1} of ${items.length}.`);
  }

  const row = (item: DraftItem, index: number): VNode => (
    <li
      key={item.key}
      class={dragged === index ? 'item dragged' : 'item'}
      draggable
      onDragStart={({ dataTransfer }) => {
        dataTransfer?.setData('text/plain', item.title);
        setDragged(index);
      }}
      onDragOver={(event) => event.preventDefault()}
      onDragEnd={() => setDragged(undefined)}
      onDrop={(event) => {
        event.preventDefault();
        move(dragged ?? index, index);
        setDragged(undefined);
      }}
    >
      <strong dir="auto">{item.title}</strong>
      <div class="row tight">
        <Detail
          item={item}
          onChange={(changes) => onChange(items.map((other) => (other === item ? { ...item, ...changes } : other)))}
        />
        <button
          type="button"
          aria-label={`Move ${item.title} up`}
          aria-disabled={index === 0}
          onClick={() => move(index, index - 1)}
        >
          ↑
        </button>
        <button
          type="button"
          aria-label={`Move ${item.title} down`}
          aria-disabled={index === items.length - 1}
          onClick={() => move(index, index + 1)}
        >
          ↓
        </button>
        <button
          type="button"
          aria-label={`Remove ${item.title}`}
          onClick={() => onChange(items.filter((other) => other !== item))}
        >
          ×
        </button>
      </div>
    </li>
  );

  return (
    <>
      {items.length === 0 ? (
        <p class="help">A service is saved once it has something in it.</p>
      ) : (
        <ol class="items">{items.map(row)}</ol>
      )}
      <p class="unseen" role="status">
        {said}
      </p>
      <AddItem items={items} onChange={onChange} />
    </>
  );
}
