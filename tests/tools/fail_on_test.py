"""What makes rewrite-check fail, what it counts, and what JUnit says was skipped."""

import json
import sys
from xml.etree import ElementTree

from command_case import BIN, ROOT, CommandCase

RULES = {
    "proved": "(define-rule proved ((p Bool)) (not (not p)) p)\n",
    "unsound": "(define-rule unsound ((p Bool)) (not p) p)\n",
    "vacuous": "(define-cond-rule vacuous ((p Bool)) false p false)\n",
    "unsupported": "(define-rule unsupported ((x Real)) (no-such-operator x) x)\n",
    # No sum of two positive cubes is a cube, which is beyond any solver.
    "undecided": "(define-cond-rule undecided ((x Int) (y Int) (z Int)) (and (> x 0) (> y 0))"
                 " (= (+ (* x x x) (* y y y)) (* z z z)) false)\n",
}
WORDS = ["unsound", "vacuous", "unsupported", "undecided", "tested"]
# It answers the two trial queries as a solver would, and takes every query with a product as true.
PROVER = """import subprocess, sys
query = sys.stdin.read()
if "(* " in query:
    print("unsat")
else:
    subprocess.run([sys.argv[1], "-"], input=query, text=True)
"""
REFUSER = """import sys
for line in sys.stdin:
    if line.startswith("(simplify"):
        print("unsupported" if "bvnot" in line else line[len("(simplify "):-2], flush=True)
"""


class FailOn(CommandCase):
    def check(self, *words):
        return self.command("rewrite-check", "--steps=1000", *words)

    def all_rules(self):
        return self.write("all.rare", "".join(RULES.values()))

    def junit(self):
        """The tag and the message of each case."""
        cases = ElementTree.parse(self.folder / "junit.xml").findall("*/testcase")
        return {case.get("name"): (case[0].tag, case[0].get("message")) for case in cases}

    def test_each_word_fails_on_its_own_rules_and_prints_just_those(self):
        for word in WORDS:
            outcome = self.check(self.all_rules(), "-q", "--fail-on", word)
            printed = [line.split(": ")[2] for line in outcome.stdout.splitlines()
                       if line.startswith("all.rare")]
            self.assertEqual(printed, ["undecided" if word == "tested" else word])
            self.assertEqual(outcome.returncode, 1)
        proved = self.write("proved.rare", RULES["proved"])
        self.assertEqual(self.check(proved, "--fail-on", ",".join(WORDS)).returncode, 0)

    def test_a_proof_names_its_argument_and_a_test_what_is_open(self):
        rules = self.write("general.rare", """
            (define-rule twice ((x ?BitVec)) (bvnot (bvnot x)) x)
            (define-rule same ((s ?Seq)) (= s s) true)
            (define-rule turned ((x ?BitVec)) (bvpopcount (rotate_left 1 x)) (bvpopcount x))""")
        lines = self.check(rules).stdout.splitlines()
        self.assertRegex(lines[0], ": proved: twice: by the laws of a ring, for every width$")
        self.assertRegex(lines[1], ": proved: same: .* for strings only$")
        self.assertRegex(lines[2], ": tested: turned: .* left open: .*other widths$")
        twice, same, turned = json.loads(self.check(rules, "--json=-").stdout)["results"]
        self.assertEqual(twice["argument"], "by the laws of a ring, for every width")
        self.assertEqual([each.get("strings_only") for each in (twice, same)], [None, True])
        self.assertRegex(turned["open"], "other widths$")

    def test_the_list_replaces_the_default_and_strict_adds_all(self):
        wrong = self.write("wrong.rare", RULES["unsound"])
        self.assertEqual(self.check(wrong, "--fail-on=vacuous").returncode, 0)
        self.assertEqual(self.check(wrong, "--fail-on=vacuous", "--fail-on=unsound").returncode, 1)
        self.assertEqual(self.check(wrong, "--fail-on=vacuous", "--strict").returncode, 1)

    def test_an_unknown_word_is_an_error(self):
        for word in ["proved", "unsound,wrong", ""]:
            outcome = self.check(self.all_rules(), "--fail-on", word)
            self.assertEqual(outcome.returncode, 2, word)
            self.assertIn("is not one of unsound, vacuous,", outcome.stderr)

    def test_every_run_ends_with_the_counts(self):
        for more in [[], ["-q"], ["--json", "-"]]:
            self.assertEqual(self.check(self.all_rules(), *more).stderr,
                             "1 proved, 1 tested, 1 unsound, 1 vacuous, 1 unsupported\n")
        grammar = self.check(ROOT / "grammars/bvterm4.sy", "--max-size=1", "-q")
        self.assertEqual(grammar.stderr, "0 unsound\n")

    def test_junit_skips_what_was_not_really_checked(self):
        self.check(self.all_rules(), "--junit", "junit.xml", "--fail-on=unsound,vacuous")
        cases = self.junit()
        self.assertEqual({name: tag for name, (tag, _) in cases.items()},
                         {"proved": "system-out", "unsound": "failure", "vacuous": "failure",
                          "unsupported": "skipped", "undecided": "skipped"})
        self.assertRegex(cases["unsupported"][1], "^unsupported: .*no-such-operator")
        self.assertRegex(cases["undecided"][1], "^undecided: ")

    def test_a_baseline_excuses_an_undecided_rule_only_if_it_was_undecided(self):
        _, report = self.report("rewrite-check", self.all_rules(), "--steps=1000")
        words = [self.all_rules(), "--baseline", "old.json", "--fail-on"]
        self.write("old.json", json.dumps(report))
        self.assertEqual(self.check(*words, ",".join(WORDS)).returncode, 0)

        self.assertTrue(report["results"][-1].pop("undecided"))
        report["results"][-1].pop("tested_on", None)
        report["results"][-1]["proved_on"] = ["x: Int"]
        self.write("old.json", json.dumps(report))
        self.assertEqual(self.check(*words, "undecided").returncode, 1)
        self.assertEqual(self.check(*words, "tested").returncode, 0)

    def test_each_shard_fails_on_its_own_rules(self):
        rules = self.write("two.rare", RULES["proved"] + RULES["vacuous"])
        self.assertEqual([self.check(rules, "--fail-on=vacuous", "--shard", shard).returncode
                          for shard in ["0/2", "1/2"]], [0, 1])

    def test_a_grammar_fails_on_unchecked_terms_and_on_sampling(self):
        self.write("rewriter.py", REFUSER)
        refused = [ROOT / "grammars/bvterm4.sy", "--max-size=1", "--junit", "junit.xml", "-q",
                   "--rewriter", f"cmd:{sys.executable} -S rewriter.py"]
        sampled = [ROOT / "grammars/bvterm32.sy", "--max-size=1"]
        for words, failing in [(refused, "unsupported"), (sampled, "tested")]:
            codes = {word: self.check(*words, "--fail-on", word).returncode for word in WORDS}
            self.assertEqual(codes, {word: int(word == failing) for word in WORDS})

        self.assertTrue(self.check(*refused).stderr.endswith("0 unsound; 3 terms unchecked\n"))
        self.assertEqual(list(self.junit().values()), [
            ("skipped", "unchecked: 3 terms were refused, and 0 answers could not be read")])

    def test_another_prover_is_asked_about_what_stays_undecided(self):
        self.write("prover.py", PROVER)
        rule = self.write("hard.rare", RULES["undecided"])
        prover = f"cmd:{sys.executable} -S prover.py {BIN / 'rewrite-solve'}"
        self.assertIn(": tested: ", self.check(rule).stdout)
        self.assertIn(": proved: ", self.check(rule, "--prover", prover).stdout)

    def test_a_prover_that_is_of_no_use_is_an_error(self):
        for words, message in [([self.all_rules(), "--prover", "z3"], "expected cmd:COMMAND"),
                               ([self.all_rules(), "--prover", "cmd:echo sat"], "echo sat"),
                               ([ROOT / "grammars/bvterm4.sy", "--prover", "cmd:z3 -in"],
                                "no rules are given")]:
            outcome = self.check(*words)
            self.assertEqual(outcome.returncode, 2)
            self.assertIn(message, outcome.stderr)
