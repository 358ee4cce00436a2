"""--shard, and the merge of shards."""

import contextlib
import re
import shutil
import sqlite3
import subprocess

from support import BIN, BVTERM4, ROOT, Case, parse


class Shards(Case):
    def run_one(self, *words, grammar=BVTERM4, size=2, **options):
        return self.run_command("rewrite-enum", grammar, "--max-size", size, "--rewriter", "none",
                                *words, **options)

    def run_shards(self, indices, count, *words, **options):
        for i in indices:
            self.run_one("--shard", f"{i}/{count}", "--db", f"{i}.db", *words, **options)
        return [f"{i}.db" for i in indices]

    def runs(self):
        return self.json("report")["runs"]

    def version_in(self, file):
        with contextlib.closing(sqlite3.connect(self.folder / file)) as database:
            [(version,)] = database.execute("SELECT version FROM runs")
        return version

    def set_mark(self, file, mark):
        release, present_mark = self.version_in(file).split("+")
        self.assertEqual(present_mark, "diagonal2")
        with contextlib.closing(sqlite3.connect(self.folder / file)) as database, database:
            database.execute("UPDATE runs SET version = ?", [release + mark])

    def test_the_joined_run_has_the_classes_of_one_process(self):
        for name, flags in [("bvterm32", []), ("bvterm32", ["--sampler", "model"]),
                            ("regex", ["--no-prove"]), ("intterm", []), ("bool-3vars", [])]:
            with self.subTest(name):
                self.setUp()
                grammar = ROOT / f"grammars/{name}.sy"
                whole = parse("rewrite-enum",
                              self.run_one("--json", "-", *flags, grammar=grammar).stdout)
                self.db("merge", *self.run_shards(range(3), 3, *flags, grammar=grammar))
                [run] = self.runs()
                self.assertEqual([{key: row[key] for key in ("size", "terms", "classes")}
                                  for row in run["sizes"]], whole["sizes"])
                self.assertAlmostEqual(len(self.ids()) / len(whole["rules"]), 1, delta=0.2)
                self.assert_intact()

    def test_without_filters_the_shards_have_each_pair_once(self):
        def last_pairs(*words):
            report = parse("rewrite-enum",
                           self.run_one("--filter", "none", "--json", "-", *words).stdout)
            return [(rule["lhs"], rule["rhs"]) for rule in report["rules"] if rule["size"] == 2]
        parts = [last_pairs("--shard", f"{i}/4") for i in range(4)]
        self.assertTrue(all(parts))
        self.assertCountEqual(sum(parts, []), last_pairs())

    def test_a_shard_drops_the_renamings_and_instances_of_its_rules(self):
        flags = ["--no-prove", "--filter", "order,congruence,match"]
        whole = self.run_one(*flags, size=3).stdout.splitlines()
        last = [self.run_one(*flags, "--shard", f"{i}/4", "--db", f"{i}.db", size=3).stdout
                for i in range(4)]
        self.assertAlmostEqual(len(set("".join(last).splitlines())) / len(whole), 1, delta=0.02)
        self.db("merge", "0.db", "1.db", "2.db", "3.db")
        [run] = self.runs()
        self.assertEqual([run["rules"], run["sizes"][-1]["rules"]], [len(self.ids())] * 2)
        self.assertAlmostEqual(run["rules"] / len(whole), 1, delta=0.02)

    def test_the_join_drops_instances_that_were_in_different_shards(self):
        # The first has too few diagonal points, and the second has instances with literals.
        for name, count in [("bool-3vars", 8), ("intterm", 3)]:
            with self.subTest(name):
                self.setUp()
                files = self.run_shards(range(count), count, "--no-prove", "--filter",
                                        "order,congruence,match",
                                        grammar=ROOT / f"grammars/{name}.sy")
                message = self.db("merge", *files).stderr
                kept, found = map(int, re.search(r"keep (\d+) of (\d+)", message).groups())
                self.assertLess(kept, found)
                self.assertEqual(len(self.ids()), kept)

    def test_many_shards_are_diagonal_too(self):
        self.run_one("--no-prove", "--shard", "0/16", "--db", "0.db", size=4)
        self.assertIn("+diagonal", self.version_in("0.db"))

    def test_shards_that_share_the_terms_out_differently_are_not_joined(self):
        for earlier_mark in ["", "+diagonal"]:
            with self.subTest(earlier_mark):
                self.setUp()
                files = self.run_shards(range(2), 2)
                self.set_mark("0.db", earlier_mark)
                self.assertIn("missing shard 0/2", self.db("merge", *files, code=3).stderr)
                self.assertIn("joined 2 shards", self.db("merge", *self.run_shards([0], 2)).stderr)
                self.assertEqual(len(self.runs()), 1)

    def test_shards_with_an_earlier_mark_are_joined_with_their_like(self):
        files = self.run_shards(range(2), 2)
        for file in files:
            self.set_mark(file, "+diagonal")
        self.assertIn("joined 2 shards", self.db("merge", *files).stderr)

    def test_the_joined_rules_leave_none_missing(self):
        self.db("merge", *self.run_shards(range(4), 4))
        self.write("joined.rare", self.db("export", "--state", "new").stdout)
        self.assertEqual(self.run_one("--rules", "joined.rare").stdout, "")

    def test_conditional_rules_are_shared_out_and_joined(self):
        def conditional(*words):
            output = self.run_one("--constants", "1", "--json", "-", *words).stdout
            return {rule["id"] for rule in parse("rewrite-enum", output)["rules"]
                    if "condition" in rule}
        whole = conditional()
        parts = [conditional("--shard", f"{i}/3", "--db", f"{i}.db") for i in range(3)]
        self.assertTrue(all(whole - part for part in parts))
        self.db("merge", "0.db", "1.db", "2.db")
        joined = set().union(*parts) & set(self.ids())
        self.assertLess(len(joined), len(set().union(*parts)))
        self.assertAlmostEqual(len(joined) / len(whole), 1, delta=0.2)
        self.assert_intact()

    def test_a_definition_is_not_unfolded_away(self):
        grammar = self.write("g.sy", """(define-fun twice ((v Int)) Int (+ v v))
          (synth-fun f ((x Int) (y Int)) Int ((S Int)) ((S Int (x y (+ S S) (twice S)))))""")
        self.db("merge", *self.run_shards(range(2), 2, grammar=grammar, size=1))
        self.assertIn("(twice x)", self.db("list").stdout)

    def test_a_missing_shard_is_named_and_can_come_later(self):
        self.run_one("--shard", "1/4", "--db", "stopped.db", "--time-limit", "1e-9", code=3)
        first = self.run_shards([0, 3], 4)
        self.assertIn("missing shards 1/4, 2/4",
                      self.db("merge", "stopped.db", *first, code=3).stderr)
        self.assertIn("joined 4 shards", self.db("merge", *self.run_shards([1, 2], 4)).stderr)
        joined = self.json("report")
        self.assertEqual(len(joined["runs"]), 1)
        self.assertIn("added 0 runs, 0 rules", self.db("merge", *first).stderr)
        self.assertEqual(self.json("report"), joined)
        self.db("--db", "0.db", "merge", "rules.db")
        self.assertCountEqual(self.ids("--db", "0.db"), self.ids())

    def test_shards_of_other_jobs_are_not_joined(self):
        files = self.run_shards([0], 2) + self.run_shards([1], 2, "--seed", "5")
        said = self.db("merge", *files, code=3).stderr
        self.assertIn("missing shard 0/2", said)
        self.assertIn("missing shard 1/2", said)

    def test_shards_in_one_file_keep_what_was_reviewed(self):
        for i in range(4):
            self.run_one("--shard", f"{i}/4", "--db", "rules.db")
        before = self.ids()
        shutil.copy(self.path, self.folder / "copy.db")
        self.db("--db", "copy.db", "merge")
        dropped = sorted(set(before) - set(self.ids("--db", "copy.db")))
        self.db("reject", dropped[0], "-m", "mine")
        self.db("merge")
        self.assertEqual(set(before) - set(self.ids()), set(dropped[1:]))
        self.assertEqual(self.rule(dropped[0])["note"], "mine")

    def test_rewrite_check_shares_out_rules_and_terms(self):
        def check(*words):
            done = subprocess.run([BIN / "rewrite-check", "--json", "-", *words], text=True,
                                  capture_output=True, check=False)
            return parse("rewrite-check", done.stdout)
        for words in [[ROOT / "tests/data/unsound.rare"],
                      [ROOT / "grammars/bvpred4.sy", "--max-size", "2"]]:
            whole = check(*words)
            parts = [check(*words, "--shard", f"{i}/3") for i in range(3)]
            self.assertTrue(all(part["checked"] for part in parts))
            self.assertEqual(sum(part["checked"] for part in parts), whole["checked"])
            self.assertCountEqual(sum((part["results"] for part in parts), []), whole["results"])

    def test_a_bad_shard_is_refused(self):
        for text in ["4/4", "1", "-1/2", "1/0", "a/b", "0/100001"]:
            self.assertIn("is not I/N", self.run_one(f"--shard={text}", code=2).stderr)
        self.assertIn("--max-size",
                      self.run_command("rewrite-enum", BVTERM4, "--shard", "0/2", code=2).stderr)
