import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../../../src/base/errors.ts';
import type { BibleJson } from '../../../src/contract/answers/bibles.ts';
import { useStudio } from '../context.ts';
import { Field, FileButton, Select, Warnings } from '../controls.tsx';
import { Fold } from '../folds.tsx';
import { useLeaveWarning, useResource } from '../hooks.ts';

export const BUILT_IN_BIBLE = 'kjv';

export interface ChosenBibles {
  bible: string;
  secondBible?: string;
}

function ImportBible({ onImported }: { onImported(bible: BibleJson): Promise<void> }): VNode {
  const { api } = useStudio();
  const [share, setShare] = useState<number>();
  const [fault, setFault] = useState<string>();
  const [name, setName] = useState('');
  useLeaveWarning(share !== undefined);
  async function send([file]: File[]): Promise<void> {
    if (!file) return;
    setFault(undefined);
    setShare(0);
    try {
      const query = name.trim() && `?${new URLSearchParams({ name })}`;
      await onImported(await api.upload<BibleJson>(`api/bibles${query}`, file, setShare));
      setName('');
    } catch (error) {
      setFault(`${file.name} was not added. ${messageOf(error)}`);
    }
    setShare(undefined);
  }
  return (
    <div class="field">
      <Field label="Name for an imported Bible (optional)" help="Type it before you choose the file.">
        {(id) => (
          <input
            id={id}
            dir="auto"
            autocomplete="off"
            disabled={share !== undefined}
            value={name}
            onInput={({ currentTarget }) => setName(currentTarget.value)}
            // Enter would submit the reference form that this stands in.
            onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
          />
        )}
      </Field>
      <div class="row">{share === undefined && <FileButton label="Import a Bible" onFiles={send} />}</div>
      <p class="help" role="status">
        {share === undefined && 'An OSIS, USFX, Zefania or USFM file, zipped or not, that you have the right to show.'}
        {share !== undefined && (share < 1 ? `Sending it: ${Math.round(share * 100)}%` : 'Reading its verses…')}
      </p>
      <Warnings of={[fault]} />
    </div>
  );
}

/** Folded, under the name of the Bible in use. */
export function BibleChoice({ chosen, onChoose }: { chosen: ChosenBibles; onChoose(to: ChosenBibles): void }): VNode {
  const { api } = useStudio();
  const { value: bibles, fault, reload } = useResource<BibleJson[]>(api, 'api/bibles');
  const { bible, secondBible } = chosen;
  const nameOf = (id: string): string => bibles?.find((each) => each.id === id)?.name ?? (bibles ? 'Removed' : '…');
  const options = (current: string | undefined, except?: string): VNode[] =>
    [...new Set([...(bibles ?? []).map(({ id }) => id), current])].flatMap((id) =>
      id && id !== except ? (
        <option key={id} value={id}>
          {nameOf(id)}
        </option>
      ) : (
        []
      ),
    );
  const chooseFirst = (id: string): void =>
    onChoose({ bible: id, secondBible: id === secondBible ? undefined : secondBible });
  return (
    <Fold label={`Bible: ${nameOf(bible)}${secondBible ? `, with ${nameOf(secondBible)}` : ''}`}>
      <Warnings of={[fault]} />
      <Select label="Bible" value={bible} onChoose={chooseFirst}>
        {options(bible)}
      </Select>
      <Select
        label="A second Bible beneath it"
        value={secondBible ?? ''}
        onChoose={(id) => onChoose({ bible, secondBible: id || undefined })}
      >
        <option value="">None</option>
        {options(secondBible, bible)}
      </Select>
      <ImportBible onImported={({ id }) => reload().then(() => chooseFirst(id))} />
    </Fold>
  );
}
