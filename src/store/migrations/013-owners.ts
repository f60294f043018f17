export default `
ALTER TABLE rooms ADD COLUMN time_shift INTEGER NOT NULL DEFAULT 1;
-- JSON: a number of days, or null to keep recordings for good.
ALTER TABLE rooms ADD COLUMN keep_recordings_days TEXT NOT NULL DEFAULT 'null';
CREATE INDEX appointments_by_room ON appointments (room, next_at);

-- Text is read back only as far as a NUL, so each becomes a space. SQLite's own replace() stops at one too.
UPDATE rooms SET name = replace(replace(json_quote(name), '\\\\', '\\u005c'), '\\u0000', ' ') ->> '$'
  WHERE instr(CAST(name AS BLOB), x'00');
UPDATE restreams SET name = replace(replace(json_quote(name), '\\\\', '\\u005c'), '\\u0000', ' ') ->> '$'
  WHERE instr(CAST(name AS BLOB), x'00');
UPDATE shows SET description = replace(replace(json_quote(description), '\\\\', '\\u005c'), '\\u0000', ' ') ->> '$'
  WHERE instr(CAST(description AS BLOB), x'00');
UPDATE shows SET author = replace(replace(json_quote(author), '\\\\', '\\u005c'), '\\u0000', ' ') ->> '$'
  WHERE instr(CAST(author AS BLOB), x'00');

-- From here on, a track or a service has one owner. Of the rooms that held one together, the first keeps its id and
-- each other gets a copy, so this table has a row for every track and service that a room is to have.
CREATE TABLE owned (old TEXT NOT NULL, room TEXT, id TEXT);
INSERT INTO owned (old, room)
  SELECT coalesce(track, service) AS item, room FROM holdings GROUP BY item, room ORDER BY min(rowid);
DELETE FROM owned WHERE room IS NULL AND old IN (SELECT old FROM owned WHERE room NOT NULL);
UPDATE owned SET id = iif(rowid IN (SELECT min(rowid) FROM owned GROUP BY old), old, lower(hex(randomblob(8))));
DROP TABLE holdings;

CREATE TABLE new_tracks (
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
  -- The room that added it. With none it is the admin's, as is what a deleted room added.
  room TEXT REFERENCES rooms (id) ON DELETE SET NULL,
  -- Whether every host may play it.
  shared INTEGER NOT NULL,
  -- For the recording of a broadcast: when it began, in seconds since 1970 by the wall clock.
  recorded_at REAL,
  -- Its names, without case or accents. The server fills in those that are missing.
  search_text TEXT
) STRICT;
INSERT INTO new_tracks
  SELECT coalesce(owned.id, tracks.id), title, artist, album, name, file, cover, cover_type, samples, loudness, peak,
    levelling, added_at, room, owned.id IS NULL,
    iif(name GLOB 'Recording ????-??-?? ??.?? (' || room || ').aac', unixepoch(added_at), NULL), NULL
  FROM tracks LEFT JOIN owned ON old = tracks.id;
DROP TABLE tracks;
ALTER TABLE new_tracks RENAME TO tracks;
CREATE INDEX tracks_by_title ON tracks (title COLLATE NOCASE, added_at);
CREATE INDEX tracks_by_file ON tracks (file);
CREATE INDEX tracks_by_cover ON tracks (cover) WHERE cover NOT NULL;
CREATE INDEX recordings_by_room ON tracks (room, recorded_at) WHERE recorded_at NOT NULL;
INSERT INTO words SELECT id, source, json FROM words JOIN owned ON old = track AND id <> old;
INSERT INTO waveforms SELECT id, json FROM waveforms JOIN owned ON old = track AND id <> old;

ALTER TABLE services ADD COLUMN room TEXT REFERENCES rooms (id) ON DELETE SET NULL;
-- Whether it is meant for every host. Even so, it is open only to those who may play all its tracks.
ALTER TABLE services ADD COLUMN shared INTEGER NOT NULL DEFAULT 1;
UPDATE services SET room = owned.room, shared = 0 FROM owned WHERE owned.id = services.id;
CREATE VIEW named AS
  SELECT services.id AS service, field.atom AS track
  FROM services, json_tree(json_array(json(latest), json(good))) AS field
  WHERE field.key IN ('track', 'background') AND field.atom IN (SELECT id FROM tracks);
-- A room that held every private track in a service of the admin's could rightly play it, so it gets a copy too.
INSERT INTO owned
  SELECT service, room, lower(hex(randomblob(8))) FROM named AS part JOIN owned AS moved ON old = track AND id <> old
  WHERE service NOT IN (SELECT old FROM owned) AND NOT EXISTS (
    SELECT 1 FROM named WHERE service = part.service AND track IN (SELECT old FROM owned)
      AND track NOT IN (SELECT old FROM owned WHERE room = moved.room))
  GROUP BY service, room;
INSERT INTO services
  SELECT owned.id, lower(hex(randomblob(16))), latest, good, error, owned.room, 0
  FROM services JOIN owned ON old = services.id AND owned.id <> old;

-- Whatever a room has that names the original now names the room's copy. Ids are random, so none is in any other text.
CREATE TRIGGER use_copy AFTER DELETE ON owned WHEN OLD.id <> OLD.old BEGIN
  UPDATE rooms SET background_track = OLD.id WHERE id = OLD.room AND background_track = OLD.old;
  UPDATE services SET latest = replace(latest, OLD.old, OLD.id), good = replace(good, OLD.old, OLD.id)
    WHERE room = OLD.room;
  UPDATE appointments SET service = replace(service, OLD.old, OLD.id), track = replace(track, OLD.old, OLD.id)
    WHERE room = OLD.room;
  UPDATE sessions SET service = replace(service, OLD.old, OLD.id), track = replace(track, OLD.old, OLD.id),
    snapshot = replace(snapshot, OLD.old, OLD.id) WHERE room = OLD.room;
  UPDATE episodes SET service = replace(service, OLD.old, OLD.id), track = replace(track, OLD.old, OLD.id),
    snapshot = replace(snapshot, OLD.old, OLD.id) WHERE room = OLD.room;
  UPDATE plays SET track = OLD.id WHERE room = OLD.room AND track = OLD.old;
END;
DELETE FROM owned WHERE id <> old;
DROP TABLE owned;

-- The tracks in a service's latest version and in its last good one.
CREATE TABLE service_tracks (
  service TEXT NOT NULL REFERENCES services (id) ON DELETE CASCADE,
  track TEXT NOT NULL REFERENCES tracks (id) ON DELETE CASCADE,
  PRIMARY KEY (service, track)
) STRICT, WITHOUT ROWID;
CREATE INDEX services_by_track ON service_tracks (track);
INSERT OR IGNORE INTO service_tracks SELECT service, track FROM named;
DROP VIEW named;

-- One row, which counts the changes to each list, whichever process makes them.
CREATE TABLE revisions (tracks INTEGER NOT NULL, services INTEGER NOT NULL) STRICT;
INSERT INTO revisions VALUES (0, 0);
CREATE TRIGGER tracks_insert AFTER INSERT ON tracks BEGIN UPDATE revisions SET tracks = tracks + 1; END;
CREATE TRIGGER tracks_update AFTER UPDATE ON tracks BEGIN UPDATE revisions SET tracks = tracks + 1; END;
CREATE TRIGGER tracks_delete AFTER DELETE ON tracks BEGIN UPDATE revisions SET tracks = tracks + 1; END;
CREATE TRIGGER services_insert AFTER INSERT ON services BEGIN UPDATE revisions SET services = services + 1; END;
CREATE TRIGGER services_update AFTER UPDATE ON services BEGIN UPDATE revisions SET services = services + 1; END;
CREATE TRIGGER services_delete AFTER DELETE ON services BEGIN UPDATE revisions SET services = services + 1; END;
`;
