import type { VNode } from 'preact';
import { useStudio } from '../context.ts';
import { Confirm } from '../controls.tsx';
import { screenLink } from '../place.ts';
import { needsSaving } from './edits.ts';
import type { ServiceSaver } from './saver.ts';

const SAVED = { ready: 'Saved and ready', compiling: 'Saved. Preparing the sound…', failed: 'Saved, but not playable' };

function statusOf({ state, saved, trouble, id }: ServiceSaver): string {
  return {
    saved: saved ? SAVED[saved.state] : '',
    saving: 'Saving…',
    typing: 'What you typed is not saved yet',
    empty: id
      ? 'Not saved: a service needs at least one item. Until you add one, it stays as it was last saved.'
      : 'Not saved yet. A service is saved once it has something in it.',
    clash: 'Not saved yet. Choose which to keep, above.',
    unreachable: 'Not saved yet: Evensong cannot be reached. Your changes are kept in this tab, and it keeps trying.',
    refused: `Not saved. ${trouble?.message}`,
    gone: 'Not saved: this service has been deleted, or is no longer open to you. Your changes are still here.',
  }[state];
}

/** Whether the server has what the editor shows and, if not, why, and what can be done. */
export function SaveStatus({ saver }: { saver: ServiceSaver }): VNode {
  const { serviceSavers } = useStudio();
  const { state, saved, id } = saver;
  const isStuck = state === 'refused' || state === 'gone' || (state === 'empty' && id !== undefined);
  const tone = isStuck || state === 'unreachable' || state === 'clash' ? 'warning' : 'help';
  const discard = (): void => {
    if (state === 'gone') {
      serviceSavers.forget(saver);
      location.hash = screenLink('services');
    } else saver.discard();
  };
  return (
    <>
      <p class={state === 'saved' && saved?.state === 'ready' ? 'good' : tone} role="status">
        {statusOf(saver)}
      </p>
      <div class="row">
        {state === 'refused' && (
          <button type="button" onClick={() => saver.retry()}>
            Try again
          </button>
        )}
        {state === 'gone' && (
          <button type="button" class="primary" onClick={() => saver.saveAsNew()}>
            Save as a new service
          </button>
        )}
        {(isStuck || (state === 'empty' && needsSaving(saver.edits))) && (
          <Confirm label="Discard my changes" question="What is not saved will be lost." onConfirm={discard} />
        )}
      </div>
    </>
  );
}
