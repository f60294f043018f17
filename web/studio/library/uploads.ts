import { useRef, useState } from 'preact/hooks';
import { messageOf } from '../../../src/base/errors.ts';
import type { TrackJson, WordsJson } from '../../../src/contract/answers/library.ts';
import { wordsFinder } from '../../../src/contract/words-beside.ts';
import { type Api, isRefusal } from '../api.ts';
import { useLeaveWarning } from '../hooks.ts';
import { previewWords, type WordsReading } from './words-preview.tsx';
import { tapAlongLines } from './words-text.ts';

/** A file on this device, or the address from which the server is to fetch one. */
export type UploadSource = File | string;

export interface Upload {
  source: UploadSource;
  /** The file of words that came with it, under the same name. */
  beside?: File;
  /** How much of it has been sent. */
  share: number;
  fault?: string;
  /** The file was refused for what it is, so sending it again would not help. */
  isFinal?: boolean;
  /** The track that it became. From then on it is listed only for the sake of its words. */
  track?: TrackJson;
  offer?: WordsOffer;
}

/** Words that wait for the host to keep them. */
export interface WordsOffer extends WordsReading {
  /** Whether the track has words already, which these would replace. */
  replaces: boolean;
  /** Of the words that it has, so that someone's later work on them is not overwritten. */
  version: string | undefined;
}

export interface Uploads {
  /** Those that are waiting or under way, those that failed, and those whose words wait to be kept. */
  list: readonly Upload[];
  add(sources: readonly UploadSource[]): void;
  retry(upload: Upload): void;
  keepWords(upload: Upload): Promise<void>;
  dismiss(source: UploadSource): void;
}

/** The route takes files too, so it reads a body as JSON only if that is its type. */
const importBody = (url: string): Blob => new Blob([JSON.stringify({ url })], { type: 'application/json' });

const wordsPath = ({ id }: TrackJson): string => `api/tracks/${id}/words`;

/** One upload for each source, except that a file of words goes with the sound file of its name. */
function withWordsBeside(sources: readonly UploadSource[]): Upload[] {
  const files = sources.filter((source) => source instanceof File);
  const findWords = wordsFinder(files.map(({ name }) => name));
  const uploads = sources.map((source) => {
    const wanted = source instanceof File ? findWords(source.name) : undefined;
    return { source, share: 0, beside: files.find(({ name }) => name === wanted) };
  });
  return uploads.filter(({ source }) => !uploads.some(({ beside }) => beside === source));
}

async function offerWords(api: Api, track: TrackJson, file: File): Promise<WordsOffer> {
  const { value, version } = await api.callVersioned<WordsJson>('GET', wordsPath(track));
  return { ...(await previewWords(api, file)), replaces: tapAlongLines(value).length > 0, version };
}

/** Sends files to `path` one at a time, which leaves a weak uplink room for a voice. */
export function useUploads(api: Api, path: string, onAdded: () => Promise<unknown>): Uploads {
  const [list, setList] = useState<Upload[]>([]);
  const queue = useRef(Promise.resolve());
  useLeaveWarning(list.some(({ fault }) => !fault));
  const dismiss = (source: UploadSource): void => setList((old) => old.filter((upload) => upload.source !== source));

  const update = (source: UploadSource, changes: Partial<Upload>): void =>
    setList((old) => old.map((upload) => (upload.source === source ? { ...upload, ...changes } : upload)));

  function sendSound(source: UploadSource): Promise<TrackJson> {
    if (typeof source === 'string') return api.call('POST', path, importBody(source));
    return api.upload(path, source, (share) => update(source, { share }));
  }

  async function send({ source, beside, track: added }: Upload): Promise<void> {
    try {
      const track = added ?? (await sendSound(source));
      await onAdded();
      if (!beside) return dismiss(source);
      update(source, { track });
      update(source, { offer: await offerWords(api, track, beside) });
    } catch (error) {
      // What lies at an address may change.
      update(source, { fault: messageOf(error), isFinal: source instanceof File && isRefusal(error) });
    }
  }

  function enqueue(uploads: readonly Upload[]): void {
    setList((old) => [...old.filter(({ source }) => !uploads.some((upload) => upload.source === source)), ...uploads]);
    for (const upload of uploads) queue.current = queue.current.then(() => send(upload));
  }

  async function keepWords({ source, track, offer }: Upload): Promise<void> {
    if (!track || !offer) return;
    // The offer goes at once, so that a second press cannot send it again.
    update(source, { offer: undefined });
    await api.callVersioned('PUT', wordsPath(track), offer.file, offer.version).then(
      () => dismiss(source),
      (error: unknown) => update(source, { fault: messageOf(error) }),
    );
  }

  return {
    list,
    add: (sources) => enqueue(withWordsBeside(sources)),
    retry: ({ source, beside, track }) => enqueue([{ source, beside, track, share: track ? 1 : 0 }]),
    keepWords,
    dismiss,
  };
}
