import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { messageOf } from '../../../src/base/errors.ts';
import type { TrackJson } from '../../../src/contract/answers/library.ts';
import { passagesOf } from '../../../src/contract/reading.ts';
import { type Studio, useStudio } from '../context.ts';
import { Confirm, Warnings } from '../controls.tsx';
import { PreviewButton, previewPathOf } from '../library/preview.tsx';
import { TakePlayer } from '../library/record.tsx';
import { fileOfTake } from '../library/recording.ts';
import type { DraftItem } from '../services/content.ts';
import type { ReadingTake, ServiceSaver } from '../services/saver.ts';

interface RecordingProps {
  item: DraftItem;
  saver: ServiceSaver;
  onRecord(): void;
}

const fitsWords = (times: readonly number[] | undefined, { text = '' }: DraftItem): boolean =>
  times?.length === passagesOf(text).length;

/** The saver holds the take until the library has it, so this goes on, or fails safely, after a change of screen. */
async function attach(take: ReadingTake, item: DraftItem, saver: ServiceSaver, studio: Studio): Promise<void> {
  const { api, inRoom, refresh } = studio;
  const show = (upload: ReadingTake['upload']): void => saver.holdTake(item.key, { ...take, upload });
  show({ share: 0 });
  try {
    const file = fileOfTake(take, item.title);
    const { id } = await api.upload<TrackJson>(inRoom('api/tracks'), file, (share) => show({ share }));
    const times = fitsWords(take.times, item) ? take.times : undefined;
    saver.changeItem(item.key, { track: id, times, trim: { start: 0 } });
    saver.holdTake(item.key, undefined);
    void refresh();
  } catch (error) {
    show({ fault: messageOf(error) });
  }
}

function TakeReview({ item, saver, take, onRecord }: RecordingProps & { take: ReadingTake }): VNode {
  const studio = useStudio();
  const { share, fault } = take.upload ?? {};
  // The prompter's button has gone. The focus does not go to "Keep", or one Space too many would press that.
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => void (document.activeElement === document.body && box.current?.focus()), []);
  return (
    <div ref={box} class="take" tabIndex={-1}>
      <TakePlayer sound={take.sound} />
      {!fitsWords(take.times, item) && (
        <p class="help">It does not have a time for every passage, so the words would be spread evenly over it.</p>
      )}
      <Warnings of={[fault && `The recording is not saved yet, and is still here. ${fault}`]} />
      {share === undefined ? (
        <div class="row">
          <button type="button" class="primary" onClick={() => attach(take, item, saver, studio)}>
            {fault ? 'Send it again' : 'Keep this recording'}
          </button>
          <button type="button" onClick={onRecord}>
            Record it again
          </button>
          <Confirm
            label="Discard"
            question="This recording cannot be brought back."
            onConfirm={() => saver.holdTake(item.key, undefined)}
          />
        </div>
      ) : (
        <progress aria-label="Upload of the recording" value={share} />
      )}
    </div>
  );
}

/** The voice that goes with an item's words: none yet, a take to keep or discard, or a track. */
export function ItemRecording({ item, saver, onRecord }: RecordingProps): VNode | null {
  const { offerUndo } = useStudio();
  const take = saver.takes.get(item.key);
  if (take) return <TakeReview item={item} saver={saver} take={take} onRecord={onRecord} />;
  if (!item.text) return null;
  const { key, track, times, trim } = item;
  if (!track) {
    return (
      <button type="button" onClick={onRecord}>
        Record this
      </button>
    );
  }
  const remove = (): void => {
    saver.changeItem(key, { track: undefined, times: undefined, trim: { start: 0 } });
    offerUndo('Removed the recording. It is still in the library.', () =>
      saver.changeItem(key, { track, times, trim }),
    );
  };
  return (
    <div class="take">
      <p class="help">
        {fitsWords(times, item)
          ? 'Recorded. Each passage appears when the reader comes to it.'
          : 'The recording has no times for these words, so they are spread evenly over it. If they have changed, record it again.'}
      </p>
      <PreviewButton key={track} path={previewPathOf(track)} />
      <div class="row">
        <button type="button" onClick={onRecord}>
          Record it again
        </button>
        <button type="button" onClick={remove}>
          Remove the recording
        </button>
      </div>
    </div>
  );
}
