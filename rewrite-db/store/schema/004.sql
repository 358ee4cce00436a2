-- The formula under which the sides are equal, in SMT-LIB, or '' if they always are. From this
-- version on, a variable of a signature may also have "const": true.
ALTER TABLE rules ADD COLUMN condition TEXT NOT NULL DEFAULT '';
