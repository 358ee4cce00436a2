"""Enumerate, decide, extend the rewriter, and enumerate again."""

import subprocess
import sys

from support import BVTERM4, ROOT, SHIFT, SHIFT_ID, Case, parse

BVTERM32 = ROOT / "grammars/bvterm32.sy"
STRTERM = ROOT / "grammars/strterm.sy"


class Loop(Case):
    def test_accepting_everything_leaves_no_rules(self):
        for filters in ["order,congruence,match", "order,congruence,match,derive"]:
            self.path.unlink(missing_ok=True)
            self.run_the_loop("--filter", filters)

    def run_the_loop(self, *flags):
        first = self.store(*flags).stdout.splitlines()
        self.assertGreater(len(first), 40)
        self.assertEqual(self.db("accept", *self.ids()).stderr, "")
        self.assertEqual(self.store(*flags).stdout, "")
        for form, name in [("rare", "all.rare"), ("egg", "all.rules")]:
            self.write(name, self.db("export", "--format", form).stdout)
            check = self.run_command("rewrite-check", name, "--sort", "(_ BitVec 4)", "--json", "-")
            verdicts = [each["verdict"] for each in parse("rewrite-check", check.stdout)["results"]]
            self.assertEqual(verdicts, ["proved"] * len(first))
            self.assertEqual(self.enumerate(*flags, "--rules", name).stdout, "")
        self.store(*flags, "--rules", "all.rare")
        self.assertEqual(len(self.ids("--state", "implemented")), len(first))

    def test_each_round_exports_the_rules_of_the_rounds_before(self):
        self.store()
        self.db("reject", self.id_of("(bvand s (bvand s t))"))
        wanted = []
        for lhs in [SHIFT, "(bvand s (bvor s t))", "(bvor s s)"]:
            wanted.append(self.id_of(lhs))
            self.db("accept", wanted[-1])
            exports = {form: self.db("export", "--format", form).stdout
                       for form in ["rare", "egg", "smt2"]}
            self.write("accepted.rare", exports["rare"])
            self.store("--rules", "accepted.rare", "--fail-on-regression")
            self.assertEqual(self.ids("--state", "accepted"), [])
            self.assertEqual({form: self.db("export", "--format", form).stdout for form in exports},
                             exports)
        # Now it has rules that were rejected, or never decided, as well.
        self.store("--rules", "accepted.rare", rewriter="std")
        for flags, expected in [([], wanted), (["--state", "accepted"], wanted),
                                (["--state", "implemented"], self.ids("--state", "implemented"))]:
            exported = parse("rewrite-db", self.db("export", "--format", "json", *flags).stdout)
            self.assertCountEqual([rule["id"] for rule in exported["rules"]], expected)

    def test_only_a_rule_for_all_widths_is_exported_for_all(self):
        self.store("--filter", "order,congruence,match,derive")
        # No argument for every width counts bits.
        counting = self.write("counting.sy", """(synth-fun f ((s (BitVec 4))) (BitVec 4)
            ((V (BitVec 4) ((bvpopcount s) (bvpopcount ((_ rotate_left 1) s))))))""")
        self.store(grammar=counting)
        found = set()
        for rule in self.rules():
            export = self.db("export", "--state", "new", "--search", rule["id"]).stdout
            found.add((rule["widths"]["verdict"], "?BitVec" in export or "(w Int)" in export))
        self.assertEqual(found, {("all", True), ("checked", False), ("specific", False)})
        [checked] = [rule for rule in self.rules() if rule["widths"]["verdict"] == "checked"]
        self.assertIn("checked at 1, 2, 3", self.db("show", checked["id"]).stdout)

    def test_stores_what_the_report_has(self):
        report = parse("rewrite-enum", self.store("--json", "-", "--measure").stdout)
        stored = [{key: rule[key] for key in report["rules"][0]} for rule in self.rules()]
        self.assertEqual(stored, report["rules"])
        [run] = self.json("report")["runs"]
        self.assertEqual(run["sizes"], [{**row, "rules": rules}
                                        for row, rules in zip(report["sizes"], [0, 16, 57])])
        self.assertEqual(run["options"], {"rewriter": "none", "max_size": "2", "measure": True,
                                          "filter": ["order", "congruence", "match"]})
        self.assertEqual(run["grammar_text"], BVTERM4.read_text())

    def test_a_second_run_adds_nothing_and_keeps_decisions(self):
        self.store()
        ids = self.ids()
        self.db("reject", SHIFT_ID, "-m", "rare")
        self.db("accept", ids[0], "--flip")
        renamed = BVTERM4.read_text().replace("(s ", "(u ")
        again = self.store(grammar=self.write("renamed.sy", renamed))
        self.assertNotIn("(bvlshr u u)", again.stdout)
        self.assertIn("(bvand u u)", again.stdout)
        self.assertEqual(self.ids(), ids)
        self.assertEqual((self.rule(SHIFT_ID)["state"], self.rule(SHIFT_ID)["note"]),
                         ("rejected", "rare"))
        self.assertTrue(self.rule(ids[0])["flipped"])
        self.db("reopen", SHIFT_ID)
        self.assertIn(SHIFT, self.store().stdout)

    def test_consequences_go_with_an_accepted_rule_and_not_with_a_rejected_one(self):
        self.store("--filter", "congruence", size=1)
        self.db("reject", SHIFT_ID)
        consequence = "(bvlshr (bvneg s) (bvneg s))"
        before = self.store("--filter", "congruence", "--no-prove", size=3).stdout
        self.assertIn(consequence, before)
        self.db("accept", SHIFT_ID)
        after = self.store("--filter", "congruence", "--no-prove", size=3).stdout
        self.assertNotIn(consequence, after)
        self.assertIn("(bvand s s)", after)

    def test_implemented_and_regressed(self):
        self.store(size=1)
        idempotence = self.id_of("(bvand s s)")
        self.db("accept", idempotence)
        self.assertIn("15 now implemented", self.store(size=1, rewriter="std").stderr)
        self.assertEqual(self.ids("--state", "new"), [SHIFT_ID])
        self.assertNotIn("regress", self.store(grammar=STRTERM, size=1).stderr)
        self.assertIn(f"regression: {idempotence}", self.store("-q", size=1).stderr)
        self.assertEqual([event["action"] for event in self.rule(idempotence)["history"]],
                         ["accepted", "implemented", "regressed"])
        self.assertEqual(self.ids("--state", "accepted"), [idempotence])
        self.assertEqual([run["regressed"] for run in self.json("runs")["runs"]], [0, 0, 0, 15])
        self.store("--fail-on-regression", size=1, rewriter="std")
        self.store("--fail-on-regression", size=1, code=1)

    def test_another_program_can_implement_a_rule(self):
        self.store(size=1)
        self.store(size=0, rewriter="cmd:z3 -in")
        self.assertEqual(self.rule(self.id_of("(bvand s s)"))["state"], "implemented")

    def test_an_unchanged_z3_has_no_regressions(self):
        """Z3 orders operands by age, so what it merges depends on what it was asked before."""
        for runs in [[("crci", 4), ("bool-3vars", 2)], [("bool-3vars", 3), ("crci", 3)]]:
            self.path.unlink(missing_ok=True)
            for name, size in runs * 2:
                self.store("--fail-on-regression", "--no-prove", size=size, rewriter="cmd:z3 -in",
                           grammar=ROOT / f"grammars/{name}.sy")

    def test_a_rewriter_that_remembers_its_questions_has_no_regressions(self):
        def rewriter(merges):
            self.write("moody.py", f"""import sys
for number, line in enumerate(sys.stdin):
    if line.startswith("(simplify"):
        term = line[10:-2]
        print("s" if term == "(bvand s s)" and {merges} else term, flush=True)""")
            return f"cmd:{sys.executable} moody.py"
        self.store(size=1)
        rule = self.id_of("(bvand s s)")
        # A rule that is asked alone is on the third line, after the logic and its variable.
        for merges, state, code in [("number > 2", "new", 0), ("True", "implemented", 0),
                                    ("number == 2", "implemented", 0), ("False", "new", 1)]:
            with self.subTest(merges):
                self.store("--fail-on-regression", size=1, rewriter=rewriter(merges), code=code)
                self.assertEqual(self.rule(rule)["state"], state)

    def test_what_z3_really_loses_is_a_regression(self):
        self.store()
        self.store(rewriter="cmd:z3 -in")
        weaker = "cmd:sed -u '/simplify/s/)$/ :flat false)/' | z3 -in"
        lost = self.id_of("(bvadd s (bvadd s t))")
        self.assertEqual(self.rule(lost)["state"], "implemented")
        report = self.store("--fail-on-regression", rewriter=weaker, code=1).stderr
        self.assertIn(f"regression: {lost}", report)
        self.assertEqual(self.rule(self.id_of("(bvand s s)"))["state"], "implemented")

    def test_a_refuted_rule_has_its_counterexample_and_is_never_exported(self):
        weak = ["--sampler", "random", "--samples", 20, "--no-prove"]
        self.store(*weak, grammar=BVTERM32, size=1, rewriter="std")
        false = self.id_of("(bvshl s t)")
        self.db("accept", false)
        later = self.store("--no-prove", grammar=BVTERM32, size=1, rewriter="std")
        self.assertIn(f"refuted: {false}", later.stderr)
        rule = self.rule(false)
        s, t = (int(rule["counterexample"][name][2:], 16) for name in "st")
        self.assertEqual(rule["lhs_value"], f"#x{(s << t) % 2**32:08x}")
        self.assertNotEqual(rule["lhs_value"], rule["rhs_value"])
        for form in ["rare", "egg", "smt2", "json"]:
            exported = self.db("export", "--format", form)
            self.assertNotRegex(exported.stdout, "bvshl|<<")
            self.assertIn(f"{false} is left out, since it is refuted", exported.stderr)
        self.assertIn("refuted", self.db("accept", false, code=2).stderr)
        self.store(*weak, grammar=BVTERM32, size=1, rewriter="std")
        self.assertEqual(self.rule(false)["status"], "refuted")

    def test_prove_settles_tested_rules(self):
        self.store("--sampler", "random", "--samples", 20, "--no-prove", grammar=BVTERM32, size=1)
        self.db("prove", code=1)
        status = {rule["lhs"]: rule["status"] for rule in self.rules()}
        self.assertEqual((status["(bvand s s)"], status["(bvshl s t)"]), ("proved", "refuted"))

    def test_definitions_are_kept_and_exported_unfolded(self):
        grammar = self.write("half.sy", """
            (define-fun half ((v (_ BitVec 4))) (_ BitVec 4) (bvlshr v #x1))
            (define-fun quarter ((v (_ BitVec 4))) (_ BitVec 4) (half (half v)))
            (synth-fun f ((|a b| (_ BitVec 4))) (_ BitVec 4) ((S (_ BitVec 4)))
              ((S (_ BitVec 4) (|a b| #x0 (quarter S)))))""")
        parse("rewrite-enum", self.store("--json", "-", grammar=grammar).stdout)
        self.assertEqual(len(self.rule(self.id_of("(quarter (quarter |a b|))"))["definitions"]), 2)
        self.db("accept", *self.ids())
        for form, name in [("rare", "all.rare"), ("egg", "all.rules")]:
            self.write(name, self.db("export", "--format", form).stdout)
            self.assertEqual(self.enumerate("--rules", name, grammar=grammar).stdout, "")

    def test_other_solvers_confirm_the_smt2_export(self):
        self.store(size=1)
        self.store(grammar=ROOT / "grammars/regex.sy", size=1)
        script = self.db("export", "--format", "smt2", "--state", "new").stdout
        self.assertIn("str.in_re", script)
        answers = subprocess.run(["z3", "-in"], input=script, text=True, capture_output=True,
                                 timeout=120).stdout.split()
        self.assertEqual(answers, ["unsat"] * len(self.ids()))

    def test_a_stopped_run_is_stored_as_such(self):
        found = self.store("--memory-limit", 100, "--no-prove", size=9, rewriter="std",
                           code=3).stdout
        [run] = self.json("runs")["runs"]
        self.assertEqual((run["complete"], run["rules"]), (False, len(found.splitlines())))

    def test_a_run_is_stored_even_if_its_rewriter_breaks_on_an_older_rule(self):
        self.store()
        broken = self.store(size=0, rewriter="cmd:false", code=2).stderr
        self.assertRegex(broken, "(?s)Stored as run 2.*the rewriter 'false'")

    def test_reports_of_faults_fit_their_schema(self):
        rules = self.write("bad.rare", "(define-rule self ((n Int)) (div n n) 1)")
        check = self.run_command("rewrite-check", rules, BVTERM4, "--max-size", 1, "--json", "-",
                                 code=1)
        self.assertIn("counterexample", parse("rewrite-check", check.stdout)["results"][0])
