-- What a proved bit-vector rule does at other widths: a JSON object, as in the reports.
ALTER TABLE rules ADD COLUMN widths TEXT;
