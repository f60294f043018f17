import { EvensongError } from '../../base/errors.ts';
import { tidyTitle } from '../../library/tags.ts';
import type { UncheckedService } from './unchecked.ts';

/** A playlist is a service of songs. */
export function parseM3u(text: string): UncheckedService {
  const items: { kind: 'song'; track: string; title?: string }[] = [];
  const lines: number[] = [];
  let name: string | undefined;
  let title: string | undefined;
  for (const [index, line] of text
    .split('\n')
    .map((each) => each.trim())
    .entries()) {
    if (/^#EXT-X-/i.test(line)) {
      throw new EvensongError('invalid', `line ${index + 1}: this is an HLS stream, not a list of recordings.`);
    }
    name = tidyTitle(/^#PLAYLIST:(.*)/i.exec(line)?.[1]) || name;
    title = tidyTitle(/^#EXTINF:[^,]*,(.*)/i.exec(line)?.[1]) || title;
    if (line === '' || line.startsWith('#')) continue;
    // Windows puts quotes round a path that is copied from Explorer.
    items.push({ kind: 'song', track: line.replace(/^"(.+)"$/, '$1'), title });
    lines.push(index + 1);
    title = undefined;
  }
  return { value: { ...(name && { title: name }), items }, lineOf: ([, index]) => lines[Number(index)] };
}
