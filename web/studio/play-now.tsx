import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { ServiceJson } from '../../src/contract/answers/services.ts';
import { type Studio, useStudio } from './context.ts';
import { Confirm } from './controls.tsx';
import type { Playable } from './lists/selects.tsx';
import { screenLink } from './place.ts';

/** Why listeners would hear another version of a service than the one that the host sees. */
const MISMATCHES = {
  unsaved: {
    reason: 'Nothing was played, because your latest changes to this service are not saved.',
    instead: 'Play it as it was last saved',
  },
  failed: {
    reason: 'Nothing was played, because the latest version of this service could not be prepared.',
    instead: 'Play the last version that worked',
  },
};
type Mismatch = keyof typeof MISMATCHES;

/** Waits for any save that is under way. */
async function mismatchOf(service: string, { api, serviceSavers }: Studio): Promise<Mismatch | undefined> {
  const saver = serviceSavers.find(service);
  await saver?.sync();
  if (saver?.hasUnsavedWork) return 'unsaved';
  return (await api.call<ServiceJson>('GET', `api/services/${service}`)).state === 'failed' ? 'failed' : undefined;
}

/** Starts a session of what the host sees, asking first if that would cut something off. */
export function PlayNow({ choice }: { choice: Playable | undefined }): VNode {
  const studio = useStudio();
  const { room, roomPath, act, report, serviceSavers } = studio;
  const [mismatch, setMismatch] = useState<Mismatch>();
  const isSaved = !serviceSavers.find(choice?.service ?? '')?.hasUnsavedWork;
  useEffect(() => setMismatch(undefined), [choice?.service, choice?.track, isSaved]);
  const isSomethingOn = room.hostOn || room.session !== null;

  async function start(): Promise<void> {
    if (await act('PUT', `${roomPath}/session`, { ...choice, position: 0, playing: true }))
      location.hash = screenLink('live');
  }
  async function play(): Promise<void> {
    const found = choice?.service ? await mismatchOf(choice.service, studio) : undefined;
    setMismatch(found);
    if (!found) await start();
  }
  const button = (label: string, onPress: () => unknown): VNode =>
    choice && isSomethingOn ? (
      <Confirm label={label} question="This ends what is on now." onConfirm={onPress} />
    ) : (
      <button type="button" disabled={!choice} onClick={onPress}>
        {label}
      </button>
    );
  return (
    <>
      {button('Play for everyone', () => play().catch(report))}
      {mismatch && (
        <div class="offer whole-row">
          <p role="alert">{MISMATCHES[mismatch].reason}</p>
          {button(MISMATCHES[mismatch].instead, start)}
        </div>
      )}
    </>
  );
}
