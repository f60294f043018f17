export default `
  CREATE TABLE words (
    track TEXT NOT NULL REFERENCES tracks (id) ON DELETE CASCADE,
    -- 'tags' remembers what the track's own file holds, which never changes.
    source TEXT NOT NULL CHECK (source IN ('words', 'translation', 'tags')),
    json TEXT NOT NULL,
    PRIMARY KEY (track, source)
  ) STRICT;
`;
