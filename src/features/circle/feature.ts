import type { SpeakerSocketNeeds } from '../../api/rooms/speaker-sockets.ts';
import type { Feature } from '../feature.ts';
import { Circles } from './circles.ts';
import { circleRoutes } from './routes.ts';
import { circleSockets } from './sockets.ts';

/** Listeners raise a hand, and those whom the host invites speak as guests. */
export function circleFeature(needs: SpeakerSocketNeeds): Feature {
  const circles = new Circles(needs);
  return { routes: circleRoutes(circles, needs), sockets: circleSockets(circles, needs), close: () => circles.close() };
}
