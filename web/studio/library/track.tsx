import type { VNode } from 'preact';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { TrackJson } from '../../../src/contract/answers/library.ts';
import { useStudio } from '../context.ts';
import { Card, CommitInput, Toggle, Warnings } from '../controls.tsx';
import { DeleteButton } from '../editing/delete-button.tsx';
import { useStoredDraft } from '../editing/drafts.ts';
import { FIELD_DRAFTS, type TypedText } from '../editing/typing.ts';
import { useListItem } from '../lists/fetching.ts';
import { screenLink } from '../place.ts';
import { PlayNow } from '../play-now.tsx';
import { PreviewButton, previewPathOf } from './preview.tsx';
import { Waveform } from './waveform.tsx';
import { WordsEditor } from './words.tsx';

function Sharing({ track: { id, shared } }: { track: TrackJson }): VNode {
  const { act } = useStudio();
  return (
    <div class="field">
      <Toggle
        label="Share with every host"
        on={shared}
        onToggle={(on) => act('PATCH', `api/tracks/${id}`, { shared: on })}
      />
      <p class="help">
        {shared
          ? 'The hosts of every room can play it, download it and read its words. They cannot change it.'
          : 'Only the room that added it, and the admin, can find it.'}
      </p>
    </div>
  );
}

export function TrackScreen({ id }: { id: string }): VNode {
  const { api, act } = useStudio();
  const { value: track, isMissing, fault } = useListItem('tracks', id);
  const typedTitle = useStoredDraft<TypedText>(`${FIELD_DRAFTS}track/${id}`);
  if (isMissing) return <a href={screenLink('library')}>This track is not here. Back to the library</a>;
  if (!track) return <Warnings of={[fault]} />;
  const path = `api/tracks/${id}`;
  const remove = async (): Promise<void> => {
    if (await act('DELETE', path)) location.hash = screenLink('library');
  };
  return (
    <div class="columns">
      <Card title={track.title}>
        <p class="help">{[track.artist, clockFace(track.seconds)].filter(Boolean).join(' · ')}</p>
        <Waveform track={id} />
        <PreviewButton path={previewPathOf(id)} />
        {track.editable && (
          <CommitInput
            label="Title"
            value={track.title}
            kept={typedTitle}
            onCommit={(title) => act('PATCH', path, { title })}
          />
        )}
        {track.editable && track.room !== null && <Sharing track={track} />}
        <div class="row">
          <PlayNow choice={{ track: id }} />
          <a class="button" href={api.url(`${path}/${track.isRecording ? 'recording.m4a' : 'file'}`)} download>
            Download
          </a>
          {track.editable && (
            <DeleteButton path={path} question="The track and its words cannot be brought back." onDelete={remove} />
          )}
        </div>
      </Card>
      <WordsEditor track={track} />
    </div>
  );
}
