import type { VNode } from 'preact';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { ServiceJson } from '../../../src/contract/answers/services.ts';
import { useStudio } from '../context.ts';
import { Card } from '../controls.tsx';
import { PagedList } from '../lists/paged-list.tsx';
import { screenLink } from '../place.ts';
import { NEW_SERVICE } from './savers.ts';
import { ScheduleCard } from './schedule.tsx';

function serviceRow({ id, title, seconds, state }: ServiceJson): VNode {
  return (
    <>
      <a href={screenLink('services', id)} dir="auto">
        {title}
      </a>
      {state === 'failed' ? (
        <span class="warning">Needs attention</span>
      ) : (
        <span class="help">{clockFace(seconds)}</span>
      )}
    </>
  );
}

export function ServicesScreen(): VNode {
  const unsaved = useStudio()
    .serviceSavers.unsaved()
    .filter(({ saver }) => saver.state !== 'saving');
  return (
    <div class="columns">
      <Card title="Services">
        <p class="help">Songs, readings, prayers and silences, played one after another as a whole.</p>
        <a class="button primary" href={screenLink('services', NEW_SERVICE)}>
          New service
        </a>
        {unsaved.map(({ name, saver }) => (
          <p key={name} class="offer">
            <a href={screenLink('services', name)}>
              “{saver.edits.draft.settings.title}” has changes that are not saved
            </a>
          </p>
        ))}
        <PagedList list="services" row={serviceRow} />
      </Card>
      <ScheduleCard />
    </div>
  );
}
