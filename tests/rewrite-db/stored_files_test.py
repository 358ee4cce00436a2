"""What users have stored opens whole. Each file was written by the commit that is named here."""

import json
import shutil

from support import ROOT, SHIFT, SHIFT_ID, Case, parse

# version-N.json is the `report --json` that the same build gave for version-N.db.
DATABASES = {1: "8caa295", 2: "22d4fa9", 3: "9bad2e6", 4: "14251cf", 5: "052ed33"}
# The JSON files there were written by 9bad2e6, from the inputs beside them, with these words.
FORMAT_1 = ROOT / "tests/data/format-1"
CHECK = "rules.rare grammar.sy --max-size 1 --rewriter none --rules wrong.rare".split()
ENUM = "grammar.sy --max-size 1 --rewriter none --measure".split()


def restricted(new, old):
    """`new` without the keys that `old` lacks, since later versions may add some."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: restricted(new[key], old[key]) for key in old.keys() & new.keys()}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return [restricted(*pair) for pair in zip(new, old)]
    return new


class Databases(Case):
    def take(self, version):
        """Copies a database here, and returns its report."""
        fixture = ROOT / f"tests/rewrite-db/version-{version}.db"
        shutil.copy(fixture, self.path)
        self.assertEqual(self.sql("PRAGMA user_version"), [(version,)])
        return parse("rewrite-db", fixture.with_suffix(".json").read_text())

    def test_the_current_version_has_a_fixture(self):
        self.store(size=1)
        [(current,)] = self.sql("PRAGMA user_version")
        self.assertEqual(list(DATABASES), list(range(1, current + 1)))

    def test_each_opens_whole(self):
        for version in DATABASES:
            with self.subTest(version):
                then = self.take(version)
                self.assertEqual(restricted(self.json("report"), then), then)
                self.assert_intact()

    def test_each_can_be_merged(self):
        for version in DATABASES:
            with self.subTest(version):
                then = self.take(version)
                self.db("--db", f"{version}.db", "merge", "rules.db")
                # Scores are not merged, and runs get new numbers.
                then["workload"] = []
                for rule in then["rules"]:
                    del rule["score"], rule["runs"]
                for run in then["runs"]:
                    del run["run"]
                now = self.json("report", "--db", f"{version}.db")
                self.assertEqual(restricted(now, then), then)

    def test_the_review_goes_on_in_each(self):
        for version in DATABASES:
            with self.subTest(version):
                then = self.take(version)
                self.assertIn(SHIFT_ID, self.db("export").stdout)
                self.assertNotIn(SHIFT, self.store(size=1).stdout)
                self.assertEqual(self.ids(), [rule["id"] for rule in then["rules"]])
                self.db("reopen", SHIFT_ID)
                self.assertIn(SHIFT, self.store(size=1).stdout)


class Format1(Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(FORMAT_1, self.folder, dirs_exist_ok=True)

    def check(self, *words, code):
        done = self.run_command("rewrite-check", *CHECK, *words, "--json", "-", code=code)
        return parse("rewrite-check", done.stdout)["results"]

    def test_a_report_of_rules_fits_the_schema_and_is_still_given(self):
        then = parse("rewrite-enum", (FORMAT_1 / "enum.json").read_text())
        now = parse("rewrite-enum", self.run_command("rewrite-enum", *ENUM, "--json", "-").stdout)
        for rule in then["rules"]:
            del rule["widths"]  # A later version may know more of them.
        self.assertEqual(restricted(now, then), then)

    def test_a_baseline_excuses_each_of_its_faults(self):
        then = parse("rewrite-check", (FORMAT_1 / "check.json").read_text())["results"]
        self.check(code=1)
        now = self.check("--baseline", "check.json", code=0)
        self.assertEqual([(each["id"], each["verdict"], "in_baseline" in each) for each in now],
                         [(each["id"], each["verdict"], each["verdict"] != "proved")
                          for each in then])

    def test_a_cache_is_read_and_keeps_its_proofs(self):
        then = json.loads((FORMAT_1 / "cache.json").read_text())["proved"]
        self.write("rules.rare", "(define-rule or-self ((b Bool)) (or b b) b)")
        self.check("--cache", "cache.json", code=1)
        now = json.loads((self.folder / "cache.json").read_text())["proved"]
        self.assertEqual(len(then), 2)
        self.assertLess(set(then), set(now))
