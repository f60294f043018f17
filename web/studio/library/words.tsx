import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TrackJson, WordsJson } from '../../../src/contract/answers/library.ts';
import { SECOND_LANGUAGE_MARK } from '../../../src/contract/words-text.ts';
import { useStudio } from '../context.ts';
import { Card, Field, FileButton, Warnings } from '../controls.tsx';
import { useLeaveWarning } from '../hooks.ts';
import { type SavedWords, useSavedWords, type WordsVersion } from './saved-words.ts';
import { TapAlong } from './tap-along.tsx';
import { useWordsEditing, type WordsEditing } from './words-editing.ts';
import { previewWords, WordsPreview, type WordsReading } from './words-preview.tsx';
import { hasSecondLanguage, tapAlongLines, withoutSecondLanguage, wordsText } from './words-text.ts';

const SECOND_LANGUAGE_HELP = `For a second language, put its lines under each verse, and begin each with ${SECOND_LANGUAGE_MARK}`;

function summaryOf({ cues, verses }: WordsJson): string {
  if (cues.length > 0) return 'Timed: each line appears as it is heard.';
  return verses.length > 0 ? 'Not timed: step through the verses by hand, or tap along to time them.' : 'No words yet.';
}

function OtherVersion({ words }: { words: WordsJson }): VNode {
  return (
    <>
      <Warnings
        of={['Someone else saved these words while you were working. Yours are above, and are not saved yet.']}
      />
      <Field label="Their version" help="Copy anything that you want from it into yours.">
        {(id) => <textarea id={id} dir="auto" rows={8} readOnly value={wordsText(words)} />}
      </Field>
    </>
  );
}

/** A file that the host has chosen, and has not yet kept. */
interface OpenedFile extends WordsReading {
  part: 'words' | 'translation';
}

function KeepOrCancel(props: { opened: OpenedFile; editing: WordsEditing; onDone(): void }): VNode {
  const { opened, editing, onDone } = props;
  const { file, part } = opened;
  async function keep(): Promise<void> {
    if (part === 'words') await editing.replace({ file }, 'The file replaced the words.');
    else await editing.replace({ translation: file }, 'The file is now the translation.');
    onDone();
  }
  return (
    <WordsPreview reading={opened}>
      <button type="button" class="primary" onClick={keep}>
        {part === 'words' ? 'Keep these words' : 'Keep this translation'}
      </button>
      <button type="button" onClick={onDone}>
        Cancel
      </button>
    </WordsPreview>
  );
}

function Actions({ words, editing }: { words: WordsJson; editing: WordsEditing }): VNode {
  const { api, report } = useStudio();
  const [opened, setOpened] = useState<OpenedFile>();
  const open = (part: OpenedFile['part'], [file]: File[]): void => {
    if (file) previewWords(api, file).then((reading) => setOpened({ ...reading, part }), report);
  };
  const { typed, isInConflict, replace } = editing;
  const hasWords = tapAlongLines(words).length > 0;
  const isTyping = typed !== undefined;
  const saveLabel = isInConflict ? 'Save mine instead' : 'Save the words';
  return (
    <>
      <div class="row">
        {(isTyping || hasWords) && (
          <button type="button" class="primary" onClick={() => (isTyping ? editing.saveTyped() : editing.tap([]))}>
            {isTyping ? saveLabel : 'Tap along to time them'}
          </button>
        )}
        {isTyping && (
          <button type="button" onClick={editing.discardTyped}>
            {isInConflict ? 'Keep theirs' : 'Discard my changes'}
          </button>
        )}
        {!isTyping && <FileButton label="Open a file of words" onFiles={(files) => open('words', files)} />}
        {!isTyping && hasWords && (
          <FileButton
            label={hasSecondLanguage(words) ? 'Replace the translation' : 'Add a translation'}
            onFiles={(files) => open('translation', files)}
          />
        )}
        {!isTyping && hasSecondLanguage(words) && (
          <button
            type="button"
            onClick={() => replace({ words: withoutSecondLanguage(words) }, 'The translation was removed.')}
          >
            Remove the translation
          </button>
        )}
      </div>
      {opened && !isTyping && <KeepOrCancel opened={opened} editing={editing} onDone={() => setOpened(undefined)} />}
    </>
  );
}

function LoadedWords(props: { track: TrackJson; latest: WordsVersion; save: SavedWords['change'] }): VNode {
  const { track, latest } = props;
  const words = latest.value;
  const editing = useWordsEditing(track.id, latest, props.save);
  const { typed, tapped } = editing;
  useLeaveWarning(typed !== undefined || tapped !== undefined);
  if (tapped) {
    return (
      <TapAlong
        track={track.id}
        lines={tapAlongLines(tapped.base.value).map(({ text }) => text)}
        starts={tapped.starts}
        onChange={editing.tap}
        onSave={editing.saveTapped}
        onCancel={editing.discardTapped}
      />
    );
  }
  return (
    <Card title="Words">
      <p class="help" role="status">
        {typed === undefined ? summaryOf(words) : 'Your changes are not saved yet.'}
        {typed === undefined && hasSecondLanguage(words) && ' They have a translation.'}
      </p>
      <Field
        label={
          track.editable
            ? 'Paste the words, with an empty line between verses'
            : 'The words, which only the track’s owner can change'
        }
        help={track.editable ? SECOND_LANGUAGE_HELP : undefined}
      >
        {(id) => (
          <textarea
            id={id}
            dir="auto"
            rows={10}
            readOnly={!track.editable}
            value={typed ?? wordsText(words)}
            onInput={({ currentTarget }) => editing.type(currentTarget.value)}
          />
        )}
      </Field>
      {editing.isInConflict && <OtherVersion words={words} />}
      {track.editable && <Actions words={words} editing={editing} />}
    </Card>
  );
}

export function WordsEditor({ track }: { track: TrackJson }): VNode {
  const { latest, fault, change } = useSavedWords(track.id);
  return latest ? <LoadedWords track={track} latest={latest} save={change} /> : <Warnings of={[fault]} />;
}
