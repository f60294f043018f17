// Prayer requests, as pages know them. Times are seconds on the server's clock.

export const LONGEST_PRAYER = 500;
/** For each room. */
export const MAX_PRAYERS_KEPT = 500;
/** Showing one more takes the oldest down, so that all of them fit on a projector. */
export const MAX_PRAYERS_SHOWN = 5;

export interface PrayerWords {
  text: string;
  name: string | null;
}

/** One stretch of a service during which a request is on the screens. */
export interface PrayerShowing {
  id: string;
  from: number;
  until?: number;
  /** Left out once it has been taken down. A page that trails the room keeps the words that it was sent before. */
  words?: PrayerWords;
}

/** What the host has shown in the service that is on. */
export interface ShownPrayers {
  /** The ids of the session and the broadcast that make up that service. Nothing is shown with any other sound. */
  during: string[];
  showings: PrayerShowing[];
}

/** Present while the room takes requests. */
export interface PrayersView {
  shown?: ShownPrayers;
}

/** How many have tapped "I am praying", by the request's id. */
export type PrayingCounts = Record<string, number>;

/** A request as the API gives it to the host. */
export interface PrayerJson extends PrayerWords {
  id: string;
  /** Whether its writer lets the room see it. */
  share: boolean;
  shown: boolean;
  /** Ticked off by the host. */
  done: boolean;
  praying: number;
  sentAt: string;
}
