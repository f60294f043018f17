import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TrackJson } from '../../../src/contract/answers/library.ts';
import type { CopyJson, StorageJson } from '../../../src/contract/answers/mirror.ts';
import { useStudio } from '../context.ts';
import { Confirm, Copyable, Warnings } from '../controls.tsx';
import { useResource } from '../hooks.ts';
import { type Playable, PlayableSelect } from '../lists/selects.tsx';

type Change = (method: 'PUT' | 'DELETE', choice: Playable) => Promise<void>;

const STATES = { uploading: 'Copying…', ready: 'Copied', retrying: 'Held up. Evensong keeps trying.' };

const pathOfOriginal = ({ service, track }: Playable): string =>
  service ? `api/services/${service}` : `api/tracks/${track}`;

function Copy({ copy, change }: { copy: CopyJson; change: Change }): VNode {
  const { api } = useStudio();
  const { state, progress, error, url } = copy;
  const original = useResource<Pick<TrackJson, 'title' | 'editable'>>(api, pathOfOriginal(copy)).value;
  return (
    <li>
      <fieldset>
        <strong dir="auto">{original?.title ?? (copy.service ? 'A service' : 'A track')}</strong>
        <p class={state === 'ready' ? 'good' : 'help'} role="status">
          {STATES[state]}
        </p>
        {state === 'uploading' && <progress aria-label="Copied so far" value={progress} />}
        {error && <Warnings of={[error]} />}
        <Copyable
          label="Link to the copy"
          text={url}
          help={state === 'ready' ? undefined : 'Until the copy is whole, this plays the one before it, or nothing.'}
        />
        {original?.editable && (
          <Confirm
            label="Remove the copy"
            question="Its link stops working for good. The library keeps the original."
            onConfirm={() => change('DELETE', copy)}
          />
        )}
      </fieldset>
    </li>
  );
}

/** Shown only on a server that has a bucket. */
export function StorageCard(): VNode | null {
  const { api, act } = useStudio();
  const [isOpen, setOpen] = useState(false);
  const [choice, setChoice] = useState<Playable>();
  const { value: storage, reload } = useResource<StorageJson>(api, 'api/storage', isOpen ? 2 : undefined);
  if (!storage?.enabled) return null;
  const change: Change = (method, chosen) => {
    setChoice(undefined);
    return act(method, `${pathOfOriginal(chosen)}/copy`).then(reload);
  };
  return (
    <details class="card" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>Copies in online storage</summary>
      <p class="help">
        A copy plays in a website’s player, for any number of people, even while this server is off. Anyone with its
        link can listen, with no passphrase. It follows the changes that you make to a service.
      </p>
      <div class="row">
        <PlayableSelect label="What to copy" choice={choice} onChoose={setChoice} />
        <button type="button" disabled={!choice} onClick={() => choice && change('PUT', choice)}>
          Copy it there
        </button>
      </div>
      {storage.removing > 0 && <p class="help">Removed copies that are still being deleted: {storage.removing}</p>}
      <ul class="list">
        {isOpen && storage.copies.map((copy) => <Copy key={copy.url} copy={copy} change={change} />)}
      </ul>
    </details>
  );
}
