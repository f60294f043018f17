import library from './001-library.ts';
import rooms from './002-rooms.ts';
import services from './003-services.ts';
import words from './004-words.ts';
import sessions from './005-sessions.ts';
import access from './006-access.ts';
import studio from './007-studio.ts';
import video from './008-video.ts';
import inputs from './009-inputs.ts';
import restreams from './010-restreams.ts';
import podcast from './011-podcast.ts';
import mirror from './012-mirror.ts';

/** The database's format version is how many of these it has run. A released migration never changes. */
export const MIGRATIONS: readonly string[] = [
  library,
  rooms,
  services,
  words,
  sessions,
  access,
  studio,
  video,
  inputs,
  restreams,
  podcast,
  mirror,
];
