export default `
  CREATE TABLE restreams (
    id TEXT PRIMARY KEY,
    room TEXT NOT NULL REFERENCES rooms (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    -- The server and its application, without the key.
    url TEXT NOT NULL,
    -- Not a hash, as it has to be sent.
    key TEXT NOT NULL,
    enabled INTEGER NOT NULL
  ) STRICT;
`;
