import type { VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { SoundKind } from '../../../src/contract/room-settings.ts';
import { useStudio } from '../context.ts';
import { useLatest } from '../hooks.ts';
import type { DeskSource } from './source-status.ts';

const CHOICES: readonly { sound: SoundKind; label: string; effect: string }[] = [
  {
    sound: 'speech',
    label: 'One person speaking',
    effect: 'The voice is kept at an even level, with the background music under it.',
  },
  {
    sound: 'music',
    label: 'A whole service from a sound desk',
    effect: 'Music keeps its loud and soft, and its stereo. The background music stops while it sounds.',
  },
];
const QUESTION = 'Your equipment is connected. What is it sending?';
const UNANSWERED = 'It is on air already. Your answer is kept for next time, and you can change it here.';
const SET_FOR_MUSIC = 'The microphone in use is set for music, so it is treated as music whichever you choose.';

/**
 * The room's `sound`. On the desk, `source` is what is connected; elsewhere it is left out. The question that an encoder
 * brings up is asked with the same two buttons, so that neither asking nor answering moves the keyboard's focus.
 */
export function SoundChoice({ source }: { source?: DeskSource | null }): VNode {
  const { room, roomPath, act } = useStudio();
  const headingId = useId();
  const isEncoder = source?.isBrowser === false;
  const isAsking = isEncoder && !room.soundChosen;
  // A choice that is made for a browser's microphone says nothing of what an encoder will send.
  const isAnswer = isEncoder || source === undefined;
  const choose = useLatest((sound: SoundKind) =>
    act('PATCH', roomPath, { sound, ...(isAnswer && { soundChosen: true }) }),
  );
  const isOverruled = source?.isBrowser && source.sound === 'music' && room.sound === 'speech';
  const effect = isOverruled ? SET_FOR_MUSIC : CHOICES.find(({ sound }) => sound === room.sound)?.effect;
  return (
    <fieldset class={isAsking ? 'sound-choice offer' : 'sound-choice'} aria-labelledby={headingId}>
      <p id={headingId} aria-live="polite">
        <strong>{isAsking ? QUESTION : 'The kind of sound'}</strong>
      </p>
      {CHOICES.map(({ sound, label }) => (
        <button
          key={sound}
          type="button"
          aria-pressed={!isAsking && room.sound === sound}
          onClick={() => choose(sound)}
        >
          {label}
        </button>
      ))}
      <p class="help">{isAsking ? UNANSWERED : effect}</p>
    </fieldset>
  );
}
