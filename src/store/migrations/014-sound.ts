export default `
ALTER TABLE rooms ADD COLUMN sound TEXT NOT NULL DEFAULT 'speech';
ALTER TABLE rooms ADD COLUMN sound_chosen INTEGER NOT NULL DEFAULT 0;
`;
