export default `
  ALTER TABLE rooms ADD COLUMN video INTEGER NOT NULL DEFAULT 0;
  -- JSON: the height of each rendition, largest first.
  ALTER TABLE rooms ADD COLUMN video_heights TEXT NOT NULL DEFAULT '[720,360]';
  ALTER TABLE rooms ADD COLUMN low_bitrate_audio INTEGER NOT NULL DEFAULT 0;
`;
