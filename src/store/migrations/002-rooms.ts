export default `
  CREATE TABLE rooms (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    stream_key TEXT NOT NULL UNIQUE,
    -- With no track, the background is the built-in pad, or nothing.
    background_track TEXT REFERENCES tracks (id),
    background_pad INTEGER NOT NULL,
    waiting_music INTEGER NOT NULL,
    delay_seconds REAL NOT NULL,
    grace_seconds REAL NOT NULL,
    -- No live segment has had this number, or a higher one.
    next_sequence INTEGER NOT NULL DEFAULT 0,
    broadcasts INTEGER NOT NULL DEFAULT 0
  ) STRICT;
`;
