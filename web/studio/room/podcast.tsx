import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { EpisodeJson, PodcastJson } from '../../../src/contract/answers/podcast.ts';
import { useStudio } from '../context.ts';
import { CommitInput, Confirm, Copyable, Field, FileButton, Warnings } from '../controls.tsx';
import type { Trim } from '../details/trim-times.ts';
import { FoldedCard } from '../folds.tsx';
import { useResource } from '../hooks.ts';
import { type Playable, PlayableSelect } from '../lists/selects.tsx';
import { TrimFold } from '../past/trim-fold.tsx';

/** Calls the API at a path below the podcast's, and fetches the podcast again. A failure gives undefined. */
type Change = (method: string, path: string, body?: object) => Promise<unknown>;

const STATES = { preparing: 'Preparing the sound…', ready: 'Published', failed: 'Needs attention' };

interface EpisodeProps {
  episode: EpisodeJson;
  /**
   * Whether it is its service's newest episode. Only that one is offered an update, as the earlier ones are past
   * weeks'.
   */
  isLatest: boolean;
  change: Change;
}

function Episode({ episode, isLatest, change }: EpisodeProps): VNode {
  const { id, title, publishedAt, state, error } = episode;
  const outdated = episode.outdated && isLatest;
  const path = `/episodes/${id}`;
  const day = new Date(publishedAt).toLocaleDateString(undefined, { day: 'numeric', month: 'short', year: 'numeric' });
  return (
    <li>
      <fieldset>
        <CommitInput label={`Episode of ${day}`} value={title} onCommit={(title) => change('PATCH', path, { title })} />
        <p class={state === 'ready' ? 'good' : 'help'} role="status">
          {STATES[state]}
        </p>
        {error && <Warnings of={[error]} />}
        {outdated && <p class="help">The service has been changed since. This episode still has the earlier sound.</p>}
        <div class="row">
          {outdated && (
            <Confirm
              label="Use the new sound"
              question="The earlier sound of this episode goes for good."
              onConfirm={() => change('PATCH', path, { update: true })}
            />
          )}
          {!outdated && error && (
            <button type="button" onClick={() => change('PATCH', path, { update: true })}>
              Try again
            </button>
          )}
          <Confirm
            label="Withdraw"
            question="The episode leaves past services and the podcast for good. Those who have downloaded it keep their copy."
            onConfirm={() => change('DELETE', path)}
          />
        </div>
      </fieldset>
    </li>
  );
}

function Publish({ change }: { change: Change }): VNode {
  const [choice, setChoice] = useState<Playable>();
  const [trim, setTrim] = useState<Trim>();
  const choose = (chosen: Playable | undefined): void => {
    setChoice(chosen);
    setTrim(undefined);
  };
  const publish = async (): Promise<void> => {
    choose(undefined);
    await change('POST', '/episodes', { ...choice, trim });
  };
  return (
    <div class="row">
      <PlayableSelect label="A recording or a service" choice={choice} onChoose={choose} />
      {choice?.track && <TrimFold key={choice.track} track={choice.track} trim={trim} onChange={setTrim} />}
      <button type="button" class="primary" disabled={!choice} onClick={publish}>
        Publish
      </button>
    </div>
  );
}

interface Detail {
  name: 'description' | 'author' | 'language' | 'email';
  label: string;
  help?: string;
  maxLength?: number;
  required?: boolean;
  type?: 'email';
}

const DETAILS: Detail[] = [
  { name: 'description', label: 'What it is about', maxLength: 1000 },
  { name: 'author', label: 'Who makes it', maxLength: 200 },
  { name: 'language', label: 'Language', help: 'A code, such as en, es or pt-BR.', required: true },
  { name: 'email', label: 'Email address', help: 'Some directories ask for one. It is public.', type: 'email' },
];

async function fetchPicture(url: string): Promise<Blob> {
  const response = await fetch(url).catch(() => undefined);
  if (!response?.ok) throw new Error('The picture was not changed. Check your connection, and try again.');
  return response.blob();
}

function Details({ podcast, change }: { podcast: PodcastJson; change: Change }): VNode {
  const { api, offerUndo, report } = useStudio();
  // Only the path is used, because the feed's addresses are the public ones, which may not be where this page was
  // opened.
  const artwork = api.url(podcast.artworkUrl.slice(podcast.artworkUrl.lastIndexOf('/r/') + 1));
  /** The server keeps one picture, so the old one is fetched first, for Undo to send back. */
  async function changeArtwork(picture: Blob | undefined): Promise<void> {
    const old = podcast.hasArtwork ? await fetchPicture(artwork) : undefined;
    if (!(await change(picture ? 'PUT' : 'DELETE', '/artwork', picture)) || !old) return;
    offerUndo(`The picture was ${picture ? 'replaced' : 'removed'}.`, () => change('PUT', '/artwork', old));
  }
  const save = ({ currentTarget }: { currentTarget: HTMLInputElement }): unknown =>
    currentTarget.reportValidity() && change('PATCH', '', { [currentTarget.name]: currentTarget.value });
  return (
    <details class="card">
      <summary>How it looks in podcast apps</summary>
      <fieldset>
        <img src={artwork} alt="The podcast’s cover" width={140} height={140} loading="lazy" />
        <div class="row">
          <FileButton label="Choose a picture" onFiles={([file]) => file && changeArtwork(file).catch(report)} />
          {podcast.hasArtwork && (
            <button type="button" onClick={() => changeArtwork(undefined).catch(report)}>
              Use the candle
            </button>
          )}
        </div>
        {DETAILS.map(({ label, help, ...input }) => (
          <Field key={input.name} label={label} help={help}>
            {(id) => <input id={id} dir="auto" {...input} defaultValue={podcast[input.name]} onChange={save} />}
          </Field>
        ))}
      </fieldset>
    </details>
  );
}

function Episodes(): VNode {
  const { api, room, roomPath, act } = useStudio();
  const [isBusy, setBusy] = useState(false);
  const path = `${roomPath}/podcast`;
  const { value: podcast, fault, reload } = useResource<PodcastJson>(api, path, isBusy ? 2 : 10);
  useEffect(() => setBusy(podcast?.episodes.some(({ state }) => state === 'preparing') ?? false), [podcast]);
  // The feed's link changes with the passphrase. So does `stillUrl`, which therefore says when to fetch it.
  useEffect(() => void reload(), [room.stillUrl]);
  const change: Change = (method, below, body) => act(method, path + below, body).finally(reload);
  if (!podcast) return <Warnings of={[fault]} />;
  const isLatest = (episode: EpisodeJson): boolean =>
    podcast.episodes.find(({ service }) => service === episode.service) === episode;
  const help = room.hasPassphrase
    ? 'It needs no passphrase, so give it only to your group. It changes when the passphrase does.'
    : 'People paste it into their podcast app. You can also give it to Apple Podcasts.';
  return (
    <>
      <p class="help">
        Lets people listen later, on the page of past services or in a podcast app. Both have only what you publish.
      </p>
      <Copyable label="Link to past services" text={podcast.pageUrl} />
      <Copyable label="Link to the podcast" text={podcast.feedUrl} help={help} />
      <Details podcast={podcast} change={change} />
      <Publish change={change} />
      <ul class="list">
        {podcast.episodes.map((episode) => (
          <Episode key={episode.id} episode={episode} isLatest={isLatest(episode)} change={change} />
        ))}
      </ul>
    </>
  );
}

export function PodcastCard(): VNode {
  const { room } = useStudio();
  return (
    <FoldedCard title="Podcast and past services">
      <Episodes key={room.id} />
    </FoldedCard>
  );
}
