import type { VNode } from 'preact';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import { useStudio } from '../context.ts';
import { Card, CommitInput, Confirm } from '../controls.tsx';
import { link } from '../place.ts';
import { PlayNow } from '../play-now.tsx';
import { PreviewButton, previewPathOf } from './preview.tsx';
import { Waveform } from './waveform.tsx';
import { WordsEditor } from './words.tsx';

export function TrackPage({ id }: { id: string }): VNode {
  const { api, tracks, act } = useStudio();
  const track = tracks.find((each) => each.id === id);
  if (!track) return <a href={link('library')}>This track is not here. Back to the library</a>;
  const path = `api/tracks/${id}`;
  const remove = async (): Promise<void> => {
    if (await act('DELETE', path)) location.hash = link('library');
  };
  return (
    <div class="columns">
      <Card title={track.title}>
        <p class="help">{[track.artist, clockFace(track.seconds)].filter(Boolean).join(' · ')}</p>
        <Waveform track={id} />
        <PreviewButton path={previewPathOf(id)} />
        {track.editable && (
          <CommitInput label="Title" value={track.title} onCommit={(title) => act('PATCH', path, { title })} />
        )}
        <div class="row">
          <PlayNow choice={{ track: id }} />
          <a class="button" href={api.url(`${path}/file`)} download>
            Download
          </a>
          {track.editable && (
            <Confirm label="Delete" question="The track and its words cannot be brought back." onConfirm={remove} />
          )}
        </div>
      </Card>
      <WordsEditor track={track} />
    </div>
  );
}
