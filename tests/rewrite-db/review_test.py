"""Browsing, deciding and merging from the command line."""

import shutil

from support import BVTERM4, HOSTILE, ROOT, SHIFT, SHIFT_ID, Case, parse


class Review(Case):
    def setUp(self):
        super().setUp()
        self.store()

    def test_history_says_who_changed_what(self):
        self.db("--author", "first", "accept", SHIFT_ID[:6].upper(), "-m", "wanted")
        self.db("reject", SHIFT_ID, "--author", "second")
        self.db("reject", SHIFT_ID, "--author", "idle")
        rule = self.rule(SHIFT_ID)
        self.assertEqual((rule["state"], rule["note"]), ("rejected", "wanted"))
        self.assertEqual([(event["author"], event["action"]) for event in rule["history"]],
                         [("first", "accepted"), ("second", "rejected")])
        self.assertIn("first  accepted: wanted", self.db("show", SHIFT_ID).stdout)

    def test_one_bad_id_changes_nothing(self):
        for bad, cause in [("6", "ambiguous"), ("zz", "no rule"), ("", "no rule"),
                           ("%", "no rule"), ("' OR 1 --", "no rule")]:
            self.assertIn(cause, self.db("accept", SHIFT_ID, bad, code=2).stderr)
        self.assertEqual(self.ids("--state", "accepted"), [])

    def test_refuses_a_variable_from_nowhere(self):
        refusal = self.db("accept", self.id_of("(bvadd t s)"), SHIFT_ID, "--flip", code=2).stderr
        self.assertIn("has the variable s, which the left lacks", refusal)
        self.assertEqual(self.ids("--state", "accepted"), [])

    def test_a_flip_is_exported(self):
        rule = self.id_of("(bvmul (bvneg s) t)")
        for _ in range(2):
            self.db("accept", rule, "--flip")
        self.assertEqual(self.db("export", "--format", "egg").stdout,
                         "(- (* ?s ?t)) ==> (* (- ?s) ?t)\n")
        [exported] = parse("rewrite-db", self.db("export", "--format", "json").stdout)["rules"]
        self.assertEqual(exported["lhs"], "(bvneg (bvmul s t))")
        self.db("accept", rule)
        self.assertEqual(self.rule(rule)["lhs"], "(bvmul (bvneg s) t)")

    def test_warns_of_loops(self):
        for lhs in ["(bvneg #x0)", "(bvand s s)"]:
            self.assertIn("loop", self.db("accept", self.id_of(lhs), "--flip").stderr)
        self.assertEqual(self.db("accept", SHIFT_ID).stderr, "")

    def test_warns_of_a_loop_that_takes_two_rules(self):
        self.store(grammar=ROOT / "grammars/crci.sy", size=4)
        first, second = self.id_of("(and (xor w w) x)"), self.id_of("(xor (xor w w) x)")
        self.assertEqual(self.db("accept", first).stderr, "")
        warning = self.db("accept", second).stderr
        self.assertRegex(warning, f"loop.*({first} and {second}|{second} and {first})")

    def test_filters(self):
        self.db("accept", SHIFT_ID, "-m", "100% sure")
        self.assertEqual(self.ids("--state", "accepted"), [SHIFT_ID])
        self.assertEqual(self.ids("--search", "%"), [SHIFT_ID])
        self.assertEqual(self.ids("--search", SHIFT), [SHIFT_ID])
        self.assertEqual(len(self.ids("--size", 1)), 16)
        self.assertEqual(self.ids("--status", "tested"), [])
        self.assertEqual(self.ids("--limit", 3), self.ids()[:3])
        self.assertIn("no run 7", self.db("list", "--run", 7, code=2).stderr)

    def test_diff(self):
        first = set(self.ids())
        self.store(size=3, rewriter="std")
        second = set(self.ids("--run", 2))
        diff = self.json("diff", 1, 2)
        self.assertEqual({rule["id"] for rule in diff["removed"]}, first - second)
        self.assertEqual({rule["id"] for rule in diff["added"]}, second - first)
        self.assertTrue(first - second and second - first and first & second)

    def test_a_note_stays_text(self):
        note = HOSTILE + "\n(define-rule evil ((b Bool)) b true)\x1b[2J\r'); DROP TABLE rules; --"
        self.db("accept", SHIFT_ID, "-m", note)
        self.assertEqual(self.rule(SHIFT_ID)["note"], note)
        for words in [["list"], ["show", SHIFT_ID]]:
            self.assertNotIn("\x1b", self.db(*words).stdout)
        self.write("one.rare", self.db("export", "--format", "rare").stdout)
        self.assertEqual(self.run_command("rewrite-check", "one.rare").stderr, "1 proved\n")

    def test_a_note_keeps_its_lines(self):
        for end in ["\n", "\r\n", "\r"]:
            self.db("accept", SHIFT_ID, "-m", f"one{end}two")
            self.assertTrue(self.db("list", "--state", "accepted").stdout.endswith("; one / two\n"))
            shown = self.db("show", SHIFT_ID).stdout
            self.assertIn("note         one\n             two\n", shown)
            self.assertTrue(shown.endswith(": one\n             two\n"))
            for form in ["rare", "smt2"]:
                self.assertIn("; one\n; two\n", self.db("export", "--format", form).stdout)

    def test_an_egg_file_has_one_sort(self):
        self.store(grammar=ROOT / "grammars/bvterm32.sy", size=1)
        for flags, width in [([], 4), (["--sort", "(_ BitVec 32)"], 32)]:
            exported = self.db("export", "--format", "egg", "--state", "new", *flags)
            self.assertEqual(exported.stdout.count("(& ?s ?s) ==> ?s"), 1)
            self.assertEqual(exported.stdout.count("\n") + exported.stderr.count("is left out"),
                             len(self.ids()))
            self.assertIn(f"--sort '(_ BitVec {width})'", exported.stderr)

    def test_no_output_overwrites_the_database(self):
        before = self.path.read_bytes()
        for words in [["list", "--json"], ["report", "--html"], ["rank", "--json"]]:
            self.assertIn("overwrite", self.db(*words, "./rules.db", code=2).stderr)
        self.store("--json", "rules.db", code=2)
        self.assertEqual(self.path.read_bytes(), before)
        self.store("--json", "new.db", db="new.db", code=2)

    def test_bad_usage(self):
        for words, cause in [([], "a command is required"), (["lst"], "did you mean 'list'"),
                             (["list", "--state", "old"], "new|accepted"), (["report"], "--html"),
                             (["list", "extra"], "extra"), (["diff", 1], "SECOND")]:
            self.assertIn(cause, self.db(*words, code=2).stderr)


class Merge(Case):
    def review(self, db):
        return {rule["id"]: (rule["state"], rule.get("note"), rule["status"])
                for rule in self.rules("--db", db)}

    def test_joins_the_work_of_two_in_either_order(self):
        self.store(db="a.db")
        shutil.copy(self.folder / "a.db", self.folder / "b.db")
        self.store(db="b.db", size=3)
        one, two, both = self.ids("--db", "a.db")[:3]
        self.db("--db", "a.db", "accept", one, both, "-m", "from a")
        self.db("--db", "b.db", "reject", two, both)
        untouched = (self.folder / "b.db").read_bytes()
        warnings = self.db("merge", "a.db", "b.db").stderr
        self.assertEqual(warnings.count("differently"), 1)
        self.assertIn(both, warnings)
        self.db("--db", "other.db", "merge", "b.db", "a.db")
        merged = self.review("rules.db")
        self.assertEqual(merged, self.review("other.db"))
        self.assertEqual([merged[each][:2] for each in (one, two, both)],
                         [("accepted", "from a"), ("rejected", None), ("rejected", "from a")])
        self.assertEqual([run["rules"] for run in self.json("runs")["runs"]],
                         [57, len(self.ids("--db", "b.db"))])
        before = self.json("report")
        self.db("merge", "b.db", "a.db", "rules.db")
        self.assertEqual(self.json("report"), before)
        self.assertEqual((self.folder / "b.db").read_bytes(), untouched)
        self.assert_intact()

    def test_keeps_a_direction_when_the_sides_were_found_swapped(self):
        def grammar(operators):
            return self.write("g.sy", f"""(synth-fun f ((s (_ BitVec 4))) (_ BitVec 4)
                ((S (_ BitVec 4))) ((S (_ BitVec 4) (s #x1 {operators}))))""")
        self.store(grammar=grammar("(bvadd S S) (bvshl S S)"), size=1)
        self.store(grammar=grammar("(bvshl S S) (bvadd S S)"), size=1, db="b.db")
        rule = self.id_of("(bvshl s #x1)")
        accepted = self.db("--db", "b.db", "accept", rule).stdout
        self.assertIn("(bvadd s s) -> (bvshl s #x1)", accepted)
        self.db("merge", "b.db")
        self.assertEqual(self.rule(rule)["lhs"], "(bvadd s s)")

    def test_a_refutation_wins(self):
        weak = dict(grammar=ROOT / "grammars/bvterm32.sy", size=1, rewriter="std")
        for db in ["rules.db", "b.db"]:
            self.store("--sampler", "random", "--samples", 20, "--no-prove", db=db, **weak)
        self.db("--db", "b.db", "prove", code=1)
        self.db("merge", "b.db")
        self.assertEqual(self.review("rules.db"), self.review("b.db"))
        self.assertIn("counterexample", self.rule(self.id_of("(bvshl s t)")))

    def test_a_bad_file_leaves_everything_as_it_was(self):
        self.store(db="a.db")
        self.db("merge", "a.db", BVTERM4, code=2)
        self.assertFalse(self.path.exists())
