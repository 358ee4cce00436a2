"""What a rewriter under test is sent, and what happens when it refuses a term."""

import sys

from command_case import CommandCase

BITS = """(synth-fun f ((s (_ BitVec 4)) (t (_ BitVec 4))) Bool ((B Bool) (V (_ BitVec 4)))
  ((B Bool ((bvule V V) {})) (V (_ BitVec 4) (s t (bvnot V) (bvadd V V)))))"""
CVC5 = "cmd:cvc5 --lang smt2 -i --strings-exp"
REWRITER = """import os, sys
for line in sys.stdin:
    term = line[len("(simplify "):-2] if line.startswith("(simplify") else None
    {}
    if term:
        print(term, flush=True)
"""


class Refusals(CommandCase):
    def rewriter(self, statement):
        """One that leaves each term alone, but for a statement."""
        self.write("rewriter.py", REWRITER.format(statement))
        return f"cmd:{sys.executable} -S rewriter.py"

    def words(self, productions, rewriter, size):
        return [self.write("g.sy", BITS.format(productions)), "--max-size", size,
                "--rewriter", rewriter]

    def test_a_fault_in_a_derived_operator_is_found(self):
        for name in ["uaddo", "saddo", "usubo", "ssubo", "umulo", "smulo", "sdivo"]:
            rewriter = self.rewriter(f"if term and 'bv{name}' in term: term = 'false'")
            outcome, report = self.report("rewrite-check",
                                          *self.words(f"(bv{name} V V)", rewriter, 1))
            self.assertEqual(outcome.returncode, 1, name)
            self.assertIn(f"  term   (bv{name} s ", outcome.stdout)
            self.assertIn(name, report["results"][0]["term"])
            self.assertNotIn(name, report["results"][0]["lhs"])

    def test_a_refused_term_is_counted_and_the_others_are_checked(self):
        for refusal in ["term = 'unsupported'", "term = '(error \"no )\\n\")'",
                        "print('(error \"no\")'); sys.exit(1)",
                        "print('(error \"at \"...\")'); sys.exit(0)"]:
            rewriter = self.rewriter(f"if term and 'bvnego' in term: {refusal}\n"
                                     "    if term == '(bvule t s)': term = 'true'")
            outcome, report = self.report("rewrite-check", *self.words("(bvnego V)", rewriter, 2))
            self.assertEqual([fault["lhs"] for fault in report["results"]], ["(bvule t s)"])
            self.assertEqual((report["unchecked"], report["grammars"][0]["refused"]), (8, 8))
            self.assertIn("8 are unchecked, since the rewriter refused them: (bvnego s) gives ",
                          outcome.stderr)

    def test_real_solvers_refuse_only_what_they_lack(self):
        def count(production):
            words = self.words(production, "none", 4)
            return self.report("rewrite-check", *words)[1]["checked"]

        lacking = count("(bvnego V)") - count("")
        for solver in ["cmd:z3 -in", CVC5]:
            outcome, report = self.report("rewrite-check", *self.words("(bvnego V)", solver, 4))
            self.assertEqual(outcome.returncode, 0)
            self.assertIn(report["unchecked"], [lacking, 0])

    def test_cvc5_may_quote_any_string_in_its_error(self):
        grammar = self.write("g.sy", """(synth-fun f ((n Int)) String ((S String) (I Int))
            ((S String (")" "a""b(" ";" (str.at S I))) (I Int (n (str.len S) (div_total I I)))))""")
        outcome, report = self.report("rewrite-check", grammar, "--max-size=3", "--rewriter", CVC5)
        self.assertEqual((outcome.returncode, report["results"]), (0, []))

    def test_z3_lacks_divisible(self):
        grammar = self.write("g.sy", """(synth-fun f ((a Int)) Bool ((B Bool) (I Int))
            ((B Bool (((_ divisible 2) I) (<= I I))) (I Int (a 0))))""")
        words = [grammar, "--rewriter", "cmd:z3 -in"]
        outcome, report = self.report("rewrite-check", *words)
        self.assertEqual((outcome.returncode, report["unchecked"]), (0, 2))
        self.assertEqual(self.command("rewrite-check", *words, "--strict").returncode, 1)
        outcome, report = self.report("rewrite-enum", *words)
        self.assertEqual((outcome.returncode, report["unchecked"]), (0, 1))
        self.assertIn("1 term unchecked, since the rewriter refused", outcome.stderr)
        self.assertIn("((_ divisible 2) 0)", outcome.stdout)

    def test_an_operator_that_always_ends_the_rewriter_is_not_sent_for_ever(self):
        rewriter = self.rewriter("if term and 'bvuaddo' in term: "
                                 "open('exits', 'a').write('x'); print('(error)'); sys.exit(1)")
        _, report = self.report("rewrite-check", *self.words("(bvuaddo V V)", rewriter, 4), "-j1")
        self.assertEqual(2 * report["unchecked"], report["checked"])
        self.assertGreater(report["unchecked"], 1000)
        self.assertLess(len((self.folder / "exits").read_text()), 100)

    def test_refused_terms_are_not_taken_to_have_one_normal_form(self):
        refusing = self.rewriter("if term and 'bvuaddo' in term: term = 'unsupported'")
        _, report = self.report("rewrite-enum", *self.words("(bvuaddo V V)", refusing, 2),
                                "--measure")
        _, plain = self.report("rewrite-enum", *self.words("(bvuaddo V V)", self.rewriter(""), 2),
                               "--measure")
        self.assertEqual(report.pop("unchecked"), plain["sizes"][2]["terms"] // 2)
        self.assertEqual(report, plain)

    def test_a_broken_rewriter_does_not_pass(self):
        cases = {
            "if term: term = 'unsupported'": "with an operator",
            "if term and '(' in term: term = '(error \"no\")'": "with an operator",
            "print('(error \"no\")'); sys.exit(1)": "with an operator",
            "if 'set-logic' in line: print('unsupported')": "set-logic",
            "if 'declare-const t' in line: print('(error \"no\")')": "set-logic",
            "if term == '(bvule t t)': print('(error \"assert\")', flush=True); os.abort()":
                "after answering '(error \"assert\")' to (simplify (bvule t t))",
            "if term == '(bvule s t)': term = 'unsupported'\n"
            "    if term == '(bvule t t)': sys.exit(3)": "exited with code 3"}
        for statement, message in cases.items():
            for name, more in [("rewrite-check", []), ("rewrite-enum", ["--measure"])]:
                outcome = self.command(name, *self.words("", self.rewriter(statement), 1), *more)
                self.assertEqual(outcome.returncode, 2, statement)
                self.assertIn(message, outcome.stderr)
                self.assertNotIn("no fault", outcome.stderr)

    def test_the_private_overflow_tests_of_z3_are_read(self):
        rewriter = self.rewriter(
            "if term and 'bvumulo' in term: term = f'(not (bvumul_noovfl {term[9:]})'\n"
            "    if term and 'bvsmulo' in term: "
            "term = f'(not (and (bvsmul_noovfl {term[9:]} (bvsmul_noudfl {term[9:]}))'")
        for each in [rewriter, "cmd:z3 -in"]:
            outcome, report = self.report("rewrite-check",
                                          *self.words("(bvumulo V V) (bvsmulo V V)", each, 2))
            self.assertEqual(outcome.returncode, 0)
            self.assertEqual(report["unchecked"], report["grammars"][0].get("refused", 0))
