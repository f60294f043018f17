import { addInto, type Pcm, ramp, SAMPLE_RATE, sampleCount, silentPcm } from '../audio/pcm.ts';
import { SONG_LEAD_SECONDS } from '../contract/monitor-socket.ts';
import type { SoundKind } from '../contract/room-settings.ts';
import type { Background } from './background.ts';
import { Channel, type ChannelName, type ChannelReading } from './channel.ts';
import { Conditioner } from './conditioning/conditioner.ts';
import type { Cue } from './cue.ts';
import { EASED, Fader } from './fader.ts';
import type { Stems } from './monitors.ts';
import { type Speaker, Voice } from './voice/voice.ts';

/**
 * How the music is turned down under speech. The hold is longer than a pause between sentences, so the music does not
 * pump.
 */
const DUCKING = { gain: 0.25, downSeconds: 0.3, holdSeconds: 2.2, upSeconds: 1.8 };
const ASIDE = { downSeconds: 0.8, upSeconds: 2.5 };
/** The background is gone before a publisher's first note, and stays away through the rests between verses. */
const ASIDE_FOR_MUSIC = { downSeconds: 0.3, holdSeconds: 8 };
/** Searching for hum is the dearest part of a voice, and a guest is seldom wired to a sound desk, so theirs rests. */
const GUEST_HUM_REST_SECONDS = 3;

/** One speaker's sound, and the fader that it passes. */
interface SpeakerStrip {
  voice: Voice;
  channel: Channel;
}

const leadBlocksOf = (samples: number): number => Math.round((SONG_LEAD_SECONDS * SAMPLE_RATE) / samples);

/** Everything that sounds in a broadcast, each on its channel. A guest or a cue costs nothing until there is one. */
export class Desk {
  /** `guest` is a master fader, which every guest passes after their own. */
  readonly channels: Readonly<Record<ChannelName, Channel>> = {
    voice: new Channel(),
    guest: new Channel(),
    programme: new Channel(),
    background: new Channel(),
  };
  /** Whether anyone's headphones need the song ahead of the mix. */
  hasSinger = false;
  readonly #host: SpeakerStrip = { voice: new Voice(), channel: this.channels.voice };
  readonly #guests = new Map<Speaker, SpeakerStrip>();
  /** Guests who have been removed, and are being faded out so that they do not end in a click. */
  readonly #leaving = new Map<Speaker, SpeakerStrip>();
  readonly #background: Background;
  readonly #cues = new Set<Cue>();
  readonly #ducking = new Fader((travel) => DUCKING.gain ** EASED(1 - travel), 1);
  readonly #aside = new Fader(EASED, 1);

  constructor(background: Background) {
    this.#background = background;
  }

  /** Seconds since the last speech or music on a channel that is neither muted nor faded down. */
  get quietSeconds(): number {
    return Math.min(this.#secondsSince('speech'), this.#secondsSince('music'));
  }

  /** Whether a cue is sounding or about to. */
  get cued(): boolean {
    return this.#cues.size > 0;
  }

  /** Whether a voice that is sounding would break off in the next `samples`. */
  isRunningDry(samples: number): boolean {
    return this.#voices.some((voice) => voice.isRunningDry(samples));
  }

  voiceOf(speaker: Speaker): Voice {
    return this.#stripOf(speaker).voice;
  }

  channelOf(speaker: Speaker): Channel {
    return this.#stripOf(speaker).channel;
  }

  /** Whatever they have said that is still waiting is not played. */
  removeGuest(speaker: Speaker): void {
    const strip = this.#guests.get(speaker);
    this.#guests.delete(speaker);
    if (!strip) return;
    strip.channel.set({ muted: true });
    this.#leaving.set(speaker, strip);
  }

  /** For the end of a broadcast. Returns the seconds until all that has been said is over. */
  finishVoices(): number {
    return Math.max(...this.#voices.map((voice) => voice.finish()));
  }

  play(cue: Cue): void {
    this.#cues.add(cue);
  }

  readings(): Record<ChannelName, ChannelReading> {
    const { voice, guest, programme, background } = this.channels;
    return {
      voice: voice.reading(),
      guest: guest.reading(),
      programme: programme.reading(),
      background: background.reading(),
    };
  }

  /**
   * Mixes the next block. `time.at` is its server time, and `time.behind` is how many seconds ago that was. The mixer
   * leaves `time` out for a block that is long overdue: such a block has only the music that was already playing, since
   * speech that has just arrived, or the start of a cue, would be placed too early in it.
   */
  read(samples: number, time?: { at: number; behind: number }): Stems {
    for (const one of this.#voices) one.hasSong = this.cued;
    const voice = time ? this.#host.voice.read(samples, time.behind) : silentPcm(samples);
    this.channels.voice.pass(voice);
    const guests = time ? this.#readGuests(samples, time.behind) : new Map<Speaker, Pcm>();
    this.channels.guest.pass(...guests.values());
    const programme = this.#readCues(samples, time?.at);
    const music = this.#background.read(samples);

    // The background rises while a song is still fading out, or there would be a silence between them.
    const isSongOn = programme && [...this.#cues].some((cue) => !cue.stopping);
    if (this.#secondsSince('music') < ASIDE_FOR_MUSIC.holdSeconds) this.#aside.moveTo(0, ASIDE_FOR_MUSIC.downSeconds);
    else if (isSongOn) this.#aside.moveTo(0, ASIDE.downSeconds);
    else this.#aside.moveTo(1, ASIDE.upSeconds);
    this.#aside.apply(music);
    if (this.#secondsSince('speech') < DUCKING.holdSeconds) this.#ducking.moveTo(0, DUCKING.downSeconds);
    else this.#ducking.moveTo(1, DUCKING.upSeconds);
    this.#ducking.apply(music, ...(programme ? [programme] : []));

    this.channels.background.pass(music);
    this.channels.programme.pass(...(programme ? [programme] : []));
    const forSingers = time && this.hasSinger ? this.#forSingers(music, time.at) : undefined;
    if (programme) addInto(music, programme);
    return { voice, guests, music, forSingers };
  }

  get #voices(): Voice[] {
    return [this.#host, ...this.#guests.values()].map(({ voice }) => voice);
  }

  #stripOf(speaker: Speaker): SpeakerStrip {
    if (speaker === 'voice') return this.#host;
    const strip = this.#guests.get(speaker) ?? {
      voice: new Voice(new Conditioner(GUEST_HUM_REST_SECONDS)),
      channel: new Channel(),
    };
    this.#guests.set(speaker, strip);
    return strip;
  }

  #readGuests(samples: number, behind: number): Map<Speaker, Pcm> {
    const blocks = new Map<Speaker, Pcm>();
    for (const [speaker, { voice, channel }] of [...this.#leaving, ...this.#guests]) {
      const pcm = voice.read(samples, behind);
      channel.pass(pcm);
      blocks.set(speaker, pcm);
    }
    for (const [speaker, { channel }] of this.#leaving) if (channel.gain === 0) this.#leaving.delete(speaker);
    return blocks;
  }

  /** The background as it is now, with the song as it will be. */
  #forSingers(background: Pcm, at: number): Stems['forSingers'] {
    const samples = sampleCount(background);
    const lead = leadBlocksOf(samples);
    const music = background.slice();
    const { gain } = this.channels.programme;
    for (const cue of this.#cues) {
      // The present block has been read already.
      const song = cue.peek(samples, (lead - 1) * samples);
      if (!song) continue;
      ramp(song, gain, gain);
      addInto(music, song);
    }
    const isSinging = (speaker: Speaker): boolean =>
      (speaker === 'voice' ? this.#host : this.#guests.get(speaker))?.voice.isSinging ?? false;
    return { music, songAt: at + (lead * samples) / SAMPLE_RATE, isSinging };
  }

  #secondsSince(kind: SoundKind): number {
    const strips = [this.#host, ...(this.channels.guest.audible ? this.#guests.values() : [])];
    return Math.min(
      ...strips.map(({ voice, channel }) => (channel.audible ? voice.secondsSincePlayed(kind) : Infinity)),
    );
  }

  #readCues(samples: number, at: number | undefined): Pcm | undefined {
    let sum: Pcm | undefined;
    for (const cue of this.#cues) {
      const pcm = cue.read(samples, at, this.hasSinger ? leadBlocksOf(samples) : 0);
      if (pcm && sum) addInto(sum, pcm);
      sum ??= pcm;
      if (cue.over) this.#cues.delete(cue);
    }
    return sum;
  }
}
