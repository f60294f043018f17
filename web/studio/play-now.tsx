import type { VNode } from 'preact';
import type { ChoiceFields } from './choices.tsx';
import { useStudio } from './context.ts';
import { Confirm } from './controls.tsx';
import { link } from './place.ts';

/** Starts a session, asking first if that would cut something off. */
export function PlayNow({ choice }: { choice: ChoiceFields | undefined }): VNode {
  const { room, roomPath, act } = useStudio();
  const play = async (): Promise<void> => {
    if (await act('PUT', `${roomPath}/session`, { ...choice, position: 0, playing: true }))
      location.hash = link('live');
  };
  if (choice && (room.hostOn || room.session)) {
    return <Confirm label="Play for everyone" question="This ends what is on now." onConfirm={play} />;
  }
  return (
    <button type="button" disabled={!choice} onClick={play}>
      Play for everyone
    </button>
  );
}
