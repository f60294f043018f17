// SQLite moves rows between pages as a table changes, and leaves copies behind that `secure_delete` does not reach. A
// page's worth of `padding` pushes the words into overflow pages, which never move and are overwritten when freed.
export default `
  ALTER TABLE rooms ADD COLUMN prayers TEXT NOT NULL DEFAULT 'off';

  CREATE TABLE prayers (
    id TEXT PRIMARY KEY,
    room TEXT NOT NULL REFERENCES rooms (id) ON DELETE CASCADE,
    sent_at REAL NOT NULL,
    share INTEGER NOT NULL,
    done INTEGER NOT NULL DEFAULT 0,
    padding BLOB NOT NULL DEFAULT (zeroblob(4096)),
    name TEXT,
    text TEXT NOT NULL
  ) STRICT;
  CREATE INDEX prayers_by_room ON prayers (room, sent_at);
  CREATE INDEX prayers_by_age ON prayers (sent_at);
`;
