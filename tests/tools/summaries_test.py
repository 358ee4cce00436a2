"""JUnit names, and what the summaries say of a run that was stopped."""

import re
import sys
from xml.etree import ElementTree

from command_case import ROOT, CommandCase

BVTERM4 = ROOT / "grammars/bvterm4.sy"
# It stops its parent at a certain point of the run, which no time limit could.
INTERRUPTER = """import os, signal, sys, time
for count, line in enumerate(line for line in sys.stdin if line.startswith("(simplify")):
    if {}:
        os.kill(os.getppid(), signal.SIGINT)
        time.sleep(60)
    print(line[len("(simplify "):-2], flush=True)
"""


class Summaries(CommandCase):
    def interrupter(self, condition):
        self.write("rewriter.py", INTERRUPTER.format(condition))
        return ["-j1", "--rewriter", f"cmd:exec {sys.executable} -S rewriter.py"]

    def cases(self):
        return ElementTree.parse(self.folder / "junit.xml").findall("*/testcase")

    def test_junit_cases_have_distinct_names(self):
        names = ["same", "same", "|same (2)|", "same", "|a\x01|", "|a\x02|"]
        rules = self.write("a.rare", "".join(f"(define-rule {name} ((p Bool)) (not p) p)"
                                             for name in names))
        self.command("rewrite-check", rules, rules, BVTERM4, BVTERM4, "--max-size=0",
                     "--junit", "junit.xml")
        keys = [(case.get("classname"), case.get("name")) for case in self.cases()]
        self.assertEqual(len(set(keys)), 2 * len(names) + 2)
        self.assertEqual(keys[:2], [("a.rare", "same"), ("a.rare", "same (2)")])

    def test_a_stopped_grammar_counts_its_finished_sizes(self):
        other = ROOT / "grammars/bvpred4.sy"
        outcome, report = self.report("rewrite-check", BVTERM4, other, "--max-size=3",
                                      "--junit", "junit.xml", *self.interrupter("count == 1500"))
        _, whole = self.report("rewrite-check", BVTERM4, "--max-size=1")
        self.assertEqual((report["checked"], report["grammars"]), (63, whole["grammars"]))
        first, second = report["unfinished"]["grammars"]
        self.assertEqual(first["size"], 2)
        self.assertIn(first["terms"], range(1, 1500 - 63))
        self.assertEqual(second, {"file": str(other), "size": 0, "terms": 0})
        for text in ["63 terms up to size 1", f"size 2 was not finished: {first['terms']} of",
                     "bvpred4.sy: no size was finished"]:
            self.assertIn(text, outcome.stderr)
        self.assertEqual([case[0].tag for case in self.cases()], ["skipped", "skipped", "failure"])

    def test_a_grammar_stopped_at_once_has_no_size(self):
        outcome, report = self.report("rewrite-check", BVTERM4, *self.interrupter("True"))
        self.assertEqual((report["checked"], report["grammars"]), (0, []))
        self.assertNotIn("no fault", outcome.stderr)

    def test_stopped_rules_are_counted(self):
        hard = ("(define-rule hard ((x (_ BitVec 64)) (y (_ BitVec 64))) "
                "(bvadd (bvmul (bvudiv x y) y) (bvurem x y)) x)\n")
        rules = self.write("a.rare", "(define-rule easy ((p Bool)) (not (not p)) p)\n" + hard * 300)
        outcome, report = self.report("rewrite-check", rules, "--time-limit=0.3", "-j1",
                                      "--junit", "junit.xml")
        self.assertEqual(outcome.returncode, 3)
        self.assertEqual(report["checked"], len(report["results"]))
        self.assertEqual(report["checked"] + report["unfinished"]["rules"], 301)
        sentence = f"{report['checked']} of 301 rules were checked"
        self.assertIn(sentence, outcome.stderr)
        self.assertIn(sentence, self.cases()[-1][0].text)

    def test_an_enumeration_tells_finished_rules_from_the_others(self):
        words = [ROOT / "grammars/bvpred4.sy", "--max-size=3", "--filter=order,congruence,match"]
        outcome, report = self.report("rewrite-enum", *words,
                                      *self.interrupter("line.count('(bv') == 3"))
        self.assertEqual(report["sizes"][-1]["size"], 2)
        self.assertIn("Interrupted at size 3", outcome.stderr)
        in_table = int(re.findall(r"^ +2 .* (\d+) +[\d.]+$", outcome.stderr, re.MULTILINE)[0])
        beyond = len(report["rules"]) - in_table
        self.assertEqual(re.findall(r"\((\d+) beyond", outcome.stderr),
                         [str(beyond)] if beyond else [])

    def test_an_enumeration_is_never_stopped_at_a_size_that_it_does_not_have(self):
        grammar = self.write("g.sy", """(synth-fun f ((x (_ BitVec 4)) (y (_ BitVec 4)))
            (_ BitVec 4) ((V (_ BitVec 4))) ((V (_ BitVec 4) (x
            (bvadd (bvmul (bvsdiv x y) y) (bvsrem x y))))))""")
        outcome, report = self.report("rewrite-enum", grammar, "--rewriter=none", "--max-size=4",
                                      "--steps=1000000000000", "--time-limit=2")
        self.assertEqual(report["sizes"][-1]["size"], 4)
        self.assertIn("after size 4, while its rules were tried at other widths", outcome.stderr)
