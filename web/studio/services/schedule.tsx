import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { AppointmentJson } from '../../../src/contract/rooms.ts';
import { dayAndTime } from '../../shared/format.ts';
import { type ChoiceFields, ChoiceSelect, useTitleOf } from '../choices.tsx';
import { useStudio } from '../context.ts';
import { Card, Field, Form, Toggle } from '../controls.tsx';
import { useResource } from '../hooks.ts';

const DAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];

/** `local` is a date and time on this device's clock. */
function whenOf(local: string, weekly: boolean): object {
  const date = new Date(local);
  if (!weekly) return { at: date.toISOString() };
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  return { weekly: { day: DAYS[date.getDay()], time: local.slice(11, 16), timeZone } };
}

export function ScheduleCard(): VNode {
  const { api, roomPath, act } = useStudio();
  const path = `${roomPath}/schedule`;
  const { value: appointments = [], reload } = useResource<AppointmentJson[]>(api, path, 30);
  const titleOf = useTitleOf();
  const [choice, setChoice] = useState<ChoiceFields>();
  const [weekly, setWeekly] = useState(false);
  const add = async (fields: FormData): Promise<void> => {
    await act('POST', path, { ...choice, ...whenOf(String(fields.get('when')), weekly) });
    await reload();
  };
  return (
    <Card title="Schedule">
      <p class="help">A scheduled session starts by itself, with the studio closed.</p>
      <ul class="list">
        {appointments.map((appointment) => (
          <li key={appointment.id}>
            <p>
              <strong dir="auto">{titleOf(appointment)}</strong>
              <br />
              {dayAndTime(Date.parse(appointment.at) / 1000)}
              {appointment.weekly && ', and every week'}
            </p>
            <button type="button" onClick={() => act('DELETE', `${path}/${appointment.id}`).then(reload)}>
              Remove<span class="unseen"> {titleOf(appointment)}</span>
            </button>
          </li>
        ))}
      </ul>
      <ChoiceSelect label="What to play" choice={choice} onChoose={setChoice} />
      <Toggle label="Every week on this day, from now on" on={weekly} onToggle={setWeekly} />
      <Form onSubmit={add}>
        <Field label="When">{(id) => <input id={id} name="when" type="datetime-local" required />}</Field>
        <button type="submit" disabled={!choice}>
          Add to the schedule
        </button>
      </Form>
    </Card>
  );
}
