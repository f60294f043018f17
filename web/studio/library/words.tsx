import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TrackJson, WordsJson } from '../../../src/contract/library.ts';
import { useStudio } from '../context.ts';
import { Card, Field, FileButton, Warnings } from '../controls.tsx';
import { useLeaveWarning, useResource } from '../hooks.ts';
import { TapAlong } from './tap-along.tsx';
import { tapAlongLines, wordsText } from './words-text.ts';

function summaryOf({ cues, verses }: WordsJson): string {
  if (cues.length > 0) return 'Timed: each line appears as it is heard.';
  return verses.length > 0 ? 'Not timed: step through the verses by hand, or tap along to time them.' : 'No words yet.';
}

export function WordsEditor({ track }: { track: TrackJson }): VNode {
  const { api, act } = useStudio();
  const path = `api/tracks/${track.id}/words`;
  const { value: words, fault, reload } = useResource<WordsJson>(api, path);
  const [typed, setTyped] = useState<string>();
  const [tapping, setTapping] = useState(false);
  useLeaveWarning(typed !== undefined || tapping);
  if (!words) return <Warnings of={[fault]} />;

  async function save(file: Blob | undefined, part = ''): Promise<void> {
    if (!(await (file ? act('PUT', path + part, file) : act('DELETE', path + part)))) return;
    await reload();
    setTyped(undefined);
    setTapping(false);
  }
  const saveText = (text: string): Promise<void> => save(text.trim() ? new Blob([text]) : undefined);
  const lines = tapAlongLines(words);

  if (tapping) {
    const saveTimes = (starts: number[]): Promise<void> =>
      saveText(wordsText({ ...words, cues: lines.map((text, index) => ({ text, start: starts[index] ?? 0 })) }));
    return <TapAlong track={track.id} lines={lines} onSave={saveTimes} onCancel={() => setTapping(false)} />;
  }
  return (
    <Card title="Words">
      <p class="help" role="status">
        {summaryOf(words)}
        {[...words.cues, ...words.verses].some(({ translation }) => translation) && ' They have a translation.'}
      </p>
      <Field
        label={
          track.editable
            ? 'Paste the words, with an empty line between verses'
            : 'The words, which only the admin can change'
        }
      >
        {(id) => (
          <textarea
            id={id}
            dir="auto"
            rows={10}
            readOnly={!track.editable}
            value={typed ?? wordsText(words)}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          />
        )}
      </Field>
      {track.editable && (
        <div class="row">
          {(typed !== undefined || lines.length > 0) && (
            <button
              type="button"
              class="primary"
              onClick={() => (typed === undefined ? setTapping(true) : saveText(typed))}
            >
              {typed === undefined ? 'Tap along to time them' : 'Save the words'}
            </button>
          )}
          <FileButton label="Open a file of words" onFiles={([file]) => file && save(file)} />
          {lines.length > 0 && (
            <FileButton label="Add a translation" onFiles={([file]) => file && save(file, '/translation')} />
          )}
        </div>
      )}
    </Card>
  );
}
