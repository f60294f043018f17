import { z } from 'zod';
import type { AddressRules } from '../../access/address-rules.ts';
import { type AacFrame, FRAME_SAMPLES, LIGHT_AAC_BITRATE } from '../../audio/aac.ts';
import { BatchedQueue } from '../../base/batched-queue.ts';
import type { Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import { validate } from '../../base/validate.ts';
import { type Formats, isSelection, renderMultivariant, type Selection } from '../../hls/live/multivariant.ts';
import { FULL_SOUND, LIGHT, type LiveFile, parseName, playlistName } from '../../hls/live/names.ts';
import { SEGMENT_TICKS, TARGET_DURATION } from '../../hls/live/playlist.ts';
import { soundFramesOf } from '../../hls/live/reader.ts';
import type { LiveTrack } from '../../hls/live/track.ts';
import { initSegment, mediaChunk } from '../../hls/mp4.ts';
import { RenderedPlaylist } from '../../hls/rendered.ts';
import type { TimeShiftArchive } from '../../hls/time-shift-archive.ts';
import { deviceOf } from '../../http/request.ts';
import { clockLead } from '../../rooms/context.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { GeneratedFiles } from './generated-files.ts';
import type { LightEncoder } from './light-encoder.ts';
import type { MediaCall } from './media-call.ts';

/** RFC 8216bis 6.2.5.2: a request is held for at most three target durations. */
const HOLD_SECONDS = 3 * TARGET_DURATION;
const MAX_HELD = 20_000;
/**
 * How many held requests are answered in each turn of the event loop. Those players have the most sound in hand, and
 * each answer brings two more requests. Answering faster would build a queue, in which a newcomer with nothing in hand
 * would have to wait.
 */
const RELEASED_AT_ONCE = 3;
const FROM_ADVICE = 'Give a number of seconds back, such as 300, or an instant, such as 2030-04-21T09:30:00Z.';

interface Needs {
  rooms: Rooms;
  addresses: AddressRules;
  clock: Clock;
  wallTime(): number;
}

const notInBroadcast = (): Error =>
  new EvensongError('not-found', 'This is not part of the room’s broadcast. Load live.m3u8 again.');

/** A broadcast's playlists and media: from memory as it is made, and from its archive for those who have gone back. */
export class LiveMedia {
  static readonly query = z.object({
    from: z
      .string()
      // A plus sign that is typed into an address arrives as a space.
      .overwrite((text) => text.replace(/ (?=\d\d:\d\d$)/, '+'))
      .refine(
        (text) => /^-?\d{1,9}(\.\d+)?$/.test(text) || z.iso.datetime({ offset: true }).safeParse(text).success,
        FROM_ADVICE,
      )
      .describe('Where to begin: a number of seconds back, or an instant.')
      .optional(),
  });

  readonly #needs: Needs;
  readonly #files: GeneratedFiles;
  readonly #light: LightEncoder;
  readonly #releases = new BatchedQueue(RELEASED_AT_ONCE);

  constructor(needs: Needs, files: GeneratedFiles, light: LightEncoder) {
    this.#needs = needs;
    this.#files = files;
    this.#light = light;
  }

  /** Serves the live file called `name`, or `live.m3u8` if there is no name. */
  serve(call: MediaCall, name: string | undefined): void {
    const file = name === undefined ? undefined : parseName(name);
    if (name === undefined) this.#entry(call);
    else if (!file) throw notInBroadcast();
    else if (file.type === 'playlist' && call.query.has('back')) this.#pastPlaylist(call, file);
    else if (file.type === 'playlist') this.#playlist(call, file);
    else if (file.subject === LIGHT) this.#lightMedia(call, file);
    else this.#media(call, file);
  }

  #archiveOf({ room }: MediaCall, streamId: string): TimeShiftArchive | undefined {
    return this.#needs.rooms.timeShift.find(room.record.id, streamId);
  }

  /** Answers `live.m3u8`, with a playlist of the present or, if `from` asks for it, of the past. */
  #entry(call: MediaCall): void {
    const { from } = validate(LiveMedia.query, Object.fromEntries(call.query));
    const stream = call.room.tuneIn();
    const now = this.#needs.clock.now();
    const seconds = Math.abs(Number(from ?? 0));
    const time = Number.isNaN(seconds) ? Date.parse(from ?? '') / 1000 + clockLead(this.#needs) : now - seconds;
    const back = this.#archiveOf(call, stream.id)?.lagFor(time, now) ?? 0;
    const uriOf = (track: string): string => `live/${playlistName(track, stream.id)}${back > 0 ? `?back=${back}` : ''}`;
    this.#multivariant(call, stream, 'all', uriOf);
  }

  #multivariant(call: MediaCall, formats: Formats, selection: Selection, uriOf: (track: string) => string): void {
    this.#countListener(call);
    call.sendPlaylist(new RenderedPlaylist(renderMultivariant(formats, selection, uriOf)), 'changing');
  }

  #pastPlaylist(call: MediaCall, { streamId, subject }: LiveFile): void {
    const archive = this.#archiveOf(call, streamId);
    const back = call.wholeNumber('back') ?? 0;
    const search = `?back=${back}${call.query.has('synced') ? '&synced=1' : ''}`;
    if (archive && isSelection(subject)) {
      this.#multivariant(call, archive.formats, subject, (track) => playlistName(track, streamId) + search);
      return;
    }
    const text = archive?.playlist(subject, this.#needs.clock.now() - back);
    if (!text) throw notInBroadcast();
    this.#countListener(call);
    call.sendPlaylist(new RenderedPlaylist(text), 'changing');
  }

  #playlist(call: MediaCall, { streamId, subject }: LiveFile): void {
    const { room, query } = call;
    // A plain player that asks for a stream from before a restart is given the new one. Our own page is not, since its
    // socket tells it of the new stream.
    const follows = !query.has('synced');
    const stream = room.findStream(streamId) ?? (follows ? room.tuneIn() : undefined);
    if (stream && isSelection(subject)) {
      const uriOf = (track: string): string => playlistName(track, stream.id) + (follows ? '' : '?synced=1');
      this.#multivariant(call, stream, subject, uriOf);
      return;
    }
    const track = stream?.track(subject === LIGHT ? FULL_SOUND : subject);
    if (!track) throw notInBroadcast();
    const sequence = call.wholeNumber('_HLS_msn');
    const part = call.wholeNumber('_HLS_part');
    // Both refusals are those of RFC 8216bis 6.2.5.2.
    if (sequence === undefined && part !== undefined) throw new EvensongError('invalid', '_HLS_part needs _HLS_msn.');
    if (sequence !== undefined && sequence > track.sequence + 1 && !track.ended) {
      throw new EvensongError('invalid', '_HLS_msn is more than two segments past the end of the playlist.');
    }
    if (!track.ended) this.#countListener(call);
    this.#whenReached(call, track, sequence ?? 0, part, () => {
      const playlist = subject === LIGHT ? track.lightPlaylist() : track.playlist();
      call.sendPlaylist(playlist, sequence === undefined ? 'changing' : 'awaited');
    });
  }

  #media(call: MediaCall, file: LiveFile): void {
    const { subject, streamId } = file;
    const { sequence, part } = file.type === 'media' ? file : { sequence: undefined, part: undefined };
    const track = call.room.findStream(streamId)?.track(subject);
    if (track && (sequence === undefined || track.holds(sequence))) {
      this.#whenReached(call, track, sequence ?? 0, part, () => {
        call.sendMedia(track.mediaType, sequence === undefined ? track.init : track.media(sequence, part));
      });
      return;
    }
    const archive = this.#archiveOf(call, streamId);
    const kept = archive?.track(subject);
    if (!archive || !kept || part !== undefined) throw notInBroadcast();
    if (sequence === undefined) call.sendMedia(kept.mediaType, kept.init);
    else void archive.media(subject, sequence).then((bytes) => call.sendMedia(kept.mediaType, bytes));
  }

  #lightMedia(call: MediaCall, file: LiveFile): void {
    const track = call.room.findStream(file.streamId)?.track(FULL_SOUND);
    const archive = this.#archiveOf(call, file.streamId);
    if (file.type !== 'media' && (track || archive)) {
      call.sendMedia('audio/mp4', initSegment(LIGHT_AAC_BITRATE));
      return;
    }
    if (file.type !== 'media' || file.part !== undefined || !(track || archive)) throw notInBroadcast();
    const { streamId, sequence } = file;
    const framesOf = async (segment: number, part?: number): Promise<AacFrame[]> => {
      const media = track?.media(segment, part) ?? (await archive?.media(FULL_SOUND, segment));
      return media ? soundFramesOf(media) : [];
    };
    const make = async (): Promise<Buffer | undefined> => {
      const [before, frames, after] = await Promise.all([
        framesOf(sequence - 1),
        framesOf(sequence),
        framesOf(sequence + 1, 0),
      ]);
      if (frames.length === 0) return undefined;
      return mediaChunk(
        await this.#light.encode({ before, frames, after }),
        (sequence * SEGMENT_TICKS) / FRAME_SAMPLES,
      );
    };
    const answer = (): void => {
      this.#files.get(`${streamId} ${sequence}`, make).then((bytes) => call.sendMedia('audio/mp4', bytes), call.fail);
    };
    // The encoder needs the start of the segment that follows.
    if (track?.holds(sequence)) this.#whenReached(call, track, sequence + 1, 0, answer);
    else answer();
  }

  /** A plain player is counted by its requests. Our own page marks them `synced`, and is counted by its socket. */
  #countListener({ request, room, query }: MediaCall): void {
    room.noteRequest(query.has('synced') ? undefined : deviceOf(request, this.#needs.addresses));
  }

  /** Holds the request until the track has this part or segment, and refuses it if that takes too long. */
  #whenReached(
    call: MediaCall,
    track: LiveTrack,
    sequence: number,
    part: number | undefined,
    answer: () => void,
  ): void {
    if (track.hasReached(sequence, part)) {
      answer();
      return;
    }
    if (track.waiting >= MAX_HELD) throw new EvensongError('unavailable', 'Too many players are waiting. Try again.');
    const stopWaiting = track.whenReached(sequence, part, () => {
      stopTimer();
      this.#releases.take(answer);
    });
    const stopTimer = this.#needs.clock.after(HOLD_SECONDS, () => {
      stopWaiting();
      call.fail(new EvensongError('unavailable', 'The stream has not come that far.'));
    });
    call.response.once('close', () => {
      stopWaiting();
      stopTimer();
    });
  }
}
