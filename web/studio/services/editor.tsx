import type { VNode } from 'preact';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { ServiceJson } from '../../../src/contract/services.ts';
import { BackgroundSelect } from '../choices.tsx';
import { useStudio } from '../context.ts';
import { Card, CommitInput, Confirm, Copyable, Warnings } from '../controls.tsx';
import { PreviewButton } from '../library/preview.tsx';
import { link } from '../place.ts';
import { PlayNow } from '../play-now.tsx';
import { NEW, useDraft } from './draft.ts';
import { Items } from './items.tsx';
import { ServiceTimeline } from './timeline.tsx';

/**
 * The path of a service's link. The link names the public address, which may not be the one at which this page was
 * opened.
 */
const ownPath = (url: string): string => url.slice(url.lastIndexOf('/s/') + 1);

function Result({ service, isSaved }: { service: ServiceJson; isSaved: boolean }): VNode {
  const { api, act } = useStudio();
  const { id, state, progress, error, seconds, items, background } = service;
  const remove = async (): Promise<void> => {
    if (await act('DELETE', `api/services/${id}`)) location.hash = link('services');
  };
  const status = {
    ready: 'Saved and ready',
    compiling: 'Saved. Preparing the sound…',
    failed: 'Saved, but not playable',
  }[state];
  return (
    <Card title={`${clockFace(seconds)} in all`}>
      <p class={isSaved && state === 'ready' ? 'good' : 'help'} role="status">
        {isSaved ? status : 'The latest change is not saved yet'}
      </p>
      {state === 'compiling' && <progress aria-label="Prepared" value={progress} />}
      <Warnings of={[error ?? undefined]} />
      <ServiceTimeline service={service} />
      <PreviewButton key={JSON.stringify([items, background, service.hlsUrl])} path={ownPath(service.hlsUrl)} />
      <div class="row">
        <PlayNow choice={{ service: id }} />
        <a class="button" href={api.url(ownPath(service.mp3Url))} download>
          Download
        </a>
        {service.editable && <Confirm label="Delete" question="Its tracks stay in the library." onConfirm={remove} />}
      </div>
      <details class="card">
        <summary>Share this service</summary>
        <fieldset>
          <Copyable label="Link to the MP3" text={service.mp3Url} help="Anyone with this link can download it." />
          {service.editable && (
            <Confirm
              label="Replace the link"
              question="The old link stops working at once."
              onConfirm={() => act('POST', `api/services/${id}/link`)}
            />
          )}
        </fieldset>
      </details>
    </Card>
  );
}

function Editing({ service }: { service: ServiceJson | undefined }): VNode {
  const { draft, saved, isSaved, change } = useDraft(service);
  const editable = saved?.editable ?? true;
  return (
    <div class="columns">
      <Card title="Order of service">
        {!editable && <p class="help">Only the admin can change this service.</p>}
        <fieldset disabled={!editable}>
          <CommitInput label="Title" value={draft.title} onCommit={(title) => change({ title })} />
          <Items items={draft.items} onChange={(items) => change({ items })} />
          <BackgroundSelect value={draft.background} onChoose={(background) => change({ background })} />
          <p class="help">The background plays softly under readings and prayers.</p>
        </fieldset>
      </Card>
      {saved && <Result service={saved} isSaved={isSaved} />}
    </div>
  );
}

export function Editor({ id }: { id: string }): VNode {
  const { services } = useStudio();
  const service = services.find((each) => each.id === id);
  if (!service && id !== NEW) return <a href={link('services')}>This service is not here. Back to the services</a>;
  return <Editing key={id} service={service} />;
}
