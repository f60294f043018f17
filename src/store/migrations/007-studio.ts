export default `
  ALTER TABLE rooms ADD COLUMN recording INTEGER NOT NULL DEFAULT 1;

  CREATE TABLE waveforms (
    track TEXT PRIMARY KEY REFERENCES tracks (id) ON DELETE CASCADE,
    json TEXT NOT NULL
  ) STRICT;
`;
