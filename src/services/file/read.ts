import { readFile } from 'node:fs/promises';
import { dirname, parse } from 'node:path';
import { EvensongError } from '../../base/errors.ts';
import { decodeText } from '../../base/text/decode.ts';
import { checkIsFile } from '../../library/measure.ts';
import { tidyTitle } from '../../library/tags.ts';
import { type Service, serviceSchema } from '../service.ts';
import { locate } from './locate.ts';
import { parseM3u } from './m3u.ts';
import type { UncheckedService } from './unchecked.ts';
import { parseYaml } from './yaml.ts';

const MAX_BYTES = 1e6;
/** Other players' playlists, by how they begin. */
const UNREAD_PLAYLISTS: readonly [string, RegExp][] = [
  ['a Windows Media playlist', /^(?:<\?xml[^>]*>\s*)?<(?:\?wpl|\?zpl|asx|smil)\b/i],
  ['an XSPF playlist', /^(?:<\?xml[^>]*>\s*)?<playlist\b/i],
  ['an iTunes or Music playlist', /^<\?xml[^>]*>\s*<(?:!DOCTYPE )?plist\b/i],
  ['a PLS playlist', /^\[playlist\]/i],
];

function check({ value, lineOf }: UncheckedService, title: string): Service {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new EvensongError('invalid', 'expected a service: a "title" and a list of "items".');
  }
  const result = serviceSchema.safeParse({ title, ...value });
  if (result.success) return result.data;
  const faults = result.error.issues.slice(0, 5).map((issue) => {
    const line = lineOf(issue.code === 'unrecognized_keys' ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path);
    const field = issue.path.findLast((key) => typeof key === 'string');
    return [line && `line ${line}`, field, issue.message].filter(Boolean).join(': ');
  });
  throw new EvensongError('invalid', faults.join('; '));
}

/** `name` decides the format, and is the title if the text gives none. */
export function parseService(text: string, name: string): Service {
  const [unread] = UNREAD_PLAYLISTS.find(([, start]) => start.test(text.trimStart())) ?? [];
  if (unread) throw new EvensongError('invalid', `this is ${unread}. Save it from your player as M3U, and use that.`);
  const isPlaylist = /\.m3u8?$/i.test(name) || /^\s*#EXTM3U/i.test(text);
  return check(isPlaylist ? parseM3u(text) : parseYaml(text), tidyTitle(parse(name).name) || 'Service');
}

/** Reads YAML, JSON or M3U. In the result, each track is an absolute path or a URL. */
export async function readServiceFile(path: string, encoding?: string): Promise<Service> {
  const bytes = await checkIsFile({ path, name: path });
  try {
    if (bytes > MAX_BYTES) {
      throw new EvensongError('too-large', 'this is over 1 MB. Expected a list of items in YAML, JSON or M3U.');
    }
    const service = parseService(decodeText(await readFile(path), encoding), path);
    const find = (track: string): string => locate(track, dirname(path));
    const { background, items } = service;
    return {
      ...service,
      background: background === null || background === 'default' ? background : find(background),
      items: items.map((item) =>
        item.kind === 'silence' || !item.track ? item : { ...item, track: find(item.track) },
      ),
    };
  } catch (cause) {
    throw cause instanceof EvensongError
      ? new EvensongError(cause.kind, `${path}: ${cause.message}`, { cause })
      : cause;
  }
}
