import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { DiskJson } from '../../../src/contract/answers/disk.ts';
import { useStudio } from '../context.ts';
import { Card, Select, Toggle } from '../controls.tsx';
import { describeBytes } from './disk.tsx';
import { Question } from './questions.tsx';

const KEEP_DAYS: readonly number[] = [7, 30, 90, 365, 730];
const YEARS: Readonly<Record<number, string>> = { 365: '1 year', 730: '2 years' };

const periodOf = (days: number): string => YEARS[days] ?? (days === 1 ? '1 day' : `${days} days`);

function TimeShiftSwitch(): VNode {
  const { room, roomPath, act } = useStudio();
  const [isAsking, setAsking] = useState(false);
  const set = (timeShift: boolean): unknown => act('PATCH', roomPath, { timeShift });
  const toggle = (on: boolean): void => {
    const mustAsk = !on && room.state === 'broadcast';
    setAsking(mustAsk);
    if (!mustAsk) set(on);
  };
  return (
    <>
      <div class="field">
        <Toggle label="Let latecomers go back" on={room.timeShift && !isAsking} onToggle={toggle} />
        <p class={room.timeShift && !room.recording ? 'help warning' : 'help'} role="status">
          {!room.timeShift
            ? 'Everyone hears only what is on now.'
            : room.recording
              ? 'A listener can hear any part of the broadcast again, from its beginning.'
              : 'Recording is off, but latecomers can still go back through the whole broadcast. To stop that, turn this off too.'}
        </p>
      </div>
      {isAsking && (
        <Question
          text="No one will be able to go back to what has been broadcast so far, even if you turn this on again. Anyone who has gone back rejoins the group."
          yes="Yes, turn it off"
          onYes={() => set(false)}
          onClose={() => setAsking(false)}
        />
      )}
    </>
  );
}

function deletionQuestion(days: number, { count, bytes }: DiskJson['expiring']): string {
  const now =
    count === 0
      ? 'No recording would be deleted now.'
      : `${count === 1 ? '1 recording' : `${count} recordings`} (${describeBytes(bytes)}) will be deleted now, for good.`;
  return `${now} From now on, each is deleted when it is ${periodOf(days)} old.`;
}

function KeepRecordings(): VNode {
  const { api, room, roomPath, act, report } = useStudio();
  const kept = room.keepRecordingsDays;
  const [proposal, setProposal] = useState<{ days: number; expiring?: DiskJson['expiring'] }>();
  const turn = useRef(0);
  const set = (keepRecordingsDays: number | null): unknown => act('PATCH', roomPath, { keepRecordingsDays });
  async function choose(value: string): Promise<void> {
    const days = value ? Number(value) : null;
    // The arrow keys choose each option in passing, and an earlier count may be answered last.
    const mine = ++turn.current;
    setProposal(days === null || days === kept ? undefined : { days });
    if (days === kept) return;
    if (days === null) return void set(null);
    const disk = await api.call<DiskJson>('GET', `${roomPath}/disk?keepRecordingsDays=${days}`).catch(report);
    if (mine === turn.current) setProposal(disk ? { days, expiring: disk.expiring } : undefined);
  }
  // The room may have a period that was set through the API and is not in the list.
  const periods = [...new Set([...KEEP_DAYS, ...(kept === null ? [] : [kept])])].sort((a, b) => b - a);
  return (
    <>
      <div class="field">
        <Select label="Keep recordings" value={String(proposal?.days ?? kept ?? '')} onChoose={choose}>
          <option value="">For good</option>
          {periods.map((days) => (
            <option key={days} value={days}>
              For {periodOf(days)}
            </option>
          ))}
        </Select>
        <p class="help">
          {proposal && !proposal.expiring
            ? 'Counting the recordings…'
            : 'One that is published, shared or in use is always kept.'}
        </p>
      </div>
      {proposal?.expiring && (
        <Question
          text={deletionQuestion(proposal.days, proposal.expiring)}
          yes={`Yes, keep them for ${periodOf(proposal.days)}`}
          onYes={() => set(proposal.days)}
          onClose={() => setProposal(undefined)}
        />
      )}
    </>
  );
}

/** What is kept of a broadcast, and for how long. */
export function RecordingSettings(): VNode {
  const { room, roomPath, act } = useStudio();
  return (
    <Card title="What is kept">
      <Toggle
        label="Record broadcasts (listeners are told)"
        on={room.recording}
        onToggle={(recording) => act('PATCH', roomPath, { recording })}
      />
      <TimeShiftSwitch />
      <KeepRecordings />
    </Card>
  );
}
