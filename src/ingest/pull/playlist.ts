import { EvensongError } from '../../base/errors.ts';
import { parseUrl } from '../../net/download.ts';

export const MAX_PLAYLIST_BYTES = 4e6;
/** Enough for `isPlaylist`. */
export const SNIFFED_BYTES = 16;

export interface Segment {
  sequence: number;
  url: URL;
  /** The initialisation section of a fragmented MP4. */
  map: URL | undefined;
  /** For AES-128. */
  key: { url: URL; iv: Buffer } | undefined;
}

export interface MediaPlaylist {
  kind: 'media';
  targetSeconds: number;
  ended: boolean;
  segments: Segment[];
}

export type Playlist = MediaPlaylist | { kind: 'pointer'; url: URL };

type Attributes = Partial<Record<string, string>>;

export const isPlaylist = (head: Buffer): boolean =>
  /^\s*(#EXT|\[playlist\]|https?:\/\/)/i.test(head.toString('utf8', 0, SNIFFED_BYTES));

const unusable = (fault: string): EvensongError =>
  new EvensongError('unusable', `The playlist ${fault}. Ask its owner for another address.`);

function attributesOf(line = ''): Attributes {
  const pairs = line.matchAll(/[:,]\s?([A-Z0-9-]+)=(?:"([^"]*)"|([^,]*))/g);
  return Object.fromEntries([...pairs].map(([, name, quoted, bare]) => [name, quoted ?? bare]));
}

function linkOf(text: string | undefined, base: URL): URL {
  if (!text) throw unusable('names no stream');
  try {
    return parseUrl(text, base);
  } catch {
    throw unusable('names something that is not a web address');
  }
}

/** Where a multivariant playlist leads: to its first variant, or to that variant's sound if it comes apart. */
function variantOf(lines: readonly string[]): string | undefined {
  const at = lines.findIndex((line) => line.startsWith('#EXT-X-STREAM-INF:'));
  const group = attributesOf(lines[at]).AUDIO;
  const sounds = lines
    .filter((line) => line.startsWith('#EXT-X-MEDIA:'))
    .map(attributesOf)
    .filter((media) => media.TYPE === 'AUDIO' && media['GROUP-ID'] === group);
  const sound = sounds.find((media) => media.DEFAULT === 'YES') ?? sounds[0];
  return sound?.URI ?? lines.slice(Math.max(0, at)).find((line) => !line.startsWith('#'));
}

function keyOf({ METHOD = 'NONE', URI, IV }: Attributes, sequence: number, base: URL): Segment['key'] {
  if (METHOD === 'NONE') return undefined;
  if (METHOD !== 'AES-128') throw unusable('is copy-protected');
  // RFC 8216, 5.2: with no IV, the sequence number serves.
  return { url: linkOf(URI, base), iv: Buffer.from((IV?.slice(2) ?? sequence.toString(16)).padStart(32, '0'), 'hex') };
}

/**
 * Reads HLS, and the M3U and PLS files by which radio stations name their streams. Every link in it is HTTP or HTTPS.
 */
export function parsePlaylist(text: string, base: URL): Playlist {
  const lines = text.split(/[\r\n]+/).flatMap((line) => line.trim() || []);
  const numberAfter = (tag: string): number => Number(lines.find((line) => line.startsWith(tag))?.slice(tag.length));
  if (/^\[playlist\]/i.test(lines[0] ?? '')) {
    return { kind: 'pointer', url: linkOf(/^File\d+=(.*)$/im.exec(text)?.[1], base) };
  }
  const targetSeconds = numberAfter('#EXT-X-TARGETDURATION:');
  if (Number.isNaN(targetSeconds)) return { kind: 'pointer', url: linkOf(variantOf(lines), base) };

  const first = numberAfter('#EXT-X-MEDIA-SEQUENCE:');
  const segments: Segment[] = [];
  let map: URL | undefined;
  let key: Attributes = {};
  for (const line of lines) {
    const sequence = (Number.isSafeInteger(first) ? first : 0) + segments.length;
    if (line.startsWith('#EXT-X-BYTERANGE')) throw unusable('uses byte ranges, which are not supported');
    else if (line.startsWith('#EXT-X-MAP:')) map = linkOf(attributesOf(line).URI, base);
    else if (line.startsWith('#EXT-X-KEY:')) key = attributesOf(line);
    else if (line[0] !== '#')
      segments.push({ sequence, url: linkOf(line, base), map, key: keyOf(key, sequence, base) });
  }
  return { kind: 'media', targetSeconds, ended: lines.includes('#EXT-X-ENDLIST'), segments };
}
