import { AAC_BITRATE, type AacFrame, FRAME_SECONDS, LOW_AAC_BITRATE } from '../../audio/aac.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import type { Log } from '../../base/log.ts';
import { clamp } from '../../base/math.ts';
import { GUEST_REFUSALS } from '../../contract/refusals.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { FULL_SOUND } from '../../hls/live/names.ts';
import { SEGMENT_SECONDS } from '../../hls/live/playlist.ts';
import { LiveStream } from '../../hls/live/stream.ts';
import type { TimeShift } from '../../hls/time-shift.ts';
import type { TimeShiftArchive } from '../../hls/time-shift-archive.ts';
import type { Channel, ChannelName } from '../../mixer/channel.ts';
import type { Music } from '../../mixer/deck.ts';
import type { Desk } from '../../mixer/desk.ts';
import { FADE_OUT_SECONDS, Mixer } from '../../mixer/mixer.ts';
import type { Monitors } from '../../mixer/monitors.ts';
import type { Speaker } from '../../mixer/voice/voice.ts';
import type { BroadcastView } from '../../sync/protocol/messages.ts';
import { type PlaybackPlan, stoppedAt } from '../../sync/protocol/timeline.ts';
import type { LiveVideo } from '../../video/live-video.ts';
import type { Slates } from '../../video/slate.ts';
import type { Catalogue } from '../catalogue.ts';
import { Recorder } from '../recording/recorder.ts';
import type { RecordingFolder } from '../recording/recording-folder.ts';
import type { RoomRecord } from '../room-record.ts';
import { Slides } from '../slides.ts';
import { addVideo } from './add-video.ts';
import { Cues } from './cues.ts';
import { Guests } from './guests.ts';
import { HostPresence } from './host-presence.ts';
import { PublisherSlot } from './publisher-slot.ts';
import type { SegmentNumbers } from './segment-numbers.ts';
import { streamUrls } from './stream-urls.ts';

const MAX_TITLES = 4;
/** A broadcast starts this far in the past and catches up, so that the first listener has something to play at once. */
const HEAD_START_SECONDS = { min: SEGMENT_SECONDS + 0.3, max: 12 };
const SOUNDS = [
  { name: FULL_SOUND, bitrate: AAC_BITRATE },
  { name: 'low', bitrate: LOW_AAC_BITRATE },
];

export interface BroadcastOptions {
  ffmpeg: Ffmpeg;
  clock: Clock;
  log: Log;
  catalogue: Catalogue;
  recordings: RecordingFolder;
  slates: Slates;
  timeShift: TimeShift;
  sequence: SegmentNumbers;
  monitors: Monitors;
  music: Music | null;
  settings(): RoomRecord;
  hasListeners(): boolean;
  /** Whether a host has the studio open, which keeps the broadcast going while no one speaks. */
  isHeld(): boolean;
  /** Its view has changed. */
  onChange(): void;
  /** Its grace period is up, or no one is listening to its waiting music. */
  onAbandoned(): void;
}

/** A room being live: one mixer, its stream, and those who speak and play into it. */
export class Broadcast {
  readonly stream: LiveStream;
  readonly desk: Desk;
  readonly presence: HostPresence;
  readonly publishers: { readonly voice: PublisherSlot };
  readonly guests: Guests;
  readonly cues: Cues;
  readonly slides: Slides;
  readonly recorder: Recorder;
  readonly picture: LiveVideo | undefined;
  /** The host has ended it, and it is waiting for words that a stalled link still holds. */
  isEnding = false;
  /** How much of the mix has come out of the encoder. */
  encodedSeconds = 0;
  readonly #options: BroadcastOptions;
  readonly #startsAt: number;
  readonly #mixer: Mixer;
  readonly #stopWatching: Cancel;
  readonly #taps = new Set<(frame: AacFrame) => void>();
  /** The segments kept for going back. Absent until a host is first on, since waiting music alone is not kept. */
  #archive: TimeShiftArchive | undefined;
  #titles: BroadcastView['titles'] = [];
  /** A server time. */
  #musicSince: number | undefined;
  #fadedAt: number | undefined;
  #stopped = false;

  constructor(options: BroadcastOptions) {
    const { clock, log, settings, recordings, onChange } = options;
    this.#options = options;
    this.presence = new HostPresence({ clock, isHeld: options.isHeld, graceSeconds: () => settings().graceSeconds });
    this.#startsAt = clock.now() - clamp(settings().delaySeconds, HEAD_START_SECONDS.min, HEAD_START_SECONDS.max);
    this.stream = new LiveStream({ ...options.sequence.beginStream(), startsAt: this.#startsAt });
    const outputs = SOUNDS.slice(0, settings().lowBitrateAudio ? 2 : 1).map((format, index) => {
      const writer = this.stream.addSound(format);
      const onFrame = (frame: AacFrame): void => {
        writer.append(frame, settings().delaySeconds);
        if (index === 0) for (const tap of this.#taps) tap(frame);
        if (index === 0) this.encodedSeconds += FRAME_SECONDS;
      };
      return { ...format, onFrame };
    });
    this.#mixer = new Mixer({ ...options, startsAt: this.#startsAt, outputs });
    this.picture = settings().video ? addVideo(this.stream, this.#startsAt, options) : undefined;
    this.desk = this.#mixer.desk;
    this.publishers = { voice: this.#slot('voice', log.child({ speaker: 'voice' })) };
    this.guests = new Guests({
      ...options,
      desk: this.desk,
      newSlot: (speaker, id) => this.#slot(speaker, log.child({ speaker: 'guest', guest: id })),
    });
    this.slides = new Slides(
      () => clock.now() + settings().delaySeconds,
      (change) => this.#announceAtThisWord(change),
    );
    this.cues = new Cues({
      ...options,
      mixedTo: () => this.#mixer.mixedTo,
      atThisWord: (action) => {
        const act = (): void => void (this.#stopped || action());
        // A song that is cued while the voice is stalled is there to fill the gap.
        if (this.publishers.voice.stalledSeconds > 0) act();
        else this.publishers.voice.atThisWord(act);
      },
      play: (cue) => this.desk.play(cue),
      onHeard: () => this.slides.show(undefined),
      onChange: () => {
        this.#review();
        onChange();
      },
    });
    this.recorder = new Recorder({
      clock,
      log,
      begin: () => recordings.begin(settings().id, this),
      tap: (write) => this.tap(write),
    });
    this.#stopWatching = clock.every(0.5, () => this.#watch());
  }

  /** False while it has only ever been waiting music. */
  get hosted(): boolean {
    return this.presence.state !== undefined;
  }

  get hostOn(): boolean {
    return this.presence.state?.on ?? false;
  }

  /** When listeners will hear the latest pause in the voice. */
  get quietAt(): number | undefined {
    const { pausedAt } = this.#mixer;
    return pausedAt && pausedAt + this.#options.settings().delaySeconds;
  }

  view(): BroadcastView {
    const { id, startPosition } = this.stream;
    const host = this.presence.state;
    const { delaySeconds } = this.#options.settings();
    const dateOfZero = this.#startsAt - startPosition;
    const plan: PlaybackPlan = [{ position: startPosition, at: this.#startsAt + delaySeconds, rate: 1 }];
    return {
      kind: 'broadcast',
      id,
      ...streamUrls(this.stream),
      musicSince: this.#musicSince && this.#musicSince - dateOfZero,
      plan: this.#fadedAt === undefined ? plan : stoppedAt(plan, this.#fadedAt + delaySeconds),
      dateOfZero,
      host: host && { on: host.on, since: host.since - dateOfZero },
      recording: this.recorder.running,
      earliest: this.#archive?.earliest,
      cued: this.cues.view(delaySeconds),
      titles: this.#titles,
      slides: this.slides.view(),
    };
  }

  /** Gives `write` each frame of the mix from now on. It must neither throw nor wait. */
  tap(write: (frame: AacFrame) => void): Cancel {
    this.#taps.add(write);
    return () => void this.#taps.delete(write);
  }

  /** For when its archive has been deleted. */
  forgetArchive(): void {
    this.#archive = undefined;
  }

  changeMusic(music: Music | null): void {
    this.#mixer.changeMusic(music);
  }

  /**
   * Moves a fader. The host's own takes effect at the word that they are speaking now. The others act at once, since
   * the host moves them by what they hear of the mix.
   */
  setChannel(name: ChannelName, setting: Parameters<Channel['set']>[0]): void {
    const { voice } = this.publishers;
    this.desk.channels[name].set(setting, name === 'voice' ? (move) => voice.atThisWord(move) : undefined);
  }

  /** Mutes whatever the host says from now on, and calls `onPlayed` once what they have already said has been mixed. */
  awaitHeldWords(onPlayed: () => void): void {
    this.setChannel('voice', { muted: true });
    this.isEnding = true;
    // `atThisWord` calls back from within the mix, which must not be ended under itself.
    this.publishers.voice.atThisWord(() => queueMicrotask(onPlayed));
  }

  /**
   * Plays out what has been said, fades out and ends the playlist. From the moment of the call, `view` tells pages when
   * the sound will stop.
   */
  async end(): Promise<void> {
    this.#stop();
    const secondsLeft = this.desk.finishVoices();
    this.#options.sequence.leaveRoomFor(secondsLeft);
    this.#fadedAt = this.#options.clock.now() + secondsLeft + FADE_OUT_SECONDS;
    this.guests.endMonitors();
    await this.#mixer.fadeOut(secondsLeft);
    await Promise.all([this.guests.close(GUEST_REFUSALS.ended), this.close()]);
    this.stream.end();
  }

  /** Stops at once and leaves the playlist open, so that players try again after a restart. */
  async close(): Promise<void> {
    this.#stop();
    const parts = [this.#mixer, this.picture, this.cues, this.recorder, this.guests];
    await Promise.all([...parts.map((part) => part?.close()), this.publishers.voice.vacate()]);
  }

  #stop(): void {
    this.#stopped = true;
    this.#stopWatching();
    if (this.#archive) this.#options.timeShift.release(this.#archive);
  }

  #slot(speaker: Speaker, log: Log): PublisherSlot {
    const { clock, settings } = this.#options;
    const voice = this.desk.voiceOf(speaker);
    return new PublisherSlot({
      clock,
      settings,
      log,
      voice: () => voice,
      mixedTo: () => this.#mixer.mixedTo,
      picture: speaker === 'voice' ? this.picture : undefined,
      onChange: () => this.#review(),
      onTitle: speaker === 'voice' ? (text) => this.#setTitle(text) : undefined,
    });
  }

  /** Announces the change only if it had to wait for the voice. If it is made at once, the caller announces it. */
  #announceAtThisWord(change: () => void): void {
    let hasWaited = false;
    this.publishers.voice.atThisWord(() => {
      change();
      if (hasWaited) this.#options.onChange();
    });
    hasWaited = true;
  }

  #setTitle(text: string): void {
    const { clock, settings, onChange } = this.#options;
    if (this.#stopped || text === (this.#titles.at(-1)?.text ?? '')) return;
    this.#titles = [...this.#titles, { at: clock.now() + settings().delaySeconds, text }].slice(-MAX_TITLES);
    onChange();
  }

  /**
   * Updates whether a host is on, and the archive and the recording with it. A host is on while anyone is speaking to
   * the room, or something that the host cued is playing. A cue that is paused or waiting keeps no host on, so a
   * broadcast that is left that way still ends.
   */
  #review(): void {
    if (this.#stopped) return;
    const { clock, settings, onChange } = this.#options;
    const cued = this.cues.current;
    const on = this.publishers.voice.live || this.guests.live || (cued?.isPlaying ?? false);
    const cameOrWent = on !== this.hostOn || (cued !== undefined && !this.hosted);

    if (cameOrWent) this.presence.set(on);
    this.#followTimeShift();
    const { isMusic } = this.publishers.voice;
    const hasChangedKind = isMusic !== (this.#musicSince !== undefined);
    if (hasChangedKind) this.#musicSince = isMusic ? clock.now() : undefined;
    const hasRecordingChanged = this.recorder.run(this.presence.isHeard && settings().recording);
    if (hasRecordingChanged || cameOrWent || hasChangedKind) onChange();
  }

  /** Keeps the broadcast for going back, from when a host is first on, if the room allows that. */
  #followTimeShift(): void {
    const { settings, timeShift, onChange } = this.#options;
    if (!this.hosted || this.#archive || !settings().timeShift) return;
    this.#archive = timeShift.keep(settings().id, this.stream, onChange);
    if (this.#archive) onChange();
  }

  #watch(): void {
    const { hasListeners, onAbandoned } = this.#options;
    if (hasListeners()) this.presence.noteListener();
    this.guests.review();
    this.#review();
    if (this.presence.checkAbandoned()) onAbandoned();
  }
}
