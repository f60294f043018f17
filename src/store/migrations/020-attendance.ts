export default `
  -- One row for each service that anyone listened to. Instants are seconds since 1970 by the wall clock.
  CREATE TABLE attendance (
    id TEXT PRIMARY KEY,
    room TEXT NOT NULL REFERENCES rooms (id) ON DELETE CASCADE,
    -- The session that it began as. Null, with a blank title, for a broadcast.
    session TEXT,
    title TEXT NOT NULL,
    started_at REAL NOT NULL,
    -- Until is_over, this is when it was last known to be on.
    ended_at REAL NOT NULL,
    is_over INTEGER NOT NULL,
    most_at_once INTEGER NOT NULL,
    devices INTEGER NOT NULL,
    people INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX attendance_by_room ON attendance (room, started_at, id);
  CREATE INDEX attendance_by_end ON attendance (ended_at);

  -- Keeps a device from being counted twice across a restart. A page makes up a new id for each service, and the rows
  -- are deleted soon after the end.
  CREATE TABLE attending_devices (
    service TEXT NOT NULL REFERENCES attendance (id) ON DELETE CASCADE,
    device TEXT NOT NULL,
    people INTEGER NOT NULL,
    PRIMARY KEY (service, device)
  ) STRICT, WITHOUT ROWID;
`;
