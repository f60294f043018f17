export default `
  CREATE TABLE bibles (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    language TEXT NOT NULL,
    copyright TEXT,
    verse_count INTEGER NOT NULL
  ) STRICT;

  -- A Bible's books are written one at a time, and its row in bibles last, so there is no foreign key.
  CREATE TABLE bible_books (
    bible TEXT NOT NULL,
    -- Its OSIS id, such as 1Cor.
    book TEXT NOT NULL,
    -- What this Bible calls it, if the file said.
    name TEXT,
    -- A JSON list of { chapter, verse, lastVerse, text }, in order.
    verses TEXT NOT NULL,
    PRIMARY KEY (bible, book)
  ) STRICT;
`;
