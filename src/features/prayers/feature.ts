import type { Feature } from '../feature.ts';
import { Prayers, type PrayersOptions } from './prayers.ts';
import { type PrayerRouteNeeds, prayerRoutes } from './routes.ts';

/** Lets listeners ask for prayer, and shows the host their requests and their Amens. */
export function prayersFeature(needs: PrayersOptions & PrayerRouteNeeds): Feature {
  const prayers = new Prayers(needs);
  return { routes: prayerRoutes(prayers, needs), close: () => prayers.close() };
}
