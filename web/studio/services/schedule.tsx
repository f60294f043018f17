import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { AppointmentJson } from '../../../src/contract/answers/rooms.ts';
import { dayAndTime } from '../../shared/format.ts';
import { useStudio } from '../context.ts';
import { Card, Field, Toggle } from '../controls.tsx';
import { useResource } from '../hooks.ts';
import { type Playable, PlayableSelect } from '../lists/selects.tsx';
import { sharerOfSlot } from './shared-slots.ts';

const DAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];

/** `local` is a date and time on this device's clock. */
function whenOf(local: string, weekly: boolean): object {
  const date = new Date(local);
  if (!weekly) return { at: date.toISOString() };
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  return { weekly: { day: DAYS[date.getDay()], time: local.slice(11, 16), timeZone, from: local.slice(0, 10) } };
}

/** Such as 2027-03-28. */
function dateIn(timeZone: string, instant: string): string {
  const format = new Intl.DateTimeFormat('en', { timeZone, year: 'numeric', month: '2-digit', day: '2-digit' });
  const parts = format.formatToParts(new Date(instant));
  return ['year', 'month', 'day'].map((name) => parts.find(({ type }) => type === name)?.value).join('-');
}

/** The request that puts an entry back as it was. */
function requestFor({ service, track, position, live, title, minutes, at, weekly }: AppointmentJson): object {
  const when = weekly ? { weekly: { ...weekly, from: dateIn(weekly.timeZone, at) } } : { at };
  return live ? { live, title, minutes, ...when } : { service, track, position, ...when };
}

interface Broadcast {
  title: string;
  minutes: string;
}

function BroadcastFields({ value, onChange }: { value: Broadcast; onChange(value: Broadcast): void }): VNode {
  return (
    <>
      <Field label="Name of the broadcast">
        {(id) => (
          <input
            id={id}
            dir="auto"
            required
            value={value.title}
            onInput={({ currentTarget }) => onChange({ ...value, title: currentTarget.value })}
          />
        )}
      </Field>
      <Field label="Length in minutes">
        {(id) => (
          <input
            id={id}
            type="number"
            required
            min={1}
            max={720}
            value={value.minutes}
            onInput={({ currentTarget }) => onChange({ ...value, minutes: currentTarget.value })}
          />
        )}
      </Field>
    </>
  );
}

function NewAppointment({ onAdd }: { onAdd(request: object): Promise<boolean> }): VNode {
  const [choice, setChoice] = useState<Playable>();
  const [live, setLive] = useState(false);
  const [broadcast, setBroadcast] = useState<Broadcast>({ title: '', minutes: '60' });
  const [weekly, setWeekly] = useState(false);
  const [when, setWhen] = useState('');
  const isAdding = useRef(false);
  async function add(event: Event): Promise<void> {
    event.preventDefault();
    if (isAdding.current || !when) return;
    isAdding.current = true;
    const what = live ? { live, title: broadcast.title, minutes: Number(broadcast.minutes) } : choice;
    if (await onAdd({ ...what, ...whenOf(when, weekly) })) setWhen('');
    isAdding.current = false;
  }
  return (
    <>
      <Toggle label="Announce a live broadcast" on={live} onToggle={setLive} />
      {!live && <PlayableSelect label="What to play" choice={choice} onChoose={setChoice} />}
      <Toggle label="Every week, starting on this date" on={weekly} onToggle={setWeekly} />
      <form class="row" onSubmit={add}>
        {live && <BroadcastFields value={broadcast} onChange={setBroadcast} />}
        <Field label="When">
          {(id) => (
            <input
              id={id}
              type="datetime-local"
              required
              value={when}
              onInput={({ currentTarget }) => setWhen(currentTarget.value)}
            />
          )}
        </Field>
        <button type="submit" disabled={!live && !choice}>
          Add to the schedule
        </button>
      </form>
    </>
  );
}

const scheduledTimeInWords = ({ at, weekly }: AppointmentJson): string =>
  `${dayAndTime(Date.parse(at) / 1000)}${weekly ? ', and every week' : ''}`;

/** When this room is to play a service. */
export function ScheduledTimes({ service }: { service: string }): VNode | null {
  const { api, roomPath } = useStudio();
  const { value = [] } = useResource<AppointmentJson[]>(api, `${roomPath}/schedule`, 5);
  const entries = value.filter((entry) => entry.service === service);
  if (entries.length === 0) return null;
  return (
    <>
      <p>In this room, it will no longer play on:</p>
      <ul>
        {entries.map((entry) => (
          <li key={entry.id}>{scheduledTimeInWords(entry)}</li>
        ))}
      </ul>
    </>
  );
}

function SharedSlot({ sharer }: { sharer: AppointmentJson | undefined }): VNode | null {
  if (!sharer) return null;
  return (
    <span class="warning">
      <br />“{sharer.title}” is set for the same time, and only one can play. Remove one of them.
    </span>
  );
}

export function ScheduleCard(): VNode {
  const { api, roomPath, act, offerUndo } = useStudio();
  const path = `${roomPath}/schedule`;
  const { value: appointments = [], reload } = useResource<AppointmentJson[]>(api, `${path}?announced=true`, 30);
  async function add(request: object): Promise<boolean> {
    const done = await act('POST', path, request);
    await reload();
    return done !== undefined;
  }
  async function remove(appointment: AppointmentJson): Promise<void> {
    if (await act('DELETE', `${path}/${appointment.id}`)) {
      offerUndo(`Removed “${appointment.title}” from the schedule.`, () => add(requestFor(appointment)));
    }
    await reload();
  }
  return (
    <Card title="Schedule">
      <p class="help">
        A scheduled session starts by itself, with the studio closed. A live broadcast is only announced: you start it
        yourself. Listeners see what is next, and can add it to their calendars.
      </p>
      <ul class="list">
        {appointments.map((appointment) => (
          <li key={appointment.id}>
            <p>
              <strong dir="auto">{appointment.title}</strong>
              <br />
              {appointment.live && 'Live: '}
              {scheduledTimeInWords(appointment)}
              <SharedSlot sharer={sharerOfSlot(appointment, appointments)} />
            </p>
            <button type="button" onClick={() => remove(appointment)}>
              Remove<span class="unseen"> {appointment.title}</span>
            </button>
          </li>
        ))}
      </ul>
      <NewAppointment onAdd={add} />
    </Card>
  );
}
