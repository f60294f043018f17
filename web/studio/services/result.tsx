import type { VNode } from 'preact';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { ServiceJson } from '../../../src/contract/answers/services.ts';
import { StaleError } from '../api.ts';
import { useStudio } from '../context.ts';
import { Card, Confirm, Copyable, Warnings } from '../controls.tsx';
import { DuplicateButton } from '../details/duplicate.tsx';
import { PrintButton } from '../details/print.tsx';
import { DeleteButton } from '../editing/delete-button.tsx';
import { PreviewButton } from '../library/preview.tsx';
import { useListItem } from '../lists/fetching.ts';
import { screenLink } from '../place.ts';
import { PlayNow } from '../play-now.tsx';
import type { ServiceSaver } from './saver.ts';
import { ScheduledTimes } from './schedule.tsx';
import { ServiceTimeline } from './timeline.tsx';

const CHANGED_MEANWHILE = 'This service was changed elsewhere just now, so it was not deleted. Look it over first.';

/**
 * The path of a service's link. The link names the public address, which may not be the one at which this page was
 * opened.
 */
const ownPath = (url: string): string => url.slice(url.lastIndexOf('/s/') + 1);

function UnsharedTrack({ id }: { id: string }): VNode | null {
  const track = useListItem('tracks', id).value;
  if (!track || track.shared) return null;
  return (
    <li>
      <a href={screenLink('library', id)} dir="auto">
        {track.title}
      </a>{' '}
      is not shared. Share it on its own page, or take it out.
    </li>
  );
}

/** For a service that no room owns: the admin's, or one that a deleted room left, which stays private. */
function NotOpenToAll({ service: { items, background } }: { service: ServiceJson }): VNode {
  const tracks = new Set([...items.map(({ track }) => track), background === 'default' ? null : background]);
  return (
    <div class="uses">
      <p>Not every host can play this service. For that, it must be the admin’s own, and use only shared tracks.</p>
      <ul>{[...tracks].map((id) => id && <UnsharedTrack key={id} id={id} />)}</ul>
    </div>
  );
}

/** The service as the server has it, and what can be done with it. */
export function SavedServiceCard({ service, saver }: { service: ServiceJson; saver: ServiceSaver }): VNode {
  const { api, act, report, refresh, serviceSavers } = useStudio();
  const { id, state, progress, error, seconds, items } = service;
  const path = `api/services/${id}`;
  async function remove(unschedule: boolean): Promise<void> {
    try {
      await api.callVersioned('DELETE', unschedule ? `${path}?unschedule=true` : path, undefined, saver.edits.version);
      serviceSavers.forget(saver);
      location.hash = screenLink('services');
    } catch (failure) {
      report(failure instanceof StaleError ? CHANGED_MEANWHILE : failure);
    }
    await refresh();
  }
  const isBehind = !['saved', 'saving', 'typing'].includes(saver.state);
  return (
    <Card title={`${clockFace(seconds)} in all`}>
      {isBehind && <p class="help">This is the service as it was last saved, without your latest changes.</p>}
      <Warnings of={[error ?? undefined]} />
      <ServiceTimeline service={service} />
      <PreviewButton
        key={JSON.stringify([items, saver.edits.base.settings, service.hlsUrl])}
        path={ownPath(service.hlsUrl)}
      />
      <div class="row">
        <PlayNow choice={{ service: id }} />
      </div>
      <div class="row">
        <PrintButton saver={saver} />
        <DuplicateButton content={saver.edits.draft} />
        <a class="button" href={api.url(ownPath(service.mp3Url))} download>
          Download
        </a>
        {service.editable && (
          <DeleteButton
            path={path}
            question="The service cannot be brought back, and its links stop working. Its tracks stay in the library."
            onDelete={remove}
          >
            <ScheduledTimes service={id} />
          </DeleteButton>
        )}
      </div>
      {state === 'compiling' && <progress aria-label="Prepared" value={progress} />}
      {service.room === null && !service.shared && <NotOpenToAll service={service} />}
      <details class="card">
        <summary>Share this service</summary>
        <fieldset>
          <Copyable label="Link to the MP3" text={service.mp3Url} help="Anyone with this link can download it." />
          {service.editable && (
            <Confirm
              label="Replace the link"
              question="The old link stops working at once."
              onConfirm={() => act('POST', `${path}/link`).then(() => saver.sync())}
            />
          )}
        </fieldset>
      </details>
    </Card>
  );
}
