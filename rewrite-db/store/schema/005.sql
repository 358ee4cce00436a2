-- What `rewrite-enum --improving` knows of a rule. `saves` is for the direction in which the rule
-- is stored, and is negative if the other one saves. The others are for the direction that
-- saves: how seldom the rule matches, in quarters of a halving, and two JSON arrays as in the reports.
ALTER TABLE rules ADD COLUMN saves INTEGER NOT NULL DEFAULT 0;
ALTER TABLE rules ADD COLUMN rarity INTEGER NOT NULL DEFAULT 0;
ALTER TABLE rules ADD COLUMN variants TEXT NOT NULL DEFAULT '';
ALTER TABLE rules ADD COLUMN sources TEXT NOT NULL DEFAULT '';
-- A JSON array of some matches, or ''.
ALTER TABLE scores ADD COLUMN examples TEXT NOT NULL DEFAULT '';
-- The `--rewriter` that the file went through before it was matched, or ''.
ALTER TABLE workload ADD COLUMN rewriter TEXT NOT NULL DEFAULT '';
