// SQLite cannot change a CHECK, so the table is built anew.
export default `
  CREATE TABLE new_appointments (
    id TEXT PRIMARY KEY,
    room TEXT NOT NULL REFERENCES rooms (id) ON DELETE CASCADE,
    service TEXT REFERENCES services (id) ON DELETE CASCADE,
    track TEXT REFERENCES tracks (id),
    position REAL NOT NULL,
    next_at REAL NOT NULL,
    -- JSON: day, time and timeZone. NULL for one that happens once.
    weekly TEXT,
    -- Where a weekly one begins in a calendar. It stays, as next_at moves on.
    first_at REAL NOT NULL,
    -- An announcement of a live broadcast has these two, and nothing to play.
    title TEXT,
    minutes INTEGER,
    CHECK ((service IS NOT NULL) + (track IS NOT NULL) + (title IS NOT NULL) = 1),
    CHECK ((title IS NULL) = (minutes IS NULL))
  ) STRICT;

  INSERT INTO new_appointments (id, room, service, track, position, next_at, weekly, first_at)
    SELECT id, room, service, track, position, next_at, weekly, next_at FROM appointments;
  DROP TABLE appointments;
  ALTER TABLE new_appointments RENAME TO appointments;
  CREATE INDEX appointments_by_room ON appointments (room, next_at);
`;
