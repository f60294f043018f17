import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { TrackJson } from '../../../src/contract/answers/library.ts';
import { Card, FileButton } from '../controls.tsx';
import { PagedList } from '../lists/paged-list.tsx';
import { link } from '../place.ts';
import { RecordHere } from './record.tsx';
import type { PrayerRecording } from './recording.ts';
import type { Upload, Uploads } from './uploads.ts';

/**
 * Takes files dropped anywhere on the page. Otherwise a drop that missed the target would make the browser leave the
 * studio to open the file.
 */
function useDrop(onFiles: (files: File[]) => void): boolean {
  const [over, setOver] = useState(false);
  useEffect(() => {
    const handle = (event: DragEvent): void => {
      event.preventDefault();
      setOver(event.type === 'dragover');
      if (event.type === 'drop') onFiles([...(event.dataTransfer?.files ?? [])]);
    };
    const types = ['dragover', 'dragleave', 'drop'] as const;
    for (const type of types) addEventListener(type, handle);
    return () => {
      for (const type of types) removeEventListener(type, handle);
    };
  }, []);
  return over;
}

function UploadRow({ upload: { file, share, fault }, uploads }: { upload: Upload; uploads: Uploads }): VNode {
  if (!fault) {
    return (
      <div class="field">
        <p dir="auto">
          {file.name} <span class="help">{share < 1 ? `${Math.round(share * 100)}%` : 'Checking the sound…'}</span>
        </p>
        <progress aria-label={`Upload of ${file.name}`} value={share} />
      </div>
    );
  }
  return (
    <div class="offer">
      <p role="alert">
        <strong dir="auto">{file.name}</strong> was not added. {fault}
      </p>
      <button type="button" onClick={() => uploads.add([file])}>
        Try again
      </button>
      <button type="button" onClick={() => uploads.dismiss(file)}>
        Dismiss
      </button>
    </div>
  );
}

function trackRow({ id, title, artist, seconds }: TrackJson): VNode {
  return (
    <>
      <a href={link('library', id)} dir="auto">
        {title}
        {artist && <span class="help"> · {artist}</span>}
      </a>
      <span class="help">{clockFace(seconds)}</span>
    </>
  );
}

export function LibraryScreen({ uploads, recording }: { uploads: Uploads; recording: PrayerRecording }): VNode {
  const isOver = useDrop(uploads.add);
  return (
    <div class="columns">
      <div>
        <Card title="Add songs and readings">
          <div class={isOver ? 'drop over' : 'drop'}>
            <FileButton label="Choose files" primary multiple onFiles={uploads.add} />
            <p class="help">or drop them here</p>
          </div>
          {uploads.list.map((upload, index) => (
            <UploadRow key={index} upload={upload} uploads={uploads} />
          ))}
        </Card>
        <RecordHere recording={recording} onRecorded={(file) => uploads.add([file])} />
      </div>
      <Card title="Tracks">
        <PagedList
          list="tracks"
          whenEmpty="Songs, readings, prayers and recordings of your broadcasts will be here."
          row={trackRow}
        />
      </Card>
    </div>
  );
}
