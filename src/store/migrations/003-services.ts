export default `
  CREATE TABLE services (
    id TEXT PRIMARY KEY,
    -- The secret in the addresses of its stream and its downloads.
    link_key TEXT NOT NULL UNIQUE,
    -- JSON: the version that was saved last, and the last one that compiled.
    latest TEXT NOT NULL,
    good TEXT,
    -- Why the latest version did not compile.
    error TEXT
  ) STRICT;
`;
