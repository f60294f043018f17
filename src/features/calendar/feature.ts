import type { Feature } from '../feature.ts';
import { CalendarWriter } from './calendar-writer.ts';
import { type CalendarNeeds, calendarRoutes } from './routes.ts';

/** Each room's schedule, as a calendar that listeners can download or subscribe to. */
export function calendarFeature(needs: CalendarNeeds): Feature {
  return { routes: calendarRoutes(new CalendarWriter(), needs) };
}
