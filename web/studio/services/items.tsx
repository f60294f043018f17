import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useStudio } from '../context.ts';
import { CommitInput, Select, Toggle } from '../controls.tsx';
import { ItemDetails } from '../details/item-details.tsx';
import { useListPage } from '../lists/fetching.ts';
import { TrackSelect } from '../lists/selects.tsx';
import { screenLink } from '../place.ts';
import { AddWords } from '../readings/add-words.tsx';
import { ItemWordsEditor } from '../readings/item-words.tsx';
import { addItem, type DraftItem, type ItemFields, isTitleAlone, untitled } from './content.ts';
import type { ServiceSaver } from './saver.ts';

export const ITEM_KINDS = { song: 'Song', scripture: 'Reading', prayer: 'Prayer' };
const SILENCE = { kind: 'silence', title: 'Silence', seconds: 30 } as const;

function changeItems(saver: ServiceSaver, change: (items: DraftItem[]) => DraftItem[]): void {
  saver.change((draft) => ({ ...draft, items: change(draft.items) }));
}

const insertedAt = (items: readonly DraftItem[], index: number, item: DraftItem): DraftItem[] => {
  const others = items.filter(({ key }) => key !== item.key);
  return [...others.slice(0, index), item, ...others.slice(index)];
};

function AddItem({ saver }: { saver: ServiceSaver }): VNode {
  const isLibraryEmpty = useListPage('tracks', { size: 1 }).items?.length === 0;
  const [chosen, setChosen] = useState({ track: '', title: '' });
  const add = (item: ItemFields): void => saver.change((draft) => addItem(draft, item));
  return (
    <>
      {isLibraryEmpty && <a href={screenLink('library')}>For songs, first add them to the library</a>}
      <div class="row tight">
        <TrackSelect
          label="Add a track"
          value={chosen.track}
          onChoose={(track, title) => setChosen({ track, title })}
        />
        <button
          type="button"
          class="primary"
          disabled={!chosen.track}
          onClick={() => add({ kind: 'song', track: chosen.track, ...untitled(chosen.title) })}
        >
          Add
        </button>
      </div>
      <AddWords saver={saver}>
        <button type="button" onClick={() => add(SILENCE)}>
          Add a silence
        </button>
      </AddWords>
    </>
  );
}

/** A passage of the Bible can only be a reading, and a song's words are kept with its track. */
function kindsFor({ reference, text }: DraftItem): [string, string][] {
  return Object.entries(ITEM_KINDS).filter(([kind]) => (reference ? kind === 'scripture' : !text || kind !== 'song'));
}

function KindOrLength({ item, saver }: { item: DraftItem; saver: ServiceSaver }): VNode {
  const onChange = (changes: Partial<ItemFields>): void => saver.changeItem(item.key, changes);
  if (item.kind === 'silence') {
    return (
      <CommitInput
        label="Seconds"
        range={[1, 3600]}
        value={item.seconds ?? 0}
        kept={[saver.edits.typing[item.key], (typed) => saver.type(item.key, typed)]}
        onCommit={(text) => onChange({ seconds: Number(text) })}
      />
    );
  }
  return (
    <Select label="Kind" value={item.kind} onChoose={(kind) => onChange({ kind: kind as DraftItem['kind'] })}>
      {kindsFor(item).map(([kind, label]) => (
        <option key={kind} value={kind}>
          {label}
        </option>
      ))}
    </Select>
  );
}

function ItemOptions({ item, saver }: { item: DraftItem; saver: ServiceSaver }): VNode {
  const onChange = (changes: Partial<ItemFields>): void => saver.changeItem(item.key, changes);
  return (
    <div class="item-more">
      {isTitleAlone(item) ? (
        <span class="help">Led live</span>
      ) : (
        <Toggle label="Led live" on={item.live === true} onToggle={(on) => onChange({ live: on || undefined })} />
      )}
      <ItemWordsEditor item={item} saver={saver} />
      <ItemDetails item={item} onChange={onChange} />
    </div>
  );
}

/** The order of service. An item is moved by dragging, or by its buttons, which serve a keyboard and a thumb alike. */
export function Items({ saver }: { saver: ServiceSaver }): VNode {
  const { offerUndo } = useStudio();
  const { items } = saver.edits.draft;
  const list = useRef<HTMLOListElement>(null);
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
    pressed.current = document.activeElement;
    changeItems(saver, (now) => insertedAt(now, to, item));
    setSaid(`${item.title} is now number ${to + 1} of ${items.length}.`);
  }

  function remove(item: DraftItem, index: number): void {
    // The button goes with its item, and the keyboard would lose its place.
    pressed.current = list.current;
    changeItems(saver, (now) => now.filter(({ key }) => key !== item.key));
    offerUndo(`Removed “${item.title}”.`, () => changeItems(saver, (now) => insertedAt(now, index, item)));
  }

  const row = (item: DraftItem, index: number): VNode => (
    <li
      key={item.key}
      class={dragged === index ? 'item dragged' : 'item'}
      onDragOver={(event) => event.preventDefault()}
      onDragEnd={() => setDragged(undefined)}
      onDrop={(event) => {
        event.preventDefault();
        move(dragged ?? index, index);
        setDragged(undefined);
      }}
    >
      {/* Only the title drags, because text inside something that does cannot be selected with the mouse. */}
      <strong
        dir="auto"
        draggable
        onDragStart={({ dataTransfer }) => {
          dataTransfer?.setData('text/plain', item.title);
          setDragged(index);
        }}
      >
        {item.title}
      </strong>
      <div class="row tight">
        <KindOrLength item={item} saver={saver} />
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
        <button type="button" aria-label={`Remove ${item.title}`} onClick={() => remove(item, index)}>
          ×
        </button>
      </div>
      <ItemOptions item={item} saver={saver} />
    </li>
  );

  return (
    <>
      <ol class="items" ref={list} tabIndex={-1} aria-label="Items">
        {items.map(row)}
      </ol>
      <p class="unseen" role="status">
        {said}
      </p>
      <AddItem saver={saver} />
    </>
  );
}
