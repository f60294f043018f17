export default `
  -- Instants are seconds since 1970 by the wall clock, as the server's own clock does not outlive it.
  CREATE TABLE sessions (
    room TEXT PRIMARY KEY REFERENCES rooms (id) ON DELETE CASCADE,
    id TEXT NOT NULL,
    service TEXT,
    track TEXT,
    snapshot TEXT NOT NULL,
    position REAL NOT NULL,
    at REAL NOT NULL,
    rate INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE appointments (
    id TEXT PRIMARY KEY,
    room TEXT NOT NULL REFERENCES rooms (id) ON DELETE CASCADE,
    service TEXT REFERENCES services (id) ON DELETE CASCADE,
    track TEXT REFERENCES tracks (id),
    position REAL NOT NULL,
    next_at REAL NOT NULL,
    -- JSON: day, time and timeZone. NULL for one that happens once.
    weekly TEXT,
    CHECK ((service IS NULL) <> (track IS NULL))
  ) STRICT;
`;
