-- The runs of shards that have been joined, and so are gone. Merging does not bring them back.
CREATE TABLE joined_shards (
  uid    TEXT PRIMARY KEY,
  joined TEXT NOT NULL     -- The uid of the run that took their place.
) WITHOUT ROWID;
