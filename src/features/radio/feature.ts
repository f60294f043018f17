import type { Feature } from '../feature.ts';
import type { Mp3StreamsOptions } from './mp3-streams.ts';
import { Mp3Streams } from './mp3-streams.ts';
import type { RadioRouteNeeds } from './routes.ts';
import { radioRoutes } from './routes.ts';

/** A broadcast for players that do not speak HLS: an endless MP3 for radios, and DASH. */
export function radioFeature(needs: Mp3StreamsOptions & RadioRouteNeeds): Feature {
  const streams = new Mp3Streams(needs);
  needs.outputReports.add((roomId) => ({ mp3Listeners: streams.listenersOf(roomId) }));
  return { routes: radioRoutes(streams, needs), close: () => streams.close() };
}
