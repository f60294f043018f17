import type { Playing } from '../../../src/sync/protocol/messages.ts';
import { canShowPicture } from '../../player/hls-media.ts';
import type { LinkMeter } from '../../player/link-meter.ts';
import { Player, type PlayerSource } from '../../player/player.ts';
import type { Connection } from '../../shared/connection.ts';
import type { PageOutputs } from './outputs.ts';
import { LEAD_SECONDS } from './time-shift-position.ts';

interface PlayerSlotOptions {
  /** The room's addresses for media, in the order in which to try them. */
  bases: readonly string[];
  outputs: PageOutputs;
  link: LinkMeter;
  connection: Connection;
}

/** Holds the page's one player, and replaces it when the stream, the element or the place to play from changes. */
export class PlayerSlot {
  player: Player | undefined;
  readonly #options: PlayerSlotOptions;
  /** The seconds by which the listener had gone back when the player was made. */
  #behind = 0;

  constructor(options: PlayerSlotOptions) {
    this.#options = options;
  }

  /** The element that is showing the picture, if one is. */
  get video(): HTMLMediaElement | undefined {
    const { picture } = this.#options.outputs;
    return this.player?.output === picture ? picture.element : undefined;
  }

  /** Plays `wanted`, or nothing, `behind` seconds behind the group. */
  play(wanted: Playing | undefined, { behind, soundOnly }: { behind: number; soundOnly: boolean }): void {
    const { outputs, link, connection } = this.#options;
    const mayWatch = !soundOnly && !link.isWeak && !outputs.isPictureHidden && canShowPicture();
    const withPicture = mayWatch && wanted?.kind === 'broadcast' && wanted.pictureUrl !== undefined;
    const output = withPicture ? outputs.picture : outputs.sound;
    const before = this.player;
    const isSamePlace = before !== undefined && before.playing.id === wanted?.id && this.#behind === behind;
    if (isSamePlace && before.output === output) {
      before.playing = wanted;
      return;
    }
    before?.close();
    this.player = wanted && new Player(wanted, this.#sourceOf(withPicture, behind), output, connection);
    if (isSamePlace) this.player?.continueFrom(before);
    this.#behind = behind;
  }

  #sourceOf(withPicture: boolean, behind: number): PlayerSource {
    const { bases, link } = this.#options;
    const place = behind > 0 ? { query: `&back=${behind - LEAD_SECONDS}`, lead: LEAD_SECONDS } : { query: '', lead: 0 };
    return { bases, withPicture, link, ...place };
  }
}
