import type { Cancel } from '../base/clock.ts';
import { EvensongError } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import { wait } from '../base/wait.ts';
import type { RoomSettings } from '../contract/room-settings.ts';
import type { LiveStream } from '../hls/live/stream.ts';
import type { Source, SourceSink } from '../ingest/source.ts';
import { Monitors } from '../mixer/monitors.ts';
import type { Programme } from '../services/programme.ts';
import type { FeatureViews, RoomView } from '../sync/protocol/messages.ts';
import { comingPosition } from '../sync/protocol/transport.ts';
import { ListenerHub } from '../sync/server/listener-hub.ts';
import { Broadcast } from './broadcast/broadcast.ts';
import type { GuestIdentity } from './broadcast/guests.ts';
import { PublisherGate } from './broadcast/publisher-gate.ts';
import { SegmentNumbers } from './broadcast/segment-numbers.ts';
import type { Choice } from './choice.ts';
import { clockLead, type RoomContext } from './context.ts';
import { NowPlaying } from './now-playing.ts';
import { checkCombination, newStreamKey, type RoomRecord, streamFormatOf } from './room-record.ts';
import type { Session, SessionCommand } from './session/session.ts';
import { SessionControl } from './session/session-control.ts';
import type { Slides } from './slides.ts';
import { SocketlessListeners } from './socketless-listeners.ts';

/** Time enough for a fade. A caller is not kept waiting while a backlog is played out. */
const WAIT_FOR_END_SECONDS = 6;

export type RoomState = 'idle' | 'broadcast' | 'session';

/** What a room tells its owner. */
export interface RoomEvents {
  /** Its view or its settings have changed. */
  onChange(room: Room): void;
  /** Its pages are being sent this message. */
  onSend(room: Room, json: string): void;
}

/**
 * A room: one lasting link, at which broadcasts and sessions come and go. It decides what each event does in each
 * state; docs/architecture.md has the table.
 */
export class Room {
  readonly hub: ListenerHub;
  readonly monitors: Monitors = new Monitors();
  readonly #context: RoomContext & RoomEvents;
  readonly #log: Log;
  readonly #nowPlaying: NowPlaying;
  readonly #segmentNumbers: SegmentNumbers;
  readonly #sessions: SessionControl;
  readonly #gate = new PublisherGate();
  readonly #socketless = new SocketlessListeners();
  readonly #openStudios = new Set<symbol>();
  #record: RoomRecord;
  #next: RoomView['next'];
  #featureViews: FeatureViews = {};

  constructor(record: RoomRecord, context: RoomContext & RoomEvents) {
    this.#record = record;
    this.#context = context;
    this.#log = context.log.child({ room: record.id });
    this.#nowPlaying = new NowPlaying(context.clock);
    this.#segmentNumbers = new SegmentNumbers(record.id, context.rooms, this.#log);
    const room = {
      view: () => this.view(),
      listeners: () => this.listeners,
      quietAt: () => this.#nowPlaying.current?.quietAt,
      onSend: (json: string) => context.onSend(this, json),
      onArrival: () => this.#playWaitingMusic(),
    };
    this.hub = new ListenerHub(room, context.clock, context.boot);
    this.#sessions = new SessionControl({
      roomId: record.id,
      context,
      log: this.#log,
      nowPlaying: this.#nowPlaying,
      onOver: () => void this.#finish(),
    });
    this.#sessions.restore();
  }

  get record(): Readonly<RoomRecord> {
    return this.#record;
  }

  get state(): RoomState {
    if (this.broadcast) return 'broadcast';
    return this.session ? 'session' : 'idle';
  }

  get broadcast(): Broadcast | undefined {
    return this.#nowPlaying.broadcast;
  }

  get session(): Session | undefined {
    return this.#nowPlaying.session;
  }

  /** The verses of whichever is on. */
  get slides(): Slides | undefined {
    return this.#nowPlaying.current?.slides;
  }

  /** Whether a host has something on: anything but idleness and waiting music. */
  get busy(): boolean {
    return this.broadcast?.hosted ?? this.session !== undefined;
  }

  get listeners(): number {
    return this.hub.listeners + this.#socketless.count(this.#context.clock.now());
  }

  /** Whether publishers are being kept out because the host has just ended a broadcast. */
  get isShutToPublishers(): boolean {
    return this.#gate.isShut(this.#context.clock.now());
  }

  /** Whether a publisher has been turned away for that reason, and may still be trying. */
  get isRefusingPublisher(): boolean {
    return this.isShutToPublishers && this.#gate.hasRefused;
  }

  /** Seconds until listeners have heard the last of a broadcast that has been ended. */
  get playOutSeconds(): number {
    return this.#nowPlaying.playOutSeconds;
  }

  view(): RoomView {
    const { current, ended } = this.#nowPlaying;
    const { name, video } = this.#record;
    return { name, video, playing: current?.view(), ended: ended?.view(), next: this.#next, ...this.#featureViews };
  }

  /** Changes a feature's part of the view, and tells the pages if that is news. Watchers of the room are not called. */
  showOnPages(changes: FeatureViews): void {
    const before = JSON.stringify(this.#featureViews);
    this.#featureViews = { ...this.#featureViews, ...changes };
    if (JSON.stringify(this.#featureViews) !== before) this.hub.announce();
  }

  /** A stream that is running or has just ended. */
  findStream(id: string): LiveStream | undefined {
    return this.#nowPlaying.fetchableBroadcasts.find(({ stream }) => stream.id === id)?.stream;
  }

  findSession(id: string): Session | undefined {
    return this.#nowPlaying.fetchableSessions.find((session) => session.id === id);
  }

  findCued(id: string): Programme | undefined {
    return this.#nowPlaying.fetchableBroadcasts.flatMap(({ cues }) => cues.find(id) ?? [])[0];
  }

  /** A player asks for the broadcast, whichever one that is. This starts the waiting music if need be. */
  tuneIn(): LiveStream {
    this.#playWaitingMusic();
    if (this.broadcast) return this.broadcast.stream;
    if (this.session) {
      throw new EvensongError('conflict', 'This room is playing a session, not a broadcast. Open its page to listen.');
    }
    throw new EvensongError('not-found', 'No one is broadcasting in this room yet. Try again when the host is on.');
  }

  /**
   * A playlist of the running broadcast was fetched, which keeps waiting music running. `player` tells apart those that
   * have no socket, so that they can be counted as listeners.
   */
  noteRequest(player?: string): void {
    this.broadcast?.presence.noteListener();
    if (player) this.#socketless.seen(player, this.#context.clock.now());
  }

  /** Lets in the host's source or, with `guest`, a guest's. */
  admit(source: Source, guest?: GuestIdentity): SourceSink {
    if (guest) {
      if (!this.broadcast?.hosted) throw new EvensongError('conflict', 'The host is not live yet.');
      return this.broadcast.guests.attach(source, guest);
    }
    if (this.session) this.session.publisherRefused = true;
    else this.#gate.pass(this.#context.clock.now());
    return this.goLive().publishers.voice.attach(source);
  }

  /** The broadcast, which is started if need be. */
  goLive(): Broadcast {
    if (this.session) {
      throw new EvensongError('conflict', 'This room is playing a session. End the session, then start streaming.');
    }
    return this.broadcast ?? this.#startBroadcast();
  }

  /** Turns the session into a broadcast, with the same programme cued and paused where listeners stop hearing it. */
  pauseToSpeak(): void {
    const { session } = this;
    if (!session) throw new EvensongError('conflict', 'No session is playing. To speak, just go live.');
    const { catalogue, clock } = this.#context;
    const programme = catalogue.reopen(session.programme.snapshot);
    const position = Math.min(programme.seconds, comingPosition(session.plan, clock.now()));
    this.#sessions.forgetSaved();
    this.#gate.open();
    void this.#nowPlaying.end();
    // Pages are not told until the cue is in place: shown a broadcast with no cue, they would say the service is over.
    // The cue keeps the session's id, by which the song log knows that a song is the same one.
    const broadcast = this.#beginBroadcast();
    broadcast.slides.takeOver(session.slides);
    broadcast.cues.takeOver({ id: session.id, choice: session.choice, programme }, position);
  }

  /** Lets a publisher in again straight after an end. */
  reopen(): void {
    this.#gate.open();
  }

  /** Keeps any broadcast from ending for want of a speaker, until the result is called. */
  hold(): Cancel {
    const studio = Symbol('studio');
    this.#openStudios.add(studio);
    return () => void this.#openStudios.delete(studio);
  }

  update(changes: Partial<RoomSettings>): void {
    const before = this.#record;
    const after = { ...before, ...changes };
    checkCombination(after);
    // This comes before saving, as it throws for a track that is not in the library.
    const music = this.#context.catalogue.music(after.background);
    this.#save(after);
    if (after.background !== before.background) this.broadcast?.changeMusic(music);
    if (before.timeShift && !after.timeShift) {
      this.#context.timeShift.forget(after.id);
      for (const broadcast of this.#nowPlaying.fetchableBroadcasts) broadcast.forgetArchive();
    }
    // Waiting music is restarted when the stream's format changes. Otherwise the host would go live into the old
    // stream, without the picture that they have just chosen.
    const isOutdated = !this.#hasWaitingMusic() || streamFormatOf(after) !== streamFormatOf(before);
    if (this.broadcast && !this.busy && isOutdated) void this.#dropWaitingMusic();
    if (this.hub.listeners > 0) this.#playWaitingMusic();
    this.#announce();
  }

  /** Shuts out whoever has the old key, at once. */
  async replaceKey(): Promise<void> {
    this.#save({ ...this.#record, streamKey: newStreamKey() });
    this.#gate.open();
    await this.broadcast?.publishers.voice.vacate();
  }

  /** Tells pages what is next on the schedule. `at` is wall time. */
  setNextAppointment(next: RoomView['next']): void {
    this.#next = next && { ...next, date: next.at, at: next.at + clockLead(this.#context) };
    this.#announce();
  }

  /** Starts a session, or commands the one that is playing this choice. */
  play(choice: Choice | undefined, command: SessionCommand): void {
    this.#sessions.play(choice, command);
    this.#announce();
  }

  /** The host ends whatever is on. Resolves once a broadcast has faded out, unless it has a backlog to play first. */
  async end(): Promise<void> {
    if (this.broadcast?.hosted) this.#gate.shut(this.#context.clock.now());
    const finishing = this.#finish();
    const answered = new AbortController();
    await Promise.race([finishing, wait(this.#context.clock, WAIT_FOR_END_SECONDS, answered.signal)]);
    answered.abort();
  }

  /**
   * As `end`, but if the host's link is holding back what was said, the end comes once that has been played, or has
   * been waited for as long as any late sound is. What is said from now on is not heard.
   */
  async endAfterHeldWords(): Promise<void> {
    const { broadcast } = this;
    if (!broadcast?.publishers.voice.stalledSeconds) return this.end();
    broadcast.awaitHeldWords(() => void (this.broadcast === broadcast && this.end()));
  }

  /** For shutting down. Pages are not told of an end, so they resume when the server is back. */
  async close(): Promise<void> {
    this.hub.close();
    await this.#nowPlaying.close();
  }

  #announce(): void {
    this.hub.announce();
    this.#context.onChange(this);
  }

  #save(record: RoomRecord): void {
    this.#context.rooms.save(record);
    this.#record = record;
  }

  #hasWaitingMusic(): boolean {
    return this.#record.waitingMusic && this.#record.background !== null;
  }

  #playWaitingMusic(): void {
    if (!this.#nowPlaying.current && this.#hasWaitingMusic()) this.#startBroadcast();
  }

  /**
   * Stops the waiting music without announcing an end: a page that was asleep or out of reach must not come back to
   * "The service has ended".
   */
  async #dropWaitingMusic(): Promise<void> {
    const closing = this.#nowPlaying.cut();
    this.#log.info({}, 'the waiting music stopped');
    this.#announce();
    await closing;
  }

  #startBroadcast(): Broadcast {
    const broadcast = this.#beginBroadcast();
    this.#announce();
    return broadcast;
  }

  #beginBroadcast(): Broadcast {
    const broadcast: Broadcast = new Broadcast({
      ...this.#context,
      log: this.#log,
      sequence: this.#segmentNumbers,
      monitors: this.monitors,
      music: this.#context.catalogue.music(this.#record.background),
      settings: () => this.#record,
      isHeld: () => this.#openStudios.size > 0,
      hasListeners: () => this.listeners > 0,
      onChange: () => this.#announce(),
      onAbandoned: () => void (broadcast.hosted ? this.#finish() : this.#dropWaitingMusic()),
    });
    this.#nowPlaying.begin(broadcast);
    this.#log.info({}, 'a broadcast began');
    return broadcast;
  }

  async #finish(): Promise<void> {
    if (!this.#nowPlaying.current) return;
    if (this.session) this.#sessions.forgetSaved();
    this.#log.info({}, `the ${this.state} ended`);
    const ending = this.#nowPlaying.end();
    this.#announce();
    await ending;
  }
}
