export default `
  CREATE TABLE room_secrets (
    room TEXT NOT NULL REFERENCES rooms (id) ON DELETE CASCADE,
    -- A listener's secret is the passphrase; the others are the keys in links.
    role TEXT NOT NULL CHECK (role IN ('host', 'guest', 'listener')),
    hash TEXT NOT NULL,
    PRIMARY KEY (room, role)
  ) STRICT;

  -- One row. With the admin token, it makes the key that signs passes.
  CREATE TABLE signing (salt TEXT NOT NULL) STRICT;
  INSERT INTO signing VALUES (hex(randomblob(32)));

  -- What a room's host added. That of a deleted room keeps its row, and so is left to the admin alone.
  CREATE TABLE holdings (
    track TEXT REFERENCES tracks (id) ON DELETE CASCADE,
    service TEXT REFERENCES services (id) ON DELETE CASCADE,
    room TEXT REFERENCES rooms (id) ON DELETE SET NULL,
    UNIQUE (track, room),
    UNIQUE (service, room),
    CHECK ((service IS NULL) <> (track IS NULL))
  ) STRICT;
`;
