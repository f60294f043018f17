export default `
  CREATE TABLE srt_inputs (
    room TEXT PRIMARY KEY REFERENCES rooms (id) ON DELETE CASCADE,
    port INTEGER NOT NULL UNIQUE,
    passphrase TEXT NOT NULL
  ) STRICT;

  CREATE TABLE pulls (
    room TEXT PRIMARY KEY REFERENCES rooms (id) ON DELETE CASCADE,
    -- With any password: the origin has to be told it.
    url TEXT NOT NULL,
    allow_private INTEGER NOT NULL,
    enabled INTEGER NOT NULL
  ) STRICT;
`;
