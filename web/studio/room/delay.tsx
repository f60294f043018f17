import type { VNode } from 'preact';
import { useStudio } from '../context.ts';
import { type ButtonChoice, ChoiceButtons, CommitInput } from '../controls.tsx';
import { useLatest } from '../hooks.ts';

/** The server's limits on a room's `delaySeconds`. */
export const DELAY_RANGE = { min: 0.5, max: 30 };

const CHOICES: readonly ButtonChoice<number>[] = [
  {
    value: 0.5,
    label: 'For conversation (½ second)',
    help: 'Answers come quickly, but anyone without a good connection falls behind.',
  },
  {
    value: 2,
    label: 'The usual (2 seconds)',
    help: 'Keeps most listeners together, but is slow for talking back and forth.',
  },
  {
    value: 8,
    label: 'For weak links (8 seconds)',
    help: 'Suits poor connections and large crowds, but Amens and answers come late.',
  },
];

/** The room's `delaySeconds`. The field always shows it, so one that no button stands for is seen as it is. */
export function DelayChoice(): VNode {
  const { room, roomPath, act } = useStudio();
  const choose = useLatest((delaySeconds: number) => act('PATCH', roomPath, { delaySeconds }));
  const { min, max } = DELAY_RANGE;
  return (
    <ChoiceButtons
      heading="The delay before listeners hear you"
      warning={
        room.state === 'broadcast'
          ? 'The room is live, so a change makes listeners skip or repeat the difference.'
          : undefined
      }
      choices={CHOICES}
      chosen={room.delaySeconds}
      onChoose={choose}
    >
      <CommitInput
        label="Delay, in seconds"
        help={`You can type any other, from ${min} to ${max}. Video needs at least 1.`}
        range={[min, max]}
        value={room.delaySeconds}
        onCommit={(text) => choose(Number(text))}
      />
    </ChoiceButtons>
  );
}
