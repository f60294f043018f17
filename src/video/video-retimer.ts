import type { VideoPacket } from '../ffmpeg/flv-tags.ts';
import { classifyVideoPacket } from '../ffmpeg/flv-tags.ts';

const MAX_WAITING_BYTES = 64 << 20;
const MAX_GOP_BYTES = 32 << 20;
/** Counted on top of each packet's bytes, so that the bounds also hold for a flood of tiny ones. */
const PACKET_OVERHEAD = 1024;
/** A packet is released this long before its time, which is about what transcoding takes. */
const LEAD_SECONDS = 0.3;
/** Smaller changes of the sound's delay are not followed, as they would make the picture judder. */
const SLACK_SECONDS = 0.008;
/** With no sound to go by, a picture is shown this long after it arrives. */
const UNGUIDED = { afterSeconds: 1, delaySeconds: 0.2, slackSeconds: 0.5 };

/**
 * A picture further than this from its sound must be stamped by another clock, since no encoder lets them drift so
 * far apart. It is shown as it comes.
 */
const UNRELATED_SECONDS = 6;
/** Sound that is being played gives its time much more often than this. */
const SOUND_STOPPED_SECONDS = 0.3;

const weightOf = ({ body }: VideoPacket): number => body.length + PACKET_OVERHEAD;

/**
 * Moves a publisher's video from its own clock to the broadcast's. The sound leads: a picture gets the time at which
 * the sound with the same timestamp is mixed, so lips stay in sync through drift, stalls and skips.
 */
export class VideoRetimer {
  /** The name of the publisher's codec, once it has sent a picture. */
  codec: string | undefined;
  #configuration: VideoPacket | undefined;
  #waiting: VideoPacket[] = [];
  #waitingBytes = 0;
  /** What has been released since the last key frame. */
  #gop: VideoPacket[] = [];
  #gopBytes = 0;
  /** Broadcast time minus publisher's time. */
  #offset: number | undefined;
  #guidedAt = Number.NEGATIVE_INFINITY;
  #releasedTo = 0;
  /** When the first packet came that no sound has come with since. */
  #aloneSince: number | undefined;

  /** The broadcast time of the latest packet released. */
  get releasedTo(): number {
    return this.#releasedTo;
  }

  /** What a new decoder needs to show the present picture at once. Empty until there has been a key frame. */
  get replay(): VideoPacket[] {
    const [key] = this.#gop;
    return key && this.#configuration ? [{ ...this.#configuration, time: key.time }, ...this.#gop] : this.#gop;
  }

  /** The sound stamped `publisherTime` is mixed at `broadcastTime`. */
  guide(publisherTime: number, broadcastTime: number, now: number): void {
    this.#guidedAt = now;
    this.#aloneSince = undefined;
    this.#follow(broadcastTime - publisherTime, SLACK_SECONDS);
  }

  push(packet: VideoPacket, now: number): void {
    if (now - this.#guidedAt > SOUND_STOPPED_SECONDS) this.#aloneSince ??= now;
    if (this.#aloneSince !== undefined && !this.#isWaitingForSound(now)) {
      this.#follow(now + UNGUIDED.delaySeconds - packet.time, UNGUIDED.slackSeconds);
    }
    this.#waiting.push(packet);
    this.#waitingBytes += weightOf(packet);
  }

  /**
   * The packets that are due, stamped in broadcast time. If `changed`, the codec's configuration is new, and a new
   * decoder must be started from `replay`.
   */
  release(now: number): { packets: VideoPacket[]; changed: boolean } {
    const released = { packets: [] as VideoPacket[], changed: false };
    if (this.#isWaitingForSound(now) && this.#waitingBytes < MAX_WAITING_BYTES) return released;
    for (let next = this.#waiting[0]; next; next = this.#waiting[0]) {
      const due = next.time + (this.#offset ?? 0);
      const time = Math.abs(due - now) > UNRELATED_SECONDS ? now : due;
      const { kind, codec } = classifyVideoPacket(next);
      if (kind !== 'configuration' && time > now + LEAD_SECONDS && this.#waitingBytes < MAX_WAITING_BYTES) break;
      this.#waiting.shift();
      this.#waitingBytes -= weightOf(next);
      this.codec = codec;
      if (kind !== 'configuration') {
        // Decoding times must rise, also when the sound has skipped ahead.
        this.#releasedTo = Math.max(this.#releasedTo + 0.001, Math.min(time, now + LEAD_SECONDS));
        released.packets.push(this.#keep({ time: this.#releasedTo, body: next.body }, kind === 'key'));
      } else if (!this.#configuration?.body.equals(next.body)) {
        this.#configuration = next;
        this.#gop = [];
        released.changed = true;
      }
    }
    return released;
  }

  /** After a stall, the pictures come a moment before their sound has been decoded. They wait to be given its time. */
  #isWaitingForSound(now: number): boolean {
    const hasHadSound = Number.isFinite(this.#guidedAt);
    return hasHadSound && this.#aloneSince !== undefined && now < this.#aloneSince + UNGUIDED.afterSeconds;
  }

  #follow(offset: number, slack: number): void {
    if (this.#offset === undefined || Math.abs(offset - this.#offset) > slack) this.#offset = offset;
  }

  #keep(packet: VideoPacket, key: boolean): VideoPacket {
    this.#gopBytes = (key ? 0 : this.#gopBytes) + weightOf(packet);
    if (key || this.#gopBytes > MAX_GOP_BYTES) this.#gop = [];
    if (key || this.#gop.length > 0) this.#gop.push(packet);
    return packet;
  }
}
