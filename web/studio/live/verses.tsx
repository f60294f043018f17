import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { WordsJson } from '../../../src/contract/answers/library.ts';
import type { ProjectorJson } from '../../../src/contract/answers/projector.ts';
import { useClicker } from '../../screen/clicker.ts';
import { useStudio } from '../context.ts';
import { Card } from '../controls.tsx';
import { useResource } from '../hooks.ts';
import { TrackSelect } from '../lists/selects.tsx';

interface VerseListProps {
  verses: ProjectorJson['verses'];
  shown: number | null;
  /** A leader reads a live item from here, and so needs more than each first line. */
  isWhole: boolean;
  onChoose(verse: number): void;
}

function VerseList({ verses, shown, isWhole, onChoose }: VerseListProps): VNode {
  return (
    <ol class="list">
      {verses.map(({ label, text }, index) => (
        <li key={index}>
          <button
            type="button"
            class="verse-choice"
            dir="auto"
            aria-pressed={index === shown}
            onClick={() => onChoose(index)}
          >
            <span style={{ whiteSpace: 'pre-line' }}>
              {label && <strong>{label} </strong>}
              {isWhole ? text : text.split('\n')[0]}
            </span>
          </button>
        </li>
      ))}
    </ol>
  );
}

/** Steps through untimed verses: those of what is playing, or of any track, for a hymn that is sung live. */
export function Verses({ playing }: { playing: { title: string } | null }): VNode {
  const { api, roomPath, act, report } = useStudio();
  const path = `${roomPath}/projector`;
  const { value: state, reload } = useResource<ProjectorJson>(api, path, 1);
  useEffect(() => void reload(), [playing?.title]);

  // A track that has been picked is only this page's business until one of its verses is shown.
  const [picked, setPicked] = useState('');
  useEffect(() => setPicked(''), [state?.track, state?.item?.index]);
  const other = picked === state?.track ? '' : picked;
  const otherWords = useResource<WordsJson>(api, other ? `api/tracks/${other}/words` : undefined).value;
  const isTimed = other ? Boolean(otherWords?.cues.length) : state?.isTimed;
  const verses = isTimed ? [] : ((other ? otherWords : state)?.verses ?? []);
  const shown = other ? null : (state?.verse ?? null);

  const command = (body: object): Promise<unknown> => act('PATCH', path, body).then(reload);
  const show = (verse: number): Promise<unknown> =>
    other ? act('PUT', `${roomPath}/verse`, { track: other, verse }).then(reload) : command({ verse });
  // A second press may come before the page has been drawn again, and must not show the first verse twice.
  const toBegin = useRef('');
  const pick = (track: string): void => {
    toBegin.current = track;
    setPicked(track);
    // Choosing no track goes back to the words of what is playing.
    if (!track) void act('DELETE', `${roomPath}/verse`).then(reload);
  };
  const press = useClicker(async (click) => {
    const track = toBegin.current;
    const begins = track && track === other && verses.length > 0 && 'step' in click && click.step === 'next';
    if (begins) toBegin.current = '';
    const sent = begins ? api.call('PUT', `${roomPath}/verse`, { track, verse: 0 }) : api.call('PATCH', path, click);
    await sent.catch(report);
    void reload();
  });
  const hasNext = shown === null || shown + 1 < verses.length;

  return (
    <Card title="Words">
      <TrackSelect label="Show the words of" value={other || (state?.track ?? '')} onChoose={pick} />
      {isTimed && <p class="help">These words are timed, and appear by themselves.</p>}
      {!isTimed && verses.length === 0 && (other ? otherWords : state?.track) && (
        <p class="help">This track has no words yet.</p>
      )}
      <div class="row">
        {verses.length > 0 && (
          <button
            type="button"
            class={state?.item?.isWaiting ? undefined : 'primary'}
            onClick={() => (shown === null ? show(0) : hasNext ? press({ step: 'next' }) : command({ clear: true }))}
          >
            {shown === null ? 'Show the first verse' : hasNext ? 'Next verse' : 'Finish'}
          </button>
        )}
        {state && (state.isClear || state.isTimed || state.verses.length > 0) && (
          <button type="button" onClick={() => command({ clear: !state.isClear })}>
            {state.isClear ? 'Show the words again' : 'Clear'}
          </button>
        )}
        <button type="button" aria-pressed={state?.isBlank ?? false} onClick={() => press({ blank: 'toggle' })}>
          Blank the projector
        </button>
      </div>
      {verses.length > 0 && (
        <VerseList
          verses={verses}
          shown={state?.isClear ? null : shown}
          isWhole={!other && Boolean(state?.item?.isWaiting)}
          onChoose={show}
        />
      )}
      <p class="help">The arrow keys or a clicker step through verses, and then items. B blanks the projector.</p>
    </Card>
  );
}
