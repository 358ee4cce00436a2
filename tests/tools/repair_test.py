"""rewrite-check --repair as a command: its reports, and that what it prints can be pasted."""

import re

from command_case import CommandCase, z3

BYTE = "(_ BitVec 8)"
RULES = f"""\
(define-rule masks ((x {BYTE}) (a {BYTE} :const) (b {BYTE} :const))
  (bvand (bvor x a) b) (bvand x b))
(define-cond-rule strong ((x Int) (c Int :const)) (> c 5) (< x (+ x c)) true)
(define-rule hopeless ((x Int)) (+ x 1) x)
(define-rule any-width ((x ?BitVec) (c ?BitVec :const)) (bvlshr x c) (@bv 0 (@bvsize x)))
(define-rule right ((x Int)) (+ x 0) x)
"""


class Repairs(CommandCase):
    def check(self, *words):
        return self.command("rewrite-check", *words)

    def test_the_report_has_repairs_only_when_asked(self):
        file = self.write("a.rare", RULES)
        outcome, report = self.report("rewrite-check", file, "--repair")
        self.assertEqual(outcome.returncode, 1)
        masks, strong, hopeless, _, right = report["results"]
        self.assertEqual(masks["repair"]["condition"], "(= (bvand a b) #x00)")
        self.assertEqual(strong["weaker"], {
            "condition": "(> c 0)", "status": "proved", "weakest": True,
            "rule": "(define-cond-rule strong ((x Int) (c Int :const)) (> c 0) "
                    "(< x (+ x c)) true)"})
        self.assertFalse({"repair", "weaker"} & {*hopeless, *right})
        self.assertEqual(outcome.stdout.count("no repair was found"), 1)

        plain, plain_report = self.report("rewrite-check", file)
        self.assertNotRegex(plain.stdout, "repair|weaker")
        for result in report["results"]:
            result.pop("repair", None)
            result.pop("weaker", None)
        self.assertEqual(report, plain_report)

    def test_the_printed_rules_pass_and_do_not_depend_on_threads(self):
        file = self.write("a.rare", RULES)
        printed = self.check(file, "--repair", "-j", 1).stdout
        self.assertEqual(self.check(file, "--repair", "-j", 3).stdout, printed)
        pasted = self.write("b.rare", "\n".join(re.findall(r"^    (.*)", printed, re.M)))
        outcome = self.check(pasted, "--repair")
        self.assertEqual((outcome.returncode, outcome.stderr), (0, "3 proved\n"))
        self.assertNotIn("weaker", outcome.stdout)

    def test_an_egg_rule_stays_one(self):
        file = self.write("a.rules", "(/ ?a ?a) ==> 1\n(abs ?a) <=> ?a if (> ?a 3)\n")
        printed = re.findall(r"^    (.*)", self.check(file, "--sort", "Int", "--repair").stdout,
                             re.M)
        self.assertEqual(printed, ["(/ ?a ?a) ==> 1 if (!= ?a 0)",
                                   "(abs ?a) <=> ?a if (>= ?a 0)"])
        pasted = self.write("b.rules", "\n".join(printed))
        self.assertEqual(self.check(pasted, "--sort", "Int", "--strict").returncode, 0)

    def test_z3_reads_a_condition_whose_rule_has_the_spelling_of_rare(self):
        file = self.write("a.rare", f"(define-cond-rule r ((x {BYTE}) (k {BYTE})) "
                                    "(= k (@bv 1 (@bvsize x))) (bvudiv x x) k)")
        condition = self.report("rewrite-check", file, "--repair")[1]["results"][0]["repair"]
        self.assertEqual(z3(f"(declare-const x {BYTE})(declare-const k {BYTE})"
                            f"(assert (distinct {condition['condition']} (= k #x01 (bvudiv x x))))"
                            "(check-sat)"), "unsat\n")

    def test_junit_a_baseline_and_a_cache_go_with_it(self):
        file = self.write("a.rare", RULES)
        first = self.check(file, "--repair", "--json", "old.json", "--cache", "cache.json")
        again = self.check(file, "--repair", "--baseline", "old.json", "--cache", "cache.json",
                           "--junit", "-")
        self.assertEqual((first.returncode, again.returncode), (1, 0))
        self.assertRegex(again.stdout, r"\(cached\)\n  weaker \(proved")
        self.assertIn("(= (bvand a b) #x00)", again.stdout)

    def test_a_time_limit_loses_no_verdict(self):
        rule = ("(define-rule r ((x Int) (a Int :const) (b Int :const) (c Int :const)) "
                "(< (div (+ x a) b) (+ (div x b) c)) true)\n")
        outcome, report = self.report("rewrite-check", self.write("a.rare", rule * 200), "--repair",
                                      "--time-limit", 2, "-j", 1)
        self.assertEqual((outcome.returncode, report["complete"], report["checked"]),
                         (1, False, 200))
        self.assertNotIn("no repair was found", outcome.stdout)

    def test_a_condition_that_is_not_bool_is_an_error_with_its_place(self):
        grammar = self.write("g.sy", "(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x (- S)))))")
        for condition, column in [("(+ x 1)", 1), ("x", 1), ("(and (> x 0) (not x))", 19),
                                  ("(ite (> x 0) 1 0)", 1)]:
            file = self.write("a.rare", f"(define-cond-rule r ((x Int))\n{condition} (abs x) x)")
            for words in [[file], [file, "--repair"], [grammar, "--rules", file]]:
                outcome = self.check(*words)
                self.assertEqual(outcome.returncode, 2)
                self.assertIn(f"a.rare:2:{column}: a condition must be Bool", outcome.stderr)
