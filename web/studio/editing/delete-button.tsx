import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ItemUseJson } from '../../../src/contract/answers/items.ts';
import { useStudio } from '../context.ts';
import { useResource } from '../hooks.ts';

interface DeleteButtonProps {
  /** Of a track or a service, in the API. */
  path: string;
  /** What deleting it always means. */
  question: string;
  /** More about what goes with it. */
  children?: ComponentChildren;
  /** `takesOthers` is whether the host was told that something else goes with it. */
  onDelete(takesOthers: boolean): void;
}

function Uses({ heading, uses }: { heading: string; uses: readonly ItemUseJson[] }): VNode | null {
  if (uses.length === 0) return null;
  return (
    <>
      <p>{heading}</p>
      <ul>
        {uses.map(({ description }, index) => (
          <li key={index}>{description}</li>
        ))}
      </ul>
    </>
  );
}

function Question({ path, question, children, onDelete }: DeleteButtonProps): VNode {
  const { value: uses, fault } = useResource<ItemUseJson[]>(useStudio().api, `${path}/uses`, 5);
  const obstacles = uses?.filter(({ goesWithIt }) => !goesWithIt) ?? [];
  const mayDelete = uses !== undefined && obstacles.length === 0;
  return (
    <>
      {mayDelete && (
        <button type="button" class="danger solid" onClick={() => onDelete(uses.length > 0)}>
          Yes, delete
        </button>
      )}
      <div role="alert" class="uses">
        {!uses && <p>{fault ?? 'Checking where it is used…'}</p>}
        <Uses heading="It cannot be deleted while it is in use. First take it out of:" uses={obstacles} />
        {mayDelete && <Uses heading="It will also be taken out of:" uses={uses} />}
        {mayDelete && children}
        {mayDelete && <p>{question}</p>}
      </div>
    </>
  );
}

/** Asks before deleting, and says what else would go, or what stands in the way. */
export function DeleteButton(props: DeleteButtonProps): VNode {
  const [asking, setAsking] = useState(false);
  const confirm = (takesOthers: boolean): void => {
    setAsking(false);
    props.onDelete(takesOthers);
  };
  return (
    <div class="confirm">
      <button type="button" class={asking ? '' : 'danger'} aria-expanded={asking} onClick={() => setAsking(!asking)}>
        {asking ? 'Cancel' : 'Delete'}
      </button>
      {asking && <Question {...props} onDelete={confirm} />}
    </div>
  );
}
