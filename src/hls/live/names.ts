// The names of a live stream's files. Each has the stream's id in it, so that no cache can confuse two broadcasts.

/** The track of the best sound. */
export const FULL_SOUND = 'audio';
/** The rendition of the sound for weak links. It is no track of the stream, but is made from one when asked for. */
export const LIGHT = 'light';

export type LiveFile = { subject: string; streamId: string } & (
  | { type: 'playlist' }
  | { type: 'init' }
  | { type: 'media'; sequence: number; part: number | undefined }
);

/** `subject` is the name of a track, or of a selection of tracks. */
export function playlistName(subject: string, streamId: string): string {
  return `${subject}-${streamId}.m3u8`;
}

export function initName(track: string, streamId: string): string {
  return `${track}-${streamId}.mp4`;
}

export function mediaName(track: string, streamId: string, sequence: number, part?: number): string {
  return `${track}-${streamId}-${sequence}${part === undefined ? '' : `.${part}`}.m4s`;
}

export function parseName(name: string): LiveFile | undefined {
  const match = /^(\w+)-(\w+)(?:\.(m3u8|mp4)|-(\d{1,12})(?:\.(\d{1,2}))?\.m4s)$/.exec(name);
  const [, subject, streamId, extension, sequence, part] = match ?? [];
  if (subject === undefined || streamId === undefined) return undefined;
  if (extension) return { type: extension === 'mp4' ? 'init' : 'playlist', subject, streamId };
  return { type: 'media', subject, streamId, sequence: Number(sequence), part: part ? Number(part) : undefined };
}
