// How far this device has listened to each past service. Nothing of it reaches the server.

const KEY = 'evensong.places';
const MAX_REMEMBERED = 50;

type Place = [service: string, seconds: number];

const isPlace = (entry: unknown): entry is Place =>
  Array.isArray(entry) && typeof entry[0] === 'string' && Number.isFinite(entry[1]) && entry[1] > 0;

/** Storage can be missing, full, or hold anything at all. The page works without it. */
function loadPlaces(): Place[] {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? '[]').filter(isPlace);
  } catch {
    return [];
  }
}

/** Seconds, by the service's id. */
export function rememberedPlaces(): Map<string, number> {
  return new Map(loadPlaces());
}

/** A place of 0 is forgotten. */
export function rememberPlace(service: string, seconds: number): void {
  const places = [[service, seconds], ...loadPlaces().filter(([id]) => id !== service)].filter(isPlace);
  try {
    localStorage.setItem(KEY, JSON.stringify(places.slice(0, MAX_REMEMBERED)));
  } catch {
    // Without storage, the place lasts until the page is closed.
  }
}
