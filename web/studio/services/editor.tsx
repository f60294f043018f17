import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { useStudio } from '../context.ts';
import { Card, CommitInput, Warnings } from '../controls.tsx';
import { ServiceSettings } from '../details/service-settings.tsx';
import { BackgroundSelect } from '../lists/selects.tsx';
import { screenLink } from '../place.ts';
import { Clashes } from './clashes.tsx';
import type { ServiceContent } from './content.ts';
import { Items } from './items.tsx';
import { SavedServiceCard } from './result.tsx';
import { SaveStatus } from './save-status.tsx';
import type { ServiceSaver } from './saver.ts';

const PROGRESS_MS = 1000;

/** Fetches the service when the services have changed, and for its progress while it compiles. */
function useKeptUpToDate(saver: ServiceSaver): void {
  const { revisions } = useStudio();
  const isCompiling = saver.saved?.state === 'compiling' && saver.state !== 'gone';
  // Sharing a track can open a service to every host, so a change of the tracks counts too.
  useEffect(() => void saver.sync(), [revisions.services, revisions.tracks]);
  useEffect(() => {
    const timer = isCompiling ? setInterval(() => saver.sync(), PROGRESS_MS) : undefined;
    return () => clearInterval(timer);
  }, [isCompiling]);
}

/** `id` is a service's, or `NEW_SERVICE`. */
export function ServiceEditor({ id }: { id: string }): VNode {
  const { serviceSavers } = useStudio();
  const [saver] = useState(() => serviceSavers.open(id));
  useKeptUpToDate(saver);
  // Once a new service has an id, the address names it, so that a reload finds it. This fires no `hashchange`, and so
  // the editor stays as it is, with the focus where it was.
  useLayoutEffect(() => {
    if (saver.id && location.hash === screenLink('services', id))
      history.replaceState(null, '', screenLink('services', saver.id));
  }, [saver.id]);

  const { saved, state, hasUnsavedWork, edits } = saver;
  if (state === 'gone' && !hasUnsavedWork) {
    return <a href={screenLink('services')}>This service is not here. Back to the services</a>;
  }
  if (saver.id && !saved && !hasUnsavedWork) return <Warnings of={[saver.trouble?.message]} />;

  const editable = saved?.editable ?? true;
  const set = (changes: Partial<ServiceContent['settings']>): void =>
    saver.change((draft) => ({ ...draft, settings: { ...draft.settings, ...changes } }));
  return (
    <div class="columns">
      <Card title="Order of service">
        {!editable && <p class="help">Only the admin can change this service. Duplicate it to make your own.</p>}
        <Clashes saver={saver} />
        <fieldset disabled={!editable}>
          <CommitInput
            label="Title"
            value={edits.draft.settings.title}
            kept={[edits.typing.title, (typed) => saver.type('title', typed)]}
            onCommit={(title) => set({ title })}
          />
          <Items saver={saver} />
          <BackgroundSelect value={edits.draft.settings.background} onChoose={(background) => set({ background })} />
          <p class="help">The background plays softly under readings and prayers.</p>
          {saved && <ServiceSettings settings={edits.draft.settings} onChange={set} />}
        </fieldset>
        <SaveStatus saver={saver} />
      </Card>
      {saved && state !== 'gone' && <SavedServiceCard service={saved} saver={saver} />}
    </div>
  );
}
