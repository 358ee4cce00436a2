"""rewrite-enum with --conditions, --constants, --predicates and --assuming."""

import itertools
import unittest

from command_case import ROOT, CommandCase, z3

POWER_OF_TWO = "(and (distinct c0 #x00) (= (bvand c0 (bvsub c0 #x01)) #x00))"


def grammar(sort, variables, productions):
    parameters = " ".join(f"({name} {sort})" for name in variables.split())
    return (f"(synth-fun f ({parameters}) {sort} ((T {sort})) "
            f"((T {sort} ({variables} {productions}))))")


BYTE = "(_ BitVec 8)"
REMAINDERS = grammar(BYTE, "x", "(bvand T T) (bvlshr T T) (bvurem T T) (bvudiv T T)")
SLICES = """(synth-fun f ((t String) (from Int) (count Int)) Int ((N Int) (S String))
  ((N Int (from count 0 1 (str.len S))) (S String (t (str.substr S N N)))))"""


class ConditionsCase(CommandCase):
    def run_on(self, text, *words):
        path = text if not isinstance(text, str) else self.write("g.sy", text)
        return self.command("rewrite-enum", path, "-q", *words)

    def rules(self, text, size, *words):
        outcome = self.run_on(text, "--max-size", size, *words)
        self.assertEqual(outcome.returncode, 0, outcome.stderr)
        return outcome.stdout.splitlines()


class Conditions(ConditionsCase):
    def test_each_sort_has_its_well_known_rules(self):
        for text, size, rule in [
                (grammar(BYTE, "x y", "(bvadd T T) (bvor T T)"), 1,
                 "(bvadd x y) (bvor x y) :if (= (bvand x y) #x00)"),
                (grammar("(_ BitVec 32)", "x y", "(bvurem T T)"), 1,
                 "(bvurem x y) x :if (bvult x y)"),
                (grammar("Int", "x y", "(* T T) (div T T)"), 2,
                 "(* (div x y) y) x :if (and (distinct y 0) (= (mod x y) 0))"),
                (grammar("Real", "x y", "(/ T T)"), 1, "(/ x x) 1.0 :if (distinct x 0.0)"),
                (grammar("String", "x y z", "(str.replace T T T)"), 1,
                 "(str.replace x y z) x :if (not (str.contains x y))")]:
            with self.subTest(rule):
                self.assertIn(f"(rewrite {rule})",
                              self.rules(text, size, "--conditions", "--rewriter", "none"))

    def test_the_plain_rules_are_those_of_a_run_without_the_flag(self):
        path = ROOT / "grammars/bvterm4.sy"
        found = self.rules(path, 2, "--conditions", "--rewriter", "std")
        plain = [rule for rule in found if ":if" not in rule]
        self.assertEqual(plain, self.rules(path, 2, "--rewriter", "std"))
        self.assertGreater(len(found), len(plain))

    def test_z3_finds_each_rule_true_and_each_condition_met_and_needed(self):
        for name, flags in [("bvterm4", ["--conditions"]), ("bvpred4", ["--constants", 1]),
                            ("byte-ops", ["--constants", 1, "--rewriter", "none"])]:
            _, report = self.report("rewrite-enum", ROOT / f"grammars/{name}.sy", "--max-size", 2,
                                    *flags)
            script = "".join(report.get("definitions", []))
            script += "".join(f"(declare-const {each['name']} {each['sort']})"
                              for each in report["variables"])
            expected = []
            for rule in report["rules"]:
                differ = f"(distinct {rule['lhs']} {rule['rhs']})"
                condition = rule.get("condition", "true")
                questions = {f"(and {condition} {differ})": "unsat", condition: "sat"}
                if "condition" in rule:
                    questions[differ] = "sat"
                script += "".join(f"(push)(assert {each})(check-sat)(pop)" for each in questions)
                expected += questions.values()
            self.assertGreater(sum("condition" in rule for rule in report["rules"]), 5, name)
            self.assertEqual(z3(script).split(), expected, name)

    def test_no_rule_has_a_stronger_condition_than_another_with_its_sides(self):
        _, report = self.report("rewrite-enum", ROOT / "grammars/bvterm4.sy", "--max-size", 2,
                                "--conditions", "--filter", "none")
        script = "(declare-const s (_ BitVec 4))(declare-const t (_ BitVec 4))"
        pairs = [(one, other) for one, other in itertools.permutations(report["rules"], 2)
                 if "condition" in one and (one["lhs"], one["rhs"]) == (other["lhs"], other["rhs"])]
        for one, other in pairs:
            script += (f"(push)(assert (and {one['condition']} "
                       f"(not {other.get('condition', 'true')})))(check-sat)(pop)")
        self.assertTrue(pairs)
        self.assertEqual(z3(script).split(), ["sat"] * len(pairs))

    def test_a_rule_that_holds_only_at_four_bits_is_left_out(self):
        text = grammar("(_ BitVec 4)", "s t", "(bvmul T T) (bvshl T T) (bvand T T) (bvlshr T T)")
        _, report = self.report("rewrite-enum", self.write("g.sy", text), "--max-size", 2,
                                "--conditions")
        script = "(declare-const s (_ BitVec 8))(declare-const t (_ BitVec 8))"
        rules = [rule for rule in report["rules"] if "condition" in rule]
        for rule in rules:
            query = f"(and {rule['condition']} (distinct {rule['lhs']} {rule['rhs']}))"
            for narrow, wide in [("0", "Z00"), ("1", "Z01"), ("4", "Z08"), ("f", "Zff")]:
                query = query.replace(f"#x{narrow}", wide)
            script += f"(push)(assert {query.replace('Z', '#x')})(check-sat)(pop)"
        self.assertGreater(len(rules), 5)
        self.assertEqual(z3(script).split(), ["unsat"] * len(rules))

    def test_the_output_is_the_same_for_any_number_of_threads(self):
        for name, flags in [("bvterm32", ["--conditions"]), ("byte-ops", ["--constants", 1])]:
            one, three = (self.rules(ROOT / f"grammars/{name}.sy", 2, *flags, "-j", jobs)
                          for jobs in (1, 3))
            self.assertEqual(one, three)

    def test_a_conditional_rule_of_the_user_is_not_reported(self):
        text = grammar(BYTE, "x y", "(bvurem T T)")
        rule = "(rewrite (bvurem x y) x :if (bvult x y))"
        self.write("own.rare", "(define-cond-rule small ((a ?BitVec) (b ?BitVec)) "
                               "(bvugt b a) (bvurem a b) a)")
        self.assertIn(rule, self.rules(text, 1, "--conditions"))
        self.assertNotIn(rule, self.rules(text, 1, "--conditions", "--rules", "own.rare"))

    def test_without_proofs_a_conditional_rule_is_a_candidate(self):
        self.assertIn("(candidate-rewrite (div x x) 1 :if (distinct x 0))",
                      self.rules(grammar("Int", "x", "(div T T)"), 1, "--conditions", "--no-prove",
                                 "--rewriter", "none"))

    def test_the_summary_does_not_call_a_candidate_proved(self):
        outcome = self.command("rewrite-enum", ROOT / "grammars/bvterm4.sy", "--max-size", 1,
                               "--conditions", "--no-prove")
        candidates = outcome.stdout.count("(candidate-rewrite")
        self.assertGreater(candidates, 0)
        self.assertIn(f"of which {candidates} only tested.", outcome.stderr)


class Constants(ConditionsCase):
    def test_the_constants_of_the_right_side_are_synthesised(self):
        found = self.rules(REMAINDERS, 2, "--constants", 2, "--rewriter", "none")
        for rule in [f"(bvurem x c0) (bvand x (bvsub c0 #x01)) :if {POWER_OF_TWO}",
                     f"(bvudiv x c0) (bvlshr x (log2 c0)) :if {POWER_OF_TWO}",
                     "(bvand (bvand x c0) c1) (bvand x (bvand c0 c1))",
                     "(bvlshr x c0) #x00 :if (bvuge c0 #x08)"]:
            self.assertIn(f"(rewrite {rule})", found)

    def test_one_rule_replaces_its_instances(self):
        text = grammar(BYTE, "x", "#x01 #x02 #x03 #x04 (bvand T T) (bvurem T T)")
        instances = ["(rewrite (bvurem x #x02) (bvand x #x01))",
                     "(rewrite (bvurem x #x04) (bvand x #x03))"]
        without = self.rules(text, 1, "--rewriter", "none")
        found = self.rules(text, 1, "--rewriter", "none", "--constants", 1)
        for instance in instances:
            self.assertIn(instance, without)
            self.assertNotIn(instance, found)
        self.assertIn("(bvurem x c0) (bvand x (bvsub c0 #x01))", "".join(found))

    def test_well_known_rules_of_compilers_are_found(self):
        def compared(sort, productions):
            return (f"(synth-fun f ((x {sort})) Bool ((B Bool) (T {sort})) "
                    f"((B Bool ((= T T))) (T {sort} (x {productions}))))")
        extremes = """(define-fun min ((a Int) (b Int)) Int (ite (< a b) a b))
                      (define-fun max ((a Int) (b Int)) Int (ite (< a b) b a))"""
        for text, rule in [
                (grammar(BYTE, "x", "(bvashr T T)"), "(bvashr x c0) (bvashr x #x07) :if"),
                (compared(BYTE, "(bvand T T)"),
                 "(= (bvand x c0) c1) false :if (distinct (bvand c1 c0) c1)"),
                (compared("Int", "(* T T)"), "(= (* x c0) c1) (= x (div c1 c0)) :if"),
                (extremes + grammar("Int", "x", "(min T T) (max T T)"),
                 "(min (max x c0) c1) c1 :if (<= c1 c0)")]:
            with self.subTest(rule):
                self.assertIn(f"(rewrite {rule}",
                              "".join(self.rules(text, 2, "--constants", 2, "--rewriter", "none")))

    def test_a_constant_stands_for_the_literals_under_a_condition_on_variables(self):
        text = grammar("String", "x y", '"A" "B" (str.replace T T T)')
        rule = "(rewrite (str.replace x y {}) x :if (not (str.contains x y)))"
        self.assertIn(rule.format('"A"'), self.rules(text, 1, "--conditions"))
        found = self.rules(text, 1, "--constants", 1)
        self.assertIn(rule.format("c0"), found)
        self.assertNotIn(rule.format('"A"'), found)

    def test_another_rewriter_is_asked_about_instances(self):
        def left_sides(rewriter):
            rules = self.rules(REMAINDERS, 1, "--constants", 1, "--rewriter", rewriter)
            return {side for side in ("(bvlshr x c0)", "(bvurem x c0)")
                    if any(rule.startswith(f"(rewrite {side}") for rule in rules)}
        self.assertEqual(left_sides("none"), {"(bvlshr x c0)", "(bvurem x c0)"})
        self.assertNotIn("(bvlshr x c0)", left_sides("cmd:z3 -in"))

    def test_a_rule_is_missing_until_the_rewriter_has_all_its_instances(self):
        def is_reported(rule):
            self.write("own.rare", rule)
            flags = ["--constants", 1, "--rewriter", "none", "--rules", "own.rare"]
            return "(bvurem x c0)" in "".join(self.rules(REMAINDERS, 1, *flags))
        self.assertTrue(is_reported(
            f"(define-rule four ((x {BYTE})) (bvurem x #x04) (bvand x #x03))"))
        self.assertFalse(is_reported(
            f"(define-cond-rule all ((x {BYTE}) (c0 {BYTE} :const)) {POWER_OF_TWO} "
            "(bvurem x c0) (bvand x (bvsub c0 #x01)))"))

    def test_constants_may_have_several_sorts(self):
        _, report = self.report("rewrite-enum", self.write("g.sy", SLICES), "--max-size", 1,
                                "--constants", 3, "--constant-sort", "String,Int")
        self.assertEqual([(each["name"], each["sort"]) for each in report["variables"]
                          if each.get("const")], [("c0", "String"), ("c1", "Int"), ("c2", "Int")])

    def test_bad_constants_are_refused(self):
        for text, flags, message in [
                (grammar("Int", "c0", "(+ T T)"), [], "already has the name c0"),
                (REMAINDERS, ["--constant-sort", "Int"], "no terms of sort Int"),
                (SLICES, ["--constant-sort", "Int,Int"], "2 sorts are too many")]:
            outcome = self.run_on(text, "--constants", 1, *flags)
            self.assertEqual(outcome.returncode, 2)
            self.assertIn(message, outcome.stderr)


class Predicates(ConditionsCase):
    TERMS = grammar(BYTE, "x y", "(bvand T T) (bvurem T T) (bvlshr T T)")

    def predicates(self, parameters, productions, result="Bool"):
        return self.write("p.sy", f"(synth-fun p ({parameters}) {result}\n"
                                  f"  ((P {result})) ((P {result} ({productions}))))")

    def conditions(self, productions):
        path = self.predicates(f"(x {BYTE}) (y {BYTE})", productions)
        rules = self.rules(self.TERMS, 1, "--predicates", path, "--rewriter", "none")
        return [rule for rule in rules if ":if" in rule]

    def test_a_grammar_replaces_the_default_atoms(self):
        self.assertEqual(self.conditions("(bvugt y #x09) (bvult x #x09)"), [
            "(rewrite (bvlshr x y) #x00 :if (bvugt y #x09))",
            "(rewrite (bvurem x y) x :if (and (bvugt y #x09) (bvult x #x09)))"])

    def test_only_the_weakest_atom_is_taken(self):
        self.assertEqual(self.conditions("(bvugt y #x20) (bvugt y #x10) (bvugt y #x30)"),
                         ["(rewrite (bvlshr x y) #x00 :if (bvugt y #x10))"])

    def test_useless_conditions_give_no_rule(self):
        for atom in ["(bvult x #x00)", "(= y #x00)", "(= x y)", "(= y (bvadd x #x01))",
                     "(bvule y #x00)", "(and (bvule x y) (bvule y x))"]:
            with self.subTest(atom):
                self.assertEqual(self.conditions(atom), [])

    def test_no_rule_restates_its_condition(self):
        self.assertNotIn("(rewrite (bvand x y) x", "".join(self.conditions("(= x (bvand y x))")))
        self.assertIn("(rewrite (bvand x y) x",
                      "".join(self.conditions("(= (bvor x y) (bvor y y))")))

    def test_no_rule_gives_the_value_that_its_condition_has_tested(self):
        rules = self.rules(ROOT / "grammars/strterm.sy", 2, "--conditions", "--no-prove")
        self.assertIn('(candidate-rewrite (str.from_int z) "" :if (< z 0))', rules)
        self.assertNotIn("(str.to_int x) (- 1)", "".join(rules))

    def test_a_bad_grammar_gets_its_place(self):
        for parameters, productions, result, message in [
                (f"(x {BYTE}) (z {BYTE})", "(bvult x z)", "Bool", "p.sy:1:32: .*'z' is neither"),
                (f"(x {BYTE})", "(bvult x z)", "Bool", "p.sy:2:33: .*'z'"),
                ("(x Int)", "(< x 0)", "Bool", "p.sy:1:15: .*sort Int here"),
                (f"(x {BYTE})", "x", BYTE, "p.sy:1:12: .*must have the sort Bool")]:
            outcome = self.run_on(self.TERMS, "--predicates",
                                  self.predicates(parameters, productions, result))
            self.assertEqual(outcome.returncode, 2)
            self.assertRegex(outcome.stderr, message)


class Assuming(ConditionsCase):
    def explain(self, text, left, right, condition, *words):
        return self.run_on(text, "--rewriter", "std", "--explain", left, right,
                           "--assuming", condition, *words)

    def test_a_chain_uses_a_rule_whose_condition_follows(self):
        outcome = self.explain(SLICES, "(str.len (str.substr t from count))", "count",
                               "(and (> from 5) (> count 0) (< (+ from count) (str.len t)))")
        self.assertEqual(outcome.returncode, 0, outcome.stderr)
        self.assertRegex(outcome.stdout, r"= count .* if \(and \(>= from 0\) \(>= count 0\)")

    def test_a_chain_folds_constants(self):
        outcome = self.explain(REMAINDERS, "(bvurem x #x10)", "(bvand x #x0f)", "true",
                               "--constants", 1, "--max-size", 1)
        self.assertEqual(outcome.returncode, 0, outcome.stderr)
        self.assertIn("(bvurem x c0) = (bvand x (bvsub c0 #x01)) if", outcome.stdout)

    def test_an_assumption_that_no_sample_meets_is_solved(self):
        outcome = self.explain(grammar("Int", "x y", "(mod T T)"), "(mod x y)", "x",
                               "(and (= x 123456789) (> y 987654321))")
        self.assertEqual(outcome.returncode, 0, outcome.stderr)

    def test_a_condition_that_only_holds_on_the_samples_is_not_used(self):
        # The prover cannot refute these terms without steps, nor show that x is not zero.
        outcome = self.explain(grammar("Int", "x y", "(div T T)"), "(div x x)", "1",
                               "(or (> x 0) (= (* 3 y) 370370367))", "--steps", 0)
        self.assertEqual(outcome.returncode, 1, outcome.stdout)

    def test_what_has_no_chain_says_why(self):
        text = grammar(BYTE, "x y", "(bvurem T T)")
        for condition, code, message in [("(bvule x y)", 1, "The terms differ at"),
                                         ("(bvult x #x00)", 1, "no values that meet"),
                                         ("(bvadd x y)", 2, "--assuming:1:1")]:
            outcome = self.explain(text, "(bvurem x y)", "x", condition)
            self.assertEqual(outcome.returncode, code)
            self.assertIn(message, outcome.stderr)


if __name__ == "__main__":
    unittest.main()
