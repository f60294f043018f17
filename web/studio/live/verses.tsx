import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { WordsJson } from '../../../src/contract/answers/library.ts';
import type { DeskJson } from '../../../src/contract/answers/rooms.ts';
import { TrackSelect } from '../choices.tsx';
import { useStudio } from '../context.ts';
import { Card } from '../controls.tsx';
import { useResource } from '../hooks.ts';

/** Steps through untimed verses: those of what is playing, or of any track, for a hymn that is sung live. */
export function Verses({ playing }: { playing: DeskJson['cue'] }): VNode {
  const { api, room, roomPath, act } = useStudio();
  const playingTrack = playing?.items.filter(({ start }) => start <= playing.position).pop()?.track;
  const [track, setTrack] = useState(playingTrack ?? room.verse?.track ?? '');
  useEffect(() => void (playingTrack && setTrack(playingTrack)), [playingTrack]);
  const words = useResource<WordsJson>(api, track ? `api/tracks/${track}/words` : undefined).value;
  const verses = words?.cues.length === 0 ? words.verses : [];
  const shown = room.verse?.track === track ? room.verse.verse : -1;
  const show = (verse: number): unknown =>
    verses[verse] ? act('PUT', `${roomPath}/verse`, { track, verse }) : act('DELETE', `${roomPath}/verse`);
  return (
    <Card title="Words">
      <TrackSelect label="Show the words of" value={track} onChoose={setTrack} />
      {words && verses.length === 0 && (
        <p class="help">
          {words.cues.length > 0 ? 'These words are timed, and appear by themselves.' : 'This track has no words yet.'}
        </p>
      )}
      <div class="row">
        {verses.length > 0 && (
          <button type="button" class="primary" onClick={() => show(shown + 1)}>
            {shown < 0 ? 'Show the first verse' : verses[shown + 1] ? 'Next verse' : 'Finish'}
          </button>
        )}
        {room.verse && (
          <button type="button" onClick={() => show(-1)}>
            Clear
          </button>
        )}
      </div>
      {verses.length > 0 && (
        <ol class="list">
          {verses.map(({ label, text }, index) => (
            <li key={index}>
              <button
                type="button"
                class="verse-choice"
                dir="auto"
                aria-pressed={index === shown}
                onClick={() => show(index)}
              >
                {label && <strong>{label} </strong>}
                {text.split('\n')[0]}
              </button>
            </li>
          ))}
        </ol>
      )}
    </Card>
  );
}
