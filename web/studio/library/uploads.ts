import { useRef, useState } from 'preact/hooks';
import { messageOf } from '../../../src/base/errors.ts';
import type { Api } from '../api.ts';
import { useLeaveWarning } from '../hooks.ts';

/** A file on this device, or the address from which the server is to fetch one. */
export type UploadSource = File | string;

export interface Upload {
  source: UploadSource;
  /** How much of it has been sent. */
  share: number;
  fault?: string;
}

export interface Uploads {
  /** Those that are waiting or under way, and those that failed. */
  list: readonly Upload[];
  add(sources: readonly UploadSource[]): void;
  dismiss(source: UploadSource): void;
}

/** The route takes files too, so it reads a body as JSON only if that is its type. */
const importBody = (url: string): Blob => new Blob([JSON.stringify({ url })], { type: 'application/json' });

/** Sends files to `path` one at a time, which leaves a weak uplink room for a voice. */
export function useUploads(api: Api, path: string, onAdded: () => Promise<unknown>): Uploads {
  const [list, setList] = useState<Upload[]>([]);
  const queue = useRef(Promise.resolve());
  useLeaveWarning(list.some(({ fault }) => !fault));
  const dismiss = (source: UploadSource): void => setList((old) => old.filter((upload) => upload.source !== source));

  async function send(source: UploadSource): Promise<void> {
    const update = (changes: Partial<Upload>): void =>
      setList((old) => old.map((upload) => (upload.source === source ? { ...upload, ...changes } : upload)));
    try {
      if (typeof source === 'string') await api.call('POST', path, importBody(source));
      else await api.upload(path, source, (share) => update({ share }));
      await onAdded();
      dismiss(source);
    } catch (error) {
      update({ fault: messageOf(error) });
    }
  }

  function add(sources: readonly UploadSource[]): void {
    setList((old) => [
      ...old.filter(({ source }) => !sources.includes(source)),
      ...sources.map((source) => ({ source, share: 0 })),
    ]);
    for (const source of sources) queue.current = queue.current.then(() => send(source));
  }

  return { list, add, dismiss };
}
