import type { VNode } from 'preact';
import type { AttendanceJson } from '../../../src/contract/attendance.ts';
import { useStudio } from '../context.ts';
import { FoldedCard } from '../folds.tsx';
import { useResource } from '../hooks.ts';
import { weeksOf } from './weeks.ts';
import './attendance.css';

const WEEKS_SHOWN = 12;
const SERVICES_SHOWN = 10;
const REFRESH_SECONDS = 15;

const dayOf = (date: Date): string => date.toLocaleDateString('en', { day: 'numeric', month: 'short' });
const timeOf = (date: Date): string => date.toLocaleTimeString('en', { hour: 'numeric', minute: '2-digit' });

/** A list with a bar in each line, so that it reads aloud, and grows with the text, as any list does. */
function WeeksChart({ services }: { services: readonly AttendanceJson[] }): VNode | null {
  const recent = weeksOf(services, new Date(), WEEKS_SHOWN);
  const most = Math.max(...recent.map(({ people }) => people));
  if (most === 0) return null;
  const weeks = recent.slice(recent.findIndex(({ people }) => people > 0));
  return (
    <figure class="attendance-chart">
      <figcaption>The fullest service of each week, from Sunday</figcaption>
      <ol>
        {weeks.map(({ start, people }) => (
          <li key={+start}>
            <span>{dayOf(start)}</span>{' '}
            <span>
              <span class="attendance-bar" style={{ width: `${(100 * people) / most}%` }} />
            </span>{' '}
            <span>{people}</span>
          </li>
        ))}
      </ol>
    </figure>
  );
}

function LatestServices({ services }: { services: readonly AttendanceJson[] }): VNode {
  return (
    <ul class="attendance-services" aria-label="The latest services">
      {services.slice(0, SERVICES_SHOWN).map(({ title, startedAt, mostAtOnce, devices, people }) => (
        <li key={startedAt}>
          <strong>
            {dayOf(new Date(startedAt))}, {timeOf(new Date(startedAt))}
          </strong>{' '}
          <bdi>{title || 'Live broadcast'}</bdi>
          <p class="help">
            People: {people} · Devices: {devices} · Most at once: {mostAtOnce}
          </p>
        </li>
      ))}
    </ul>
  );
}

function Figures(): VNode {
  const { api, roomPath } = useStudio();
  const { value: services, fault } = useResource<AttendanceJson[]>(api, `${roomPath}/attendance`, REFRESH_SECONDS);
  if (!services) return <p class="help">{fault ?? 'Counting…'}</p>;
  if (services.length === 0) return <p class="help">A service appears here once someone has listened to it.</p>;
  const query = new URLSearchParams({ timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone });
  return (
    <>
      <WeeksChart services={services} />
      <LatestServices services={services} />
      <p class="help">
        A device counts after five minutes, as one person unless its listener says more. Radios and apps such as VLC
        count only in “Most at once”, and the chart shows that figure where it is the larger.
      </p>
      <div class="row">
        <a class="button" href={api.url(`${roomPath}/attendance.csv?${query}`)} download>
          Download the attendance
        </a>
      </div>
    </>
  );
}

export function AttendanceCard(): VNode {
  return (
    <FoldedCard title="Attendance">
      <Figures />
    </FoldedCard>
  );
}
