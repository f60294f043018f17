// A live stream as a DASH manifest (ISO/IEC 23009-1), over the very segments that its playlists list.
import { CHANNELS, SAMPLE_RATE } from '../../audio/pcm.ts';
import { TIMESCALE } from '../boxes.ts';
import { AUDIO_CODEC } from '../mp4.ts';
import { peakSoundBitrate } from './multivariant.ts';
import { SEGMENT_SECONDS, SEGMENT_TICKS } from './playlist.ts';
import type { LiveStream } from './stream.ts';
import { LISTED_SEGMENTS } from './track.ts';

/**
 * DASH players stay at least this far behind, because they fetch whole segments, and a picture's may be a second late.
 */
const MIN_DELAY_SECONDS = 6;
/**
 * How often players reload the manifest. That is how they learn that the broadcast has ended, and how we count them.
 */
const RELOAD_SECONDS = 2;
const CHANNEL_COUNT = 'urn:mpeg:dash:23003:3:audio_channel_configuration:2011';

export interface ManifestOptions {
  /** The server's clock. */
  now: number;
  delaySeconds: number;
  /** Where to reload this stream's manifest, whatever the room plays by then. */
  location: string;
}

/** Attribute values are not escaped, which is safe because none is text that a person typed. */
function element(name: string, attributes: Record<string, string | number>, ...children: string[]): string {
  const tag = [name, ...Object.entries(attributes).map(([key, value]) => `${key}="${value}"`)].join(' ');
  return children.length === 0 ? `<${tag}/>` : [`<${tag}>`, ...children, `</${name}>`].join('\n');
}

const duration = (seconds: number): string => `PT${Math.floor(seconds * 1000) / 1000}S`;
const instant = (seconds: number): string => new Date(Math.round(seconds * 1000)).toISOString();

function adaptationSets({ id, numbering, sounds, pictures }: LiveStream): string[] {
  const template = element('SegmentTemplate', {
    timescale: TIMESCALE,
    duration: SEGMENT_TICKS,
    startNumber: numbering.firstSequence,
    presentationTimeOffset: numbering.firstSequence * SEGMENT_TICKS,
    initialization: `live/$RepresentationID$-${id}.mp4`,
    media: `live/$RepresentationID$-${id}-$Number$.m4s`,
  });
  const aligned = { segmentAlignment: 'true', startWithSAP: 1 };
  const sound = element(
    'AdaptationSet',
    { id: 1, contentType: 'audio', mimeType: 'audio/mp4', ...aligned, audioSamplingRate: SAMPLE_RATE },
    element('AudioChannelConfiguration', { schemeIdUri: CHANNEL_COUNT, value: CHANNELS }),
    template,
    ...sounds.map((format) =>
      element('Representation', { id: format.name, codecs: AUDIO_CODEC, bandwidth: peakSoundBitrate(format) }),
    ),
  );
  const picture = element(
    'AdaptationSet',
    { id: 2, contentType: 'video', mimeType: 'video/mp4', ...aligned, par: '16:9' },
    template,
    ...pictures.map(({ name, codec, peakBitrate, width, height, frameRate }) =>
      element('Representation', { id: name, codecs: codec, bandwidth: peakBitrate, width, height, frameRate }),
    ),
  );
  return pictures.length > 0 ? [sound, picture] : [sound];
}

/** The stream's length in seconds, which is that of its shortest track. Undefined until every track has ended. */
function lengthOf(stream: LiveStream): number | undefined {
  const tracks = stream.tracks().map(([, track]) => track);
  if (!tracks.every(({ ended }) => ended)) return undefined;
  return Math.min(...tracks.map(({ time }) => time)) / TIMESCALE - stream.startPosition;
}

export function renderManifest(stream: LiveStream, { now, delaySeconds, location }: ManifestOptions): string {
  const length = lengthOf(stream);
  const running = {
    type: 'dynamic',
    minimumUpdatePeriod: duration(RELOAD_SECONDS),
    timeShiftBufferDepth: duration(LISTED_SEGMENTS * SEGMENT_SECONDS),
    suggestedPresentationDelay: duration(Math.max(MIN_DELAY_SECONDS, delaySeconds)),
  };
  const manifest = element(
    'MPD',
    {
      xmlns: 'urn:mpeg:dash:schema:mpd:2011',
      profiles: 'urn:mpeg:dash:profile:isoff-live:2011',
      ...(length === undefined ? running : { type: 'static', mediaPresentationDuration: duration(length) }),
      availabilityStartTime: instant(stream.numbering.startsAt),
      publishTime: instant(now),
      minBufferTime: duration(SEGMENT_SECONDS),
    },
    `<Location>${location}</Location>`,
    element('Period', { id: stream.id, start: duration(0) }, ...adaptationSets(stream)),
    // Segments appear by the server's monotonic clock, which no time server knows, so the manifest gives the time
    // itself.
    element('UTCTiming', { schemeIdUri: 'urn:mpeg:dash:utc:direct:2014', value: instant(now) }),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${manifest}\n`;
}
