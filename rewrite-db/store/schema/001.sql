-- Version 1. Users' files were made by this text, so a change goes into a new file.
-- Times are microseconds since 1970, UTC. A `number` means something in this file only; what
-- joins two files is a rule's `id`, a run's `uid` and the key of an event.

CREATE TABLE runs (
  number       INTEGER PRIMARY KEY,
  uid          TEXT NOT NULL UNIQUE,
  time         INTEGER NOT NULL,
  author       TEXT NOT NULL,
  version      TEXT NOT NULL,
  grammar      TEXT NOT NULL,    -- The file's name,
  grammar_text TEXT NOT NULL,    -- and the SyGuS that was enumerated.
  options      TEXT NOT NULL,    -- A JSON object.
  complete     INTEGER NOT NULL,
  rules        INTEGER NOT NULL DEFAULT 0  -- Its sightings, which are slow to count.
);

-- Cumulative counts.
CREATE TABLE sizes (
  run          INTEGER NOT NULL REFERENCES runs,
  size         INTEGER NOT NULL,
  terms        TEXT NOT NULL,    -- In decimal, since it can exceed 64 bits.
  classes      INTEGER NOT NULL,
  rules        INTEGER NOT NULL,
  normal_forms INTEGER,
  PRIMARY KEY (run, size)
) WITHOUT ROWID;

-- What is needed to read a rule. Both columns are JSON arrays, as in the reports.
CREATE TABLE signatures (
  number      INTEGER PRIMARY KEY,
  variables   TEXT NOT NULL,
  definitions TEXT NOT NULL,
  UNIQUE (variables, definitions)
);

-- Two runs can find one rule with its sides swapped. So a direction is 0 or 1 by the order in which
-- the id takes the sides, and means the same in every file.
CREATE TABLE rules (
  number      INTEGER PRIMARY KEY,
  id          TEXT NOT NULL UNIQUE,
  signature   INTEGER NOT NULL REFERENCES signatures,
  lhs         TEXT NOT NULL,     -- SMT-LIB, as first found,
  rhs         TEXT NOT NULL,
  found_as    INTEGER NOT NULL,  -- which is in this direction.
  size        INTEGER NOT NULL,
  demands     INTEGER NOT NULL,  -- The symbols of lhs, less its distinct variables.
  reduction   INTEGER NOT NULL,  -- The symbols of lhs, less those of rhs.
  status      TEXT NOT NULL,     -- proved, tested or refuted.
  refutation  TEXT,              -- A JSON object.
  -- Each of these is what the latest event that sets it says.
  decision    TEXT NOT NULL DEFAULT 'new',  -- new, accepted or rejected.
  direction   INTEGER,                      -- NULL is as found.
  implemented INTEGER NOT NULL DEFAULT 0,
  note        TEXT NOT NULL DEFAULT ''
);

CREATE TABLE sightings (
  rule INTEGER NOT NULL REFERENCES rules,
  run  INTEGER NOT NULL REFERENCES runs,
  PRIMARY KEY (rule, run)
) WITHOUT ROWID;

-- Who changed what when. Rows are only ever added, and those of one command share their time.
CREATE TABLE events (
  rule        INTEGER NOT NULL REFERENCES rules,
  time        INTEGER NOT NULL,
  author      TEXT NOT NULL,
  action      TEXT NOT NULL,
  run         INTEGER REFERENCES runs,
  -- NULL leaves the rule's column as it is.
  decision    TEXT,
  direction   INTEGER,
  implemented INTEGER,
  note        TEXT,
  PRIMARY KEY (rule, time, author, action)
) WITHOUT ROWID;
CREATE INDEX events_by_time ON events (time);

-- The last ranking: its files, and what each rule would do to them.
CREATE TABLE workload (
  number INTEGER PRIMARY KEY,
  file   TEXT NOT NULL
);
CREATE TABLE scores (
  rule    INTEGER PRIMARY KEY REFERENCES rules,
  matches INTEGER NOT NULL,
  files   INTEGER NOT NULL,
  saved   INTEGER NOT NULL
);
