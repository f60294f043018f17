export default `
  CREATE TABLE copies (
    -- Its folder in the bucket, which is the secret in its address.
    folder TEXT PRIMARY KEY,
    bucket TEXT NOT NULL,
    -- With neither, it was withdrawn or deleted, and is still to be taken out of the bucket.
    service TEXT UNIQUE REFERENCES services (id) ON DELETE SET NULL,
    track TEXT UNIQUE REFERENCES tracks (id) ON DELETE SET NULL,
    -- The sound that its playlist is known to name.
    version TEXT
  ) STRICT;

  -- Every segment that may be in the bucket. A row is written before its upload, and deleted after its removal.
  CREATE TABLE copied_segments (
    folder TEXT NOT NULL REFERENCES copies (folder) ON DELETE CASCADE,
    name TEXT NOT NULL,
    is_stored INTEGER NOT NULL DEFAULT 0,
    -- Set once the playlist no longer names it: seconds since 1970 by the wall clock.
    expires_at REAL,
    PRIMARY KEY (folder, name)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX copied_segments_by_expiry ON copied_segments (expires_at) WHERE expires_at IS NOT NULL;
`;
