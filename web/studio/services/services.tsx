import type { VNode } from 'preact';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import { useStudio } from '../context.ts';
import { Card } from '../controls.tsx';
import { link } from '../place.ts';
import { NEW } from './draft.ts';
import { ScheduleCard } from './schedule.tsx';

export function ServicesScreen(): VNode {
  const { services } = useStudio();
  return (
    <div class="columns">
      <Card title="Services">
        <p class="help">Songs, readings, prayers and silences, played one after another as a whole.</p>
        <a class="button primary" href={link('services', NEW)}>
          New service
        </a>
        <ul class="list">
          {services.map(({ id, title, seconds, state }) => (
            <li key={id}>
              <a href={link('services', id)} dir="auto">
                {title}
              </a>
              {state === 'failed' ? (
                <span class="warning">Needs attention</span>
              ) : (
                <span class="help">{clockFace(seconds)}</span>
              )}
            </li>
          ))}
        </ul>
      </Card>
      <ScheduleCard />
    </div>
  );
}
