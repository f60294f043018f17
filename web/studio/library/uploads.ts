import { useRef, useState } from 'preact/hooks';
import { messageOf } from '../../../src/base/errors.ts';
import type { Api } from '../api.ts';
import { useLeaveWarning } from '../hooks.ts';

export interface Upload {
  file: File;
  /** How much of it has been sent. */
  share: number;
  fault?: string;
}

export interface Uploads {
  /** Those that are waiting or under way, and those that failed. */
  list: readonly Upload[];
  add(files: readonly File[]): void;
  dismiss(file: File): void;
}

/** Sends files to `path` one at a time, which leaves a weak uplink room for a voice. */
export function useUploads(api: Api, path: string, onAdded: () => Promise<unknown>): Uploads {
  const [list, setList] = useState<Upload[]>([]);
  const queue = useRef(Promise.resolve());
  useLeaveWarning(list.some(({ fault }) => !fault));
  const dismiss = (file: File): void => setList((old) => old.filter((upload) => upload.file !== file));

  async function send(file: File): Promise<void> {
    const update = (changes: Partial<Upload>): void =>
      setList((old) => old.map((upload) => (upload.file === file ? { ...upload, ...changes } : upload)));
    try {
      await api.upload(path, file, (share) => update({ share }));
      await onAdded();
      dismiss(file);
    } catch (error) {
      update({ fault: messageOf(error) });
    }
  }

  function add(files: readonly File[]): void {
    setList((old) => [
      ...old.filter(({ file }) => !files.includes(file)),
      ...files.map((file) => ({ file, share: 0 })),
    ]);
    for (const file of files) queue.current = queue.current.then(() => send(file));
  }

  return { list, add, dismiss };
}
