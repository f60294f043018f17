export default `
  CREATE TABLE tracks (
    id TEXT PRIMARY KEY,
    title TEXT NOT NULL,
    artist TEXT,
    album TEXT,
    -- What the file was called when it was imported.
    name TEXT NOT NULL,
    -- Content hashes in the file store. Tracks may share both.
    file TEXT NOT NULL,
    cover TEXT,
    cover_type TEXT,
    samples INTEGER NOT NULL,
    loudness REAL,
    peak REAL NOT NULL,
    levelling REAL NOT NULL,
    added_at TEXT NOT NULL,
    UNIQUE (file, name)
  ) STRICT;
`;
