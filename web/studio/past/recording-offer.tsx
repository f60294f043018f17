import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { TrackJson } from '../../../src/contract/answers/library.ts';
import type { EpisodeJson, PodcastJson } from '../../../src/contract/answers/podcast.ts';
import { useStudio } from '../context.ts';
import { Card, Field, Warnings } from '../controls.tsx';
import type { Trim } from '../details/trim-times.ts';
import { useStoredDraft } from '../editing/drafts.ts';
import { useResource } from '../hooks.ts';
import { useListItem } from '../lists/fetching.ts';
import { TrimFold } from './trim-fold.tsx';

/** Tells the server where the host is, so that the recording's title has their date and not the server's. */
function useHostTimeZone(): void {
  const { api, room, roomPath } = useStudio();
  const isRecording = room.hostOn && room.recording;
  useEffect(() => {
    const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
    // A failure costs only the date in a title that can be edited, which is no reason to disturb someone on air.
    if (isRecording) api.call('PUT', `${roomPath}/recordings/time-zone`, { timeZone }).catch(() => {});
  }, [isRecording, roomPath]);
}

interface OfferProps {
  track: TrackJson;
  onAnswered(published?: EpisodeJson): void;
}

function Offer({ track, onAnswered }: OfferProps): VNode {
  const { api, room, roomPath, act } = useStudio();
  const [draft, setDraft] = useStoredDraft<{ title?: string; trim?: Trim }>(`offer/${track.id}`);
  const [isSending, setSending] = useState(false);
  const { title = track.title, trim } = draft ?? {};
  const path = `api/tracks/${track.id}`;
  const isRenamed = title !== track.title && title.trim() !== '';
  const saveTitle = async (): Promise<boolean> => !isRenamed || Boolean(await act('PATCH', path, { title }));
  async function answer(method: string, to: string, body?: object): Promise<void> {
    if (isSending) return;
    setSending(true);
    const done = (await saveTitle()) && (await act<EpisodeJson | undefined>(method, `${roomPath}/${to}`, body));
    if (!done) return setSending(false);
    setDraft(undefined);
    onAnswered(done.answer);
  }
  return (
    <Card title="Your recording is ready">
      <p class="help">
        It lasts {clockFace(track.seconds)}. If you publish it, anyone with the room’s link
        {room.hasPassphrase && ' and passphrase'} can hear it later, with all that was said aloud.
      </p>
      <Field label="Name of the recording">
        {(id) => (
          <input
            id={id}
            dir="auto"
            maxLength={200}
            value={title}
            onInput={({ currentTarget }) => setDraft({ trim, title: currentTarget.value })}
          />
        )}
      </Field>
      <TrimFold track={track.id} trim={trim} onChange={(trim) => setDraft({ ...draft, trim })} />
      <div class="row">
        <button
          type="button"
          class="primary"
          disabled={!title.trim()}
          onClick={() => answer('POST', 'podcast/episodes', { track: track.id, trim })}
        >
          Publish
        </button>
        <button type="button" onClick={() => answer('DELETE', `podcast/offers/${track.id}`)}>
          Keep it unpublished
        </button>
        <a class="button" href={api.url(`${path}/recording.m4a`)} download>
          Download all of it
        </a>
      </div>
    </Card>
  );
}

/** Follows an episode until listeners can hear it. */
function Published({ episode: { id, title } }: { episode: EpisodeJson }): VNode | null {
  const { api, roomPath } = useStudio();
  const [isSettled, setSettled] = useState(false);
  const { value: podcast } = useResource<PodcastJson>(api, `${roomPath}/podcast`, isSettled ? undefined : 2);
  const episode = podcast?.episodes.find((each) => each.id === id);
  const state = podcast ? episode?.state : 'preparing';
  useEffect(() => setSettled(state !== 'preparing'), [state]);
  // The button that was pressed has gone, so the keyboard's place moves to its outcome.
  const notice = useRef<HTMLDivElement>(null);
  useEffect(() => notice.current?.focus(), []);
  if (!state) return null;
  return (
    <div class="offer" ref={notice} tabIndex={-1}>
      <p role="status">
        {state === 'preparing' && `“${title}” is being prepared. You can close the studio meanwhile.`}
        {state === 'ready' && `“${title}” is published.`}
        {state === 'failed' && `“${title}” is not published yet. See “Podcast and past services” on Room.`}
      </p>
      {episode?.error && <Warnings of={[episode.error]} />}
      {state === 'ready' && (
        <a href={`${podcast?.pageUrl}#${id}`} target="_blank" rel="noopener">
          Open it in past services
        </a>
      )}
    </div>
  );
}

function Offers(): VNode | null {
  const { api, roomPath, revisions } = useStudio();
  const { value: podcast, reload } = useResource<PodcastJson>(api, `${roomPath}/podcast`);
  // A recording becomes a track some time after its broadcast ends.
  useEffect(() => void reload(), [revisions.tracks]);
  const { value: track } = useListItem('tracks', podcast?.offers[0]);
  const [published, setPublished] = useState<EpisodeJson>();
  const onAnswered = (episode?: EpisodeJson): void => {
    setPublished(episode);
    void reload();
  };
  if (!track && !published) return null;
  return (
    <div class="recording-offer">
      {published && <Published key={published.id} episode={published} />}
      {track && <Offer key={track.id} track={track} onAnswered={onAnswered} />}
    </div>
  );
}

/** After a broadcast, asks what is to become of its recording. It keeps out of the way while anything is on. */
export function RecordingOffer({ isBroadcasting }: { isBroadcasting: boolean }): VNode | null {
  const { room } = useStudio();
  useHostTimeZone();
  return isBroadcasting || room.session ? null : <Offers key={room.id} />;
}
