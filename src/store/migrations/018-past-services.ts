export default `
  -- What the screens showed during the recording of a broadcast. A recording with nothing to show has no row.
  CREATE TABLE recording_marks (
    track TEXT PRIMARY KEY REFERENCES tracks (id) ON DELETE CASCADE,
    -- JSON: a list of marks, timed in the track.
    marks TEXT NOT NULL
  ) STRICT;

  -- Where each room's host last broadcast from, for the date in a recording's title.
  CREATE TABLE host_zones (
    room TEXT PRIMARY KEY REFERENCES rooms (id) ON DELETE CASCADE,
    time_zone TEXT NOT NULL
  ) STRICT;

  -- The recordings that a host has published or declined to, which are not offered again.
  CREATE TABLE answered_offers (
    track TEXT PRIMARY KEY REFERENCES tracks (id) ON DELETE CASCADE
  ) STRICT;
  INSERT INTO answered_offers SELECT id FROM tracks WHERE recorded_at IS NOT NULL;
`;
