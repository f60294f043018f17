export default `
  -- Instants are seconds since 1970 by the wall clock. A room with no row here has the defaults.
  CREATE TABLE shows (
    room TEXT PRIMARY KEY REFERENCES rooms (id) ON DELETE CASCADE,
    description TEXT NOT NULL,
    author TEXT NOT NULL,
    email TEXT NOT NULL,
    language TEXT NOT NULL
  ) STRICT;

  CREATE TABLE artwork (
    room TEXT PRIMARY KEY REFERENCES rooms (id) ON DELETE CASCADE,
    changed_at INTEGER NOT NULL,
    jpeg_base64 TEXT NOT NULL
  ) STRICT;

  CREATE TABLE episodes (
    id TEXT PRIMARY KEY,
    room TEXT NOT NULL REFERENCES rooms (id) ON DELETE CASCADE,
    service TEXT REFERENCES services (id),
    track TEXT REFERENCES tracks (id),
    title TEXT NOT NULL,
    published_at REAL NOT NULL,
    -- JSON: what its file is made from.
    snapshot TEXT NOT NULL,
    -- JSON: the file that is in the feed, if any. It is of an earlier snapshot unless is_made.
    enclosure TEXT,
    is_made INTEGER NOT NULL DEFAULT 0,
    CHECK ((service IS NULL) <> (track IS NULL))
  ) STRICT;
  CREATE INDEX episodes_by_room ON episodes (room);

  -- A row has its own copy of every name, as it outlives its track and its room.
  CREATE TABLE plays (
    -- The session or the cue, and the song's place in it.
    id TEXT PRIMARY KEY,
    at REAL NOT NULL,
    room TEXT REFERENCES rooms (id) ON DELETE SET NULL,
    room_name TEXT NOT NULL,
    during TEXT NOT NULL CHECK (during IN ('session', 'broadcast')),
    service_title TEXT NOT NULL,
    track TEXT NOT NULL,
    title TEXT NOT NULL,
    -- JSON: author, copyright, ccli and artist.
    credits TEXT NOT NULL
  ) STRICT;
  CREATE INDEX plays_by_time ON plays (at, id);
  CREATE INDEX plays_by_room ON plays (room, at, id);
`;
