import { FRAME_SAMPLES, FRAME_SECONDS } from '../audio/aac.ts';
import { fromDecibels, SAMPLE_RATE } from '../audio/pcm.ts';
import { EvensongError } from '../base/errors.ts';
import { Clip, concat, silence } from './clips/clip.ts';
import { hashText, lengthOf } from './clips/expression.ts';
import { type Part, toPart } from './compile/fragments.ts';
import { type Reading, readingOf, secondsOfReading, titleOfWords } from './readings/reading.ts';
import type { ContentItem, Service, ServiceItem } from './service.ts';

const MAX_SERVICE_HOURS = 24;
/** Too short to hear as a fade, and long enough that a cut in mid-note makes no click. */
const EDGE_SECONDS = 0.01;
/** The length of a live item that has neither a track nor words. */
const LIVE_SECONDS = 5;

/** What planning needs to know about a track. */
export interface TrackFacts {
  title: string;
  path: string;
  hash: string;
  samples: number;
  levelling: number;
  /** Without it the sound is the same, but is slower to compile. */
  peak?: number;
}

export interface PlannedItem {
  kind: ServiceItem['kind'];
  title: string;
  track?: string;
  start: number;
  seconds: number;
  /** How far into its track the item begins. */
  trimStart: number;
  /** In a broadcast, the service waits here for the leader. */
  live?: boolean;
  /** Its own words, which are shown in place of its track's. They are no part of the sound, or of the plan's id. */
  reading?: Reading;
}

/** A service laid out in time. All of it is known before anything is encoded. */
export interface ServicePlan {
  /** A hash of the sound. */
  readonly id: string;
  readonly title: string;
  readonly frames: number;
  readonly seconds: number;
  readonly items: readonly PlannedItem[];
  readonly parts: readonly Part[];
}

type Find = (track: string) => TrackFacts;

/** An item and its own sound. */
interface Entry {
  item: ServiceItem;
  title: string;
  clip: Clip;
}

/**
 * The sound of one part (a song, a plain silence, or a block over music), and when each of its entries begins in it.
 */
interface Stretch {
  clip: Clip;
  starts: number[];
}

const secondsOf = (clip: Clip): number => lengthOf(clip.expression) / SAMPLE_RATE;

const recording = ({ title, path, hash, samples, peak }: TrackFacts): Clip =>
  new Clip({ op: 'recording', name: `"${title}"`, path, hash, samples, peak });

function trackEntry(item: ContentItem, index: number, source: TrackFacts): Entry {
  const { start, end = Number.POSITIVE_INFINITY } = item.trim;
  const length = source.samples / SAMPLE_RATE;
  if (start >= Math.min(end, length) - 1 / SAMPLE_RATE) {
    const facts = `it starts at ${start} s and ends at ${Math.min(end, length).toFixed(2)} s`;
    throw new EvensongError('invalid', `Item ${index + 1}, "${source.title}": the trim leaves nothing, as ${facts}.`);
  }
  const levelled = recording(source)
    .trim(start, Math.min(end, length))
    .volume(fromDecibels(source.levelling + item.gain));
  const title = item.title ?? item.reference ?? source.title;
  return { item, title, clip: levelled.fadeIn(EDGE_SECONDS).fadeOut(EDGE_SECONDS) };
}

function entryOf(item: ServiceItem, index: number, service: Service, find: Find): Entry {
  if (item.kind === 'silence') return { item, title: item.title ?? 'Silence', clip: silence(item.seconds) };
  if (item.track) return trackEntry(item, index, find(item.track));
  const seconds = item.text ? secondsOfReading(item.text, item.wordsPerMinute ?? service.wordsPerMinute) : LIVE_SECONDS;
  return { item, title: item.title ?? item.reference ?? titleOfWords(item.text ?? ''), clip: silence(seconds) };
}

function originOf(item: ServiceItem, service: Service): Pick<PlannedItem, 'track' | 'trimStart' | 'reading'> {
  if (item.kind === 'silence') return { trimStart: 0 };
  const reading = readingOf(item, service);
  return {
    ...(item.track ? { track: item.track, trimStart: item.trim.start } : { trimStart: 0 }),
    ...(reading && { reading }),
  };
}

const isOverMusic = ({ item }: Entry): boolean =>
  item.kind === 'silence' ? item.music : item.kind !== 'song' || !item.track;

/** Neighbours that are over music share a group; everything else stands alone. */
function group(entries: readonly Entry[]): Entry[][] {
  const groups: Entry[][] = [];
  for (const entry of entries) {
    const last = groups.at(-1);
    if (isOverMusic(entry) && last?.every(isOverMusic)) last.push(entry);
    else groups.push([entry]);
  }
  return groups;
}

function block(entries: readonly Entry[], service: Service, find: Find): Stretch {
  const starts: number[] = [];
  let voices = silence(service.secondsBefore);
  for (const [i, { clip }] of entries.entries()) {
    starts.push(secondsOf(voices));
    voices = voices.concat(clip).padEnd(i < entries.length - 1 ? service.secondsBetween : service.secondsAfter);
  }
  if (service.background === null) return { clip: voices, starts };
  const music = service.background === 'default' ? new Clip({ op: 'chords' }) : recording(find(service.background));
  // Only the music fades, so a long fade takes nothing from the first or the last words.
  const bed = music
    .loop()
    .trim(0, secondsOf(voices))
    .volume(service.backgroundVolume)
    .fadeIn(Math.max(EDGE_SECONDS, service.fadeInSeconds))
    .fadeOut(Math.max(EDGE_SECONDS, service.fadeOutSeconds));
  return { clip: new Clip({ op: 'mix', of: voices.expression, under: bed.expression }), starts };
}

/**
 * Lays a service out as parts. A part's sound does not depend on its neighbours, so moving it needs no new encoding.
 */
export function planService(service: Service, find: Find): ServicePlan {
  const entries = service.items.map((item, index) => entryOf(item, index, service, find));
  const items: PlannedItem[] = [];
  const parts: Part[] = [];
  let frames = 0;
  for (const members of group(entries)) {
    const { clip, starts } = members.every(isOverMusic)
      ? block(members, service, find)
      : { clip: concat(...members.map((entry) => entry.clip)), starts: [0] };
    for (const [i, { item, title, clip: own }] of members.entries()) {
      const start = (frames * FRAME_SAMPLES) / SAMPLE_RATE + (starts[i] ?? 0);
      items.push({
        kind: item.kind,
        title,
        ...originOf(item, service),
        start,
        seconds: secondsOf(own),
        ...(item.live && { live: true }),
      });
    }
    const part = toPart(clip.limit().expression);
    parts.push(part);
    frames += part.frames;
  }
  const seconds = frames * FRAME_SECONDS;
  if (seconds > MAX_SERVICE_HOURS * 3600) {
    throw new EvensongError('too-large', `The service is longer than ${MAX_SERVICE_HOURS} hours. Split it in two.`);
  }
  return { id: hashText(parts.map(({ key }) => key).join()), title: service.title, frames, seconds, items, parts };
}
