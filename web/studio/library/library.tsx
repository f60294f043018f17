import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { TrackJson } from '../../../src/contract/answers/library.ts';
import { Card, Field, FileButton, Form } from '../controls.tsx';
import { Fold } from '../folds.tsx';
import { PagedList } from '../lists/paged-list.tsx';
import { screenLink } from '../place.ts';
import { readDrop } from './dropped.ts';
import { RecordHere } from './record.tsx';
import type { PrayerRecording } from './recording.ts';
import type { Upload, Uploads } from './uploads.ts';
import { WordsPreview } from './words-preview.tsx';

/**
 * Takes files and folders dropped anywhere on the page. Otherwise a drop that missed the target would make the browser leave the
 * studio to open the file.
 */
function useDrop(onFiles: (files: File[]) => void): { isOver: boolean; faults: string[] } {
  const [isOver, setOver] = useState(false);
  const [faults, setFaults] = useState<string[]>([]);
  useEffect(() => {
    async function take(transfer: DataTransfer): Promise<void> {
      const dropped = await readDrop(transfer);
      setFaults(dropped.faults);
      for (const files of dropped.groups) onFiles(files);
    }
    const handle = (event: DragEvent): void => {
      event.preventDefault();
      setOver(event.type === 'dragover');
      if (event.type === 'drop' && event.dataTransfer) void take(event.dataTransfer);
    };
    const types = ['dragover', 'dragleave', 'drop'] as const;
    for (const type of types) addEventListener(type, handle);
    return () => {
      for (const type of types) removeEventListener(type, handle);
    };
  }, []);
  return { isOver, faults };
}

function OfferedWords({ upload, uploads }: { upload: Upload; uploads: Uploads }): VNode | null {
  const { source, track, offer } = upload;
  if (!track || !offer) return null;
  return (
    <>
      <h3 dir="auto">Words for {track.title}</h3>
      <WordsPreview reading={offer}>
        <button type="button" class="primary" onClick={() => uploads.keepWords(upload)}>
          {offer.replaces ? 'Replace the words that it has' : 'Keep these words'}
        </button>
        <button type="button" onClick={() => uploads.dismiss(source)}>
          Leave them out
        </button>
      </WordsPreview>
    </>
  );
}

/** Words that would replace others are left for the host to decide one by one. */
function KeepAllWords({ uploads }: { uploads: Uploads }): VNode | null {
  const waiting = uploads.list.filter(({ offer }) => offer && !offer.replaces);
  if (waiting.length < 2) return null;
  return (
    <button type="button" onClick={() => Promise.all(waiting.map(uploads.keepWords))}>
      Keep the words of all {waiting.length} tracks
    </button>
  );
}

function UploadRow({ upload, uploads }: { upload: Upload; uploads: Uploads }): VNode {
  const { source, share, fault, isFinal, track, beside, offer } = upload;
  if (offer) return <OfferedWords upload={upload} uploads={uploads} />;
  const isAddress = typeof source === 'string';
  const name = isAddress ? source : source.name;
  const sent = share < 1 ? `${Math.round(share * 100)}%` : 'Checking the sound…';
  const progress = isAddress ? 'Fetching…' : sent;
  if (!fault) {
    return (
      <div class="field">
        <p dir="auto">
          {name} <span class="help">{track ? 'Adding its words…' : progress}</span>
        </p>
        {!isAddress && <progress aria-label={`Upload of ${name}`} value={share} />}
      </div>
    );
  }
  return (
    <div class="offer upload">
      <p role="alert">
        <strong dir="auto">{name}</strong>{' '}
        {track ? `was added, but not the words in ${beside?.name}.` : 'was not added.'} {fault}
      </p>
      {!isFinal && (
        <button type="button" onClick={() => uploads.retry(upload)}>
          Try again
        </button>
      )}
      <button type="button" onClick={() => uploads.dismiss(source)}>
        Dismiss
      </button>
    </div>
  );
}

function AddByAddress({ uploads }: { uploads: Uploads }): VNode {
  return (
    <Fold label="Add from a web address">
      <Form onSubmit={(fields) => uploads.add([String(fields.get('url'))])}>
        <Field label="Address of the sound file">
          {(id) => <input id={id} name="url" type="url" required placeholder="https://example.org/hymn.mp3" />}
        </Field>
        <button type="submit">Fetch it</button>
      </Form>
    </Fold>
  );
}

function trackRow({ id, title, artist, seconds }: TrackJson): VNode {
  return (
    <>
      <a href={screenLink('library', id)} dir="auto">
        {title}
        {artist && <span class="help"> · {artist}</span>}
      </a>
      <span class="help">{clockFace(seconds)}</span>
    </>
  );
}

export function LibraryScreen({ uploads, recording }: { uploads: Uploads; recording: PrayerRecording }): VNode {
  const { isOver, faults } = useDrop(uploads.add);
  return (
    <div class="columns">
      <div>
        <Card title="Add songs and readings">
          <div class={isOver ? 'drop over' : 'drop'}>
            <FileButton label="Choose files" primary multiple onFiles={uploads.add} />
            <p class="help">or drop them here, or their folder, with any files of words that have the same names</p>
          </div>
          {faults.map((fault) => (
            <p key={fault} role="alert" class="offer">
              {fault}
            </p>
          ))}
          <AddByAddress uploads={uploads} />
          {uploads.list.map((upload, index) => (
            <UploadRow key={index} upload={upload} uploads={uploads} />
          ))}
          <KeepAllWords uploads={uploads} />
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
