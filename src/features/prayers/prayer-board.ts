import {
  MAX_PRAYERS_SHOWN,
  type PrayerShowing,
  type PrayerWords,
  type PrayingCounts,
  type ShownPrayers,
} from '../../sync/protocol/prayers.ts';
import type { Sender } from './sender-limits.ts';

/** How many showings are kept, with those that are over, for listeners who trail the room. */
const MAX_REMEMBERED = 32;
const MAX_PRAYING = { inAll: 20_000, fromOneAddress: 5000 };

/** Who has tapped "I am praying" for one request. */
interface PrayingDevices {
  devices: Set<string>;
  byAddress: Map<string, number>;
}

interface Showing {
  id: string;
  words: PrayerWords;
  /** What the host last asked for. `from` and `until` follow once the host's voice has caught up. */
  isUp: boolean;
  from?: number;
  until?: number;
  praying: PrayingDevices;
}

export interface PrayerBoardOptions {
  /** Calls back, at once or later, with the server time at which listeners hear what the host is saying now. */
  whenHeard(action: (at: number) => void): void;
  /** Its view has changed. */
  onChange(): void;
}

/** The requests that one service shows. It is only in memory, so nothing of it can come up in a later service. */
export class PrayerBoard {
  /** The ids of the session and the broadcast that make up the service. */
  readonly during: string[];
  readonly #options: PrayerBoardOptions;
  #showings: Showing[] = [];

  constructor(playingId: string, options: PrayerBoardOptions) {
    this.during = [playingId];
    this.#options = options;
  }

  /** Oldest first. */
  get up(): ({ id: string } & PrayerWords)[] {
    return this.#showings.flatMap(({ id, words, isUp }) => (isUp ? { id, ...words } : []));
  }

  show(id: string, { text, name }: PrayerWords): void {
    const { up } = this;
    if (up.some((each) => each.id === id)) return;
    if (up[0] && up.length >= MAX_PRAYERS_SHOWN) this.takeDown(up[0].id);
    const praying = this.#prayingFor(id) ?? { devices: new Set(), byAddress: new Map() };
    const showing: Showing = { id, words: { text, name }, isUp: true, praying };
    if (this.#showings.push(showing) > MAX_REMEMBERED) {
      const oldestDown = this.#showings.findIndex(({ isUp }) => !isUp);
      this.#showings.splice(oldestDown, 1);
    }
    this.#markWhenHeard(showing, 'from');
  }

  takeDown(id: string): void {
    const showing = this.#showings.find((each) => each.id === id && each.isUp);
    if (!showing) return;
    showing.isUp = false;
    this.#markWhenHeard(showing, 'until');
  }

  /** Takes it off every screen at once, even those of listeners who trail. */
  forget(id: string): void {
    this.#showings = this.#showings.filter((each) => each.id !== id);
    this.#options.onChange();
  }

  /** Counts a device once. Returns false if the service has not shown this request. */
  pray(id: string, { device, address }: Required<Sender>): boolean {
    const praying = this.#prayingFor(id);
    if (!praying) return false;
    const { devices, byAddress } = praying;
    const neighbours = byAddress.get(address) ?? 0;
    if (!devices.has(device) && devices.size < MAX_PRAYING.inAll && neighbours < MAX_PRAYING.fromOneAddress) {
      devices.add(device);
      byAddress.set(address, neighbours + 1);
    }
    return true;
  }

  counts(): PrayingCounts {
    return Object.fromEntries(
      this.#showings.flatMap(({ id, praying: { devices } }) => (devices.size > 0 ? [[id, devices.size]] : [])),
    );
  }

  view(): ShownPrayers {
    const showings = this.#showings.flatMap(({ id, words, from, until }): PrayerShowing[] =>
      from === undefined ? [] : [until === undefined ? { id, from, words } : { id, from, until }],
    );
    return { during: [...this.during], showings };
  }

  #prayingFor(id: string): PrayingDevices | undefined {
    return this.#showings.find((each) => each.id === id)?.praying;
  }

  #markWhenHeard(showing: Showing, edge: 'from' | 'until'): void {
    this.#options.whenHeard((at) => {
      showing[edge] = at;
      this.#options.onChange();
    });
  }
}
