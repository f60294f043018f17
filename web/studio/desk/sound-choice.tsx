import type { VNode } from 'preact';
import type { SoundKind } from '../../../src/contract/room-settings.ts';
import { useStudio } from '../context.ts';
import { type ButtonChoice, ChoiceButtons } from '../controls.tsx';
import { useLatest } from '../hooks.ts';
import type { DeskSource } from './source-status.ts';

const CHOICES: readonly ButtonChoice<SoundKind>[] = [
  { value: 'speech', label: 'One person speaking' },
  { value: 'music', label: 'A whole service from a sound desk' },
];
const EFFECTS: Record<SoundKind, string> = {
  speech: 'The voice is kept at an even level, with the background music under it.',
  music: 'Music keeps its loud and soft, and its stereo. The background music stops while it sounds.',
};
const QUESTION = 'Your equipment is connected. What is it sending?';
const UNANSWERED = 'It is on air already. Your answer is kept for next time, and you can change it here.';
const SET_FOR_MUSIC = 'The microphone in use is set for music, so it is treated as music whichever you choose.';

/**
 * The room's `sound`. On the desk, `source` is what is connected; elsewhere it is left out. The question that an encoder
 * brings up is asked with the same two buttons, so that neither asking nor answering moves the keyboard's focus.
 */
export function SoundChoice({ source }: { source?: DeskSource | null }): VNode {
  const { room, roomPath, act } = useStudio();
  const isEncoder = source?.isBrowser === false;
  const isAsking = isEncoder && !room.soundChosen;
  // A choice that is made for a browser's microphone says nothing of what an encoder will send.
  const isAnswer = isEncoder || source === undefined;
  const choose = useLatest((sound: SoundKind) =>
    act('PATCH', roomPath, { sound, ...(isAnswer && { soundChosen: true }) }),
  );
  const isOverruled = source?.isBrowser && source.sound === 'music' && room.sound === 'speech';
  const effect = isOverruled ? SET_FOR_MUSIC : EFFECTS[room.sound];
  return (
    <ChoiceButtons
      heading={isAsking ? QUESTION : 'The kind of sound'}
      choices={CHOICES}
      chosen={isAsking ? undefined : room.sound}
      isAsking={isAsking}
      onChoose={choose}
    >
      <p class="help">{isAsking ? UNANSWERED : effect}</p>
    </ChoiceButtons>
  );
}
