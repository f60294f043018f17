import { attendanceFeature } from '../features/attendance/feature.ts';
import { calendarFeature } from '../features/calendar/feature.ts';
import { circleFeature } from '../features/circle/feature.ts';
import { deviceTestFeature } from '../features/device-test/feature.ts';
import { diskFeature } from '../features/disk/feature.ts';
import { edgeFeature } from '../features/edge/feature.ts';
import type { Feature } from '../features/feature.ts';
import { inputsFeature } from '../features/inputs/feature.ts';
import { mirrorFeature } from '../features/mirror/feature.ts';
import { podcastFeature } from '../features/podcast/feature.ts';
import { prayersFeature } from '../features/prayers/feature.ts';
import { radioFeature } from '../features/radio/feature.ts';
import { reachFeature } from '../features/reach/feature.ts';
import { restreamFeature } from '../features/restream/feature.ts';
import { songLogFeature } from '../features/song-log/feature.ts';
import { statusFeature } from '../features/status/feature.ts';
import type { Core } from './core.ts';

/** Every feature. They are opened in this order, and closed in the reverse. */
export const FEATURES: readonly ((core: Core) => Feature)[] = [
  inputsFeature,
  radioFeature,
  restreamFeature,
  podcastFeature,
  songLogFeature,
  mirrorFeature,
  diskFeature,
  statusFeature,
  deviceTestFeature,
  prayersFeature,
  circleFeature,
  calendarFeature,
  attendanceFeature,
  reachFeature,
  edgeFeature,
];
