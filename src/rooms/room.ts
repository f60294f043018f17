import { randomBytes } from 'node:crypto';
import { EvensongError } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import type { LiveStream } from '../hls/live-stream.ts';
import type { Source, SourceSink } from '../ingest/source.ts';
import { Hub } from '../sync/hub.ts';
import type { RoomView } from '../sync/messages.ts';
import { lastOf, type Plan } from '../sync/timeline.ts';
import { applyCommand, NOTICE_SECONDS } from '../sync/transport.ts';
import { Broadcast } from './broadcast.ts';
import { type Choice, isSameChoice } from './choice.ts';
import { clockLead, type RoomContext } from './context.ts';
import { PlainListeners } from './plain-listeners.ts';
import { PublisherGate } from './publisher-gate.ts';
import { Sequence } from './sequence.ts';
import { Session, type SessionCommand, type SessionOptions } from './session.ts';
import { newStreamKey, type RoomRecord, type RoomSettings } from './settings.ts';
import { isBroadcast, isSession, Stage } from './stage.ts';

export type RoomState = 'idle' | 'broadcast' | 'session';

/** A lasting link. It decides what each event does in each state; docs/architecture.md has the table. */
export class Room {
  readonly hub: Hub;
  readonly #context: RoomContext;
  readonly #log: Log;
  readonly #stage: Stage;
  readonly #sequence: Sequence;
  readonly #gate = new PublisherGate();
  readonly #plainListeners = new PlainListeners();
  #record: RoomRecord;
  #next: RoomView['next'];

  constructor(record: RoomRecord, context: RoomContext) {
    this.#record = record;
    this.#context = context;
    this.#log = context.log.child({ room: record.id });
    this.#stage = new Stage(context.clock);
    this.#sequence = new Sequence(record.id, context.rooms, this.#log);
    const room = {
      view: () => this.view(),
      listeners: () => this.listeners,
      quietAt: () => this.#stage.current?.quietAt,
      onArrival: () => this.#playWaitingMusic(),
    };
    this.hub = new Hub(room, context.clock, context.boot);
    this.#resumeSession();
  }

  get record(): Readonly<RoomRecord> {
    return this.#record;
  }

  get state(): RoomState {
    if (this.broadcast) return 'broadcast';
    return this.session ? 'session' : 'idle';
  }

  get broadcast(): Broadcast | undefined {
    return [this.#stage.current].find(isBroadcast);
  }

  get session(): Session | undefined {
    return [this.#stage.current].find(isSession);
  }

  /** Whether a host has something on: anything but idleness and waiting music. */
  get busy(): boolean {
    return this.broadcast?.hosted ?? this.session !== undefined;
  }

  get listeners(): number {
    return this.hub.listening().length + this.#plainListeners.count(this.#context.clock.now());
  }

  view(): RoomView {
    const { current, ended } = this.#stage;
    return { name: this.#record.name, playing: current?.view(), ended: ended?.view(), next: this.#next };
  }

  /** A stream that is running or has just ended. */
  findStream(id: string): LiveStream | undefined {
    return this.#stage.acts.filter(isBroadcast).find(({ stream }) => stream.id === id)?.stream;
  }

  findSession(id: string): Session | undefined {
    return this.#stage.acts.filter(isSession).find((session) => session.id === id);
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

  /** A playlist of the running broadcast was fetched. `player` tells apart those that have no socket. */
  noteRequest(player?: string): void {
    this.broadcast?.wanted();
    if (player) this.#plainListeners.seen(player, this.#context.clock.now());
  }

  admit(source: Source): SourceSink {
    if (this.session) {
      throw new EvensongError('conflict', 'This room is playing a session. End the session, then start streaming.');
    }
    this.#gate.pass(this.#context.clock.now());
    return (this.broadcast ?? this.#startBroadcast()).attach(source);
  }

  /** Lets a publisher in again straight after an end. */
  reopen(): void {
    this.#gate.open();
  }

  update(changes: Partial<RoomSettings>): void {
    const before = this.#record;
    const after = { ...before, ...changes };
    const music = this.#context.catalogue.music(after.background);
    this.#save(after);
    if (after.background !== before.background) this.broadcast?.changeMusic(music);
    if (this.broadcast && !this.busy && !this.#hasWaitingMusic()) void this.#stage.end();
    if (this.hub.listening().length > 0) this.#playWaitingMusic();
    this.hub.announce();
  }

  /** Shuts out whoever has the old key, at once. */
  async replaceKey(): Promise<void> {
    this.#save({ ...this.#record, streamKey: newStreamKey() });
    this.#gate.open();
    await this.broadcast?.dropPublisher();
  }

  /** Tells pages of the next scheduled session. `at` is wall time. */
  expect(next: RoomView['next']): void {
    this.#next = next && { ...next, at: next.at + clockLead(this.#context) };
    this.hub.announce();
  }

  /** Starts a session, or commands the one that is playing this choice. */
  play(choice: Choice | undefined, command: SessionCommand): void {
    const { session } = this;
    const commands = Object.values(command).some((value) => value !== undefined);
    if (session && (!choice || (commands && isSameChoice(choice, session.choice)))) {
      session.command(command);
      this.#saveSession(session);
    } else if (choice) {
      this.#startSession(choice, command);
    } else {
      throw new EvensongError('conflict', 'No session is playing. Give a "service" or a "track" to start one.');
    }
    this.hub.announce();
  }

  /** The host ends whatever is on. Resolves once a broadcast has faded out. */
  async end(): Promise<void> {
    if (this.broadcast?.hosted) this.#gate.shut(this.#context.clock.now());
    await this.#finish();
  }

  /** For shutting down. Pages are not told of an end, so they resume when the server is back. */
  async close(): Promise<void> {
    this.hub.close();
    await this.#stage.close();
  }

  #save(record: RoomRecord): void {
    this.#context.rooms.save(record);
    this.#record = record;
  }

  #hasWaitingMusic(): boolean {
    return this.#record.waitingMusic && this.#record.background !== null;
  }

  #playWaitingMusic(): void {
    if (!this.#stage.current && this.#hasWaitingMusic()) this.#startBroadcast();
  }

  #startBroadcast(): Broadcast {
    const broadcast = new Broadcast({
      ...this.#context,
      log: this.#log,
      sequence: this.#sequence,
      music: this.#context.catalogue.music(this.#record.background),
      settings: () => this.#record,
      hasListeners: () => this.listeners > 0,
      onChange: () => this.hub.announce(),
      onAbandoned: () => void this.#finish(),
    });
    this.#stage.begin(broadcast);
    this.#log.info({}, 'a broadcast began');
    this.hub.announce();
    return broadcast;
  }

  #startSession(choice: Choice, { position = 0, playing = true, startAt }: SessionCommand): void {
    const programme = this.#context.catalogue.open(choice);
    void this.#stage.end();
    const { clearAt } = this.#stage;
    const resting: Plan = [{ position, at: this.#context.clock.now(), rate: 0 }];
    const from = Math.max(this.#context.clock.now(), clearAt - NOTICE_SECONDS / 2);
    const plan = applyCommand(resting, { playing, startAt }, from, programme.seconds);
    const session = this.#beginSession({ id: randomBytes(8).toString('hex'), choice, programme, plan });
    this.#log.info({ title: programme.title }, 'a session began');
    this.#saveSession(session);
  }

  #beginSession(options: Omit<SessionOptions, 'clock' | 'onOver'>): Session {
    const session = new Session({ ...options, clock: this.#context.clock, onOver: () => void this.#finish() });
    this.#stage.begin(session);
    return session;
  }

  #saveSession({ id, choice, programme, plan }: Session): void {
    const timeline = { ...lastOf(plan), at: lastOf(plan).at - clockLead(this.#context) };
    const saved = { id, choice, snapshot: programme.snapshot, timeline };
    this.#unlessDiskFails(() => this.#context.sessions.save(this.#record.id, saved));
  }

  #resumeSession(): void {
    const saved = this.#context.sessions.get(this.#record.id);
    if (!saved) return;
    this.#unlessDiskFails(() => {
      const programme = this.#context.catalogue.reopen(saved.snapshot);
      const plan: Plan = [{ ...saved.timeline, at: saved.timeline.at + clockLead(this.#context) }];
      this.#beginSession({ ...saved, programme, plan });
    });
  }

  async #finish(): Promise<void> {
    if (!this.#stage.current) return;
    if (this.session) this.#unlessDiskFails(() => this.#context.sessions.delete(this.#record.id));
    this.#log.info({}, `the ${this.state} ended`);
    const ending = this.#stage.end();
    this.hub.announce();
    await ending;
  }

  /** Surviving a restart matters less than the service that is on now. */
  #unlessDiskFails(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.#log.error({ err: error }, 'could not save or restore the session');
    }
  }
}
