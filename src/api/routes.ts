import { accessRoutes } from './access.ts';
import { bibleRoutes } from './bibles.ts';
import { previewRoutes } from './library/previews.ts';
import { trackRoutes } from './library/tracks.ts';
import { wordRoutes } from './library/words.ts';
import { deskRoutes } from './rooms/desk.ts';
import { roomRoutes } from './rooms/rooms.ts';
import { scheduleRoutes } from './rooms/schedule.ts';
import { sessionRoutes } from './rooms/sessions.ts';
import { verseRoutes } from './rooms/verses.ts';
import { serviceLinkRoutes } from './services/links.ts';
import { serviceRoutes } from './services/services.ts';

/** The routes of the core, by which hosts and programs run rooms, tracks and services. */
export const API_ROUTES = [
  accessRoutes,
  roomRoutes,
  sessionRoutes,
  scheduleRoutes,
  deskRoutes,
  verseRoutes,
  trackRoutes,
  previewRoutes,
  wordRoutes,
  bibleRoutes,
  serviceRoutes,
  serviceLinkRoutes,
] as const;
