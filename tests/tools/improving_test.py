"""rewrite-enum --improving on grammars. Costs are counted again here, and Z3 checks the rules."""

import re
import shutil
import unittest

from command_case import ROOT, CommandCase, z3

BYTE = "(_ BitVec 8)"
BVTERM4 = ROOT / "grammars/bvterm4.sy"
WEIGHTS = "x #x01 #x03 (bvadd T T) (! (bvmul T T) :weight 3) (! (bvudiv T T) :weight 20)"


def parse(text):
    stack = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        elif token == ")":
            finished = tuple(stack.pop())
            stack[-1].append(finished)
        else:
            stack[-1].append(token)
    return stack[0][0]


def applications(term):
    if isinstance(term, str):
        return set()
    return {term}.union(*map(applications, term[1:]))


def cost(text, **prices):
    return sum(prices.get(each[0], 1) * max(len(each) - 2, 1) for each in applications(parse(text)))


def in_order(term):
    if isinstance(term, str):
        return term
    operands = [in_order(each) for each in term[1:]]
    is_commutative = term[0] in ("bvadd", "bvmul", "bvand")
    return f"({term[0]} {' '.join(sorted(operands) if is_commutative else operands)})"


def forms(report):
    """Each rule and each variant, as a pair of sides."""
    return [(form["lhs"], form["rhs"]) for rule in report["rules"]
            for form in [rule, *rule.get("variants", [])]]


class Improving(CommandCase):
    def grammar(self, productions, before=""):
        return self.write("g.sy", f"{before}(synth-fun f ((x {BYTE}) (y {BYTE})) {BYTE}\n"
                                  f"  ((T {BYTE})) ((T {BYTE} ({productions}))))\n")

    def improving(self, grammar, *words, rewriter="none", size=2):
        return self.report("rewrite-enum", grammar, "--improving", "--rewriter", rewriter,
                           "--max-size", size, *words)[1]

    def assert_lists(self, report, lhs, rhs):
        """The order of operands does not matter."""
        listed = [tuple(in_order(parse(side)) for side in form) for form in forms(report)]
        self.assertIn((in_order(parse(lhs)), in_order(parse(rhs))), listed)

    def refused(self, message, *words):
        outcome = self.command("rewrite-enum", *words)
        self.assertEqual(outcome.returncode, 2)
        self.assertIn(message, outcome.stderr)


class Costs(Improving):
    def test_a_weight_turns_a_rule_round(self):
        triple = ("(bvmul x #x03)", "(bvadd x (bvadd x x))")
        report = self.improving(self.grammar(WEIGHTS))
        self.assert_lists(report, *triple)
        for rule in report["rules"]:
            saving = cost(rule["lhs"], bvmul=3, bvudiv=20) - cost(rule["rhs"], bvmul=3, bvudiv=20)
            self.assertEqual(rule["saves"], saving, rule)
        self.assert_lists(self.improving("g.sy", "--cost", "bvmul=1"), *reversed(triple))

    def test_a_shared_subterm_counts_once(self):
        report = self.improving(self.grammar("x (bvadd T T)"), size=3)
        self.assert_lists(report, "(bvadd x (bvadd x (bvadd x x)))",
                          "(bvadd (bvadd x x) (bvadd x x))")

    def test_a_nested_production_is_one_tile(self):
        grammar = self.grammar("x y (bvadd T T) (! (bvmul T T) :weight 5) "
                               "(! (bvadd T (bvmul T T)) :weight 1) #x00 #x01")
        self.assert_lists(self.improving(grammar), "(bvmul x y)", "(bvadd #x00 (bvmul x y))")

    def test_a_semantics_has_costs_and_the_flag_overrides_them(self):
        self.write("ops.sem", "(define-operator twice ((a ?BitVec)) (bvadd a a) :cost 7)")
        grammar = self.grammar("x (twice T) (bvadd T T)")
        [rule] = self.improving(grammar, "--semantics", "ops.sem", size=1)["rules"]
        self.assertEqual((rule["lhs"], rule["rhs"], rule["saves"]), ("(twice x)", "(bvadd x x)", 6))
        [rule] = self.improving(grammar, "--semantics", "ops.sem", "--cost", "twice=0",
                                size=1)["rules"]
        self.assertEqual((rule["lhs"], rule["rhs"], rule["saves"]), ("(bvadd x x)", "(twice x)", 1))

    def test_the_cost_of_a_function_that_is_unfolded_gets_a_warning(self):
        grammar = self.grammar("x (twice T)", f"(define-fun twice ((a {BYTE})) {BYTE} (bvadd a a))")
        for rewriter, is_unfolded in (("std", True), ("none", False)):
            outcome = self.command("rewrite-enum", grammar, "--cost", "twice=3", "--max-size", 1,
                                   "--rewriter", rewriter)
            self.assertEqual("'twice' has no effect" in outcome.stderr, is_unfolded)

    def test_weights_are_not_ignored_in_silence(self):
        outcome = self.command("rewrite-enum", self.grammar(WEIGHTS), "--max-size", 1)
        self.assertRegex(outcome.stderr, r"g.sy:2:\d+: warning: weights are ignored")

    def test_bad_costs_are_errors(self):
        for text in ("bvmul", "bvmul=", "=3", "bvmul=-1", "bvmul=1.5", "bvmul=9999999999"):
            self.refused(f"--cost: '{text}' is not OP=N", BVTERM4, f"--cost={text}")
        self.refused("did you mean 'bvmul'", BVTERM4, "--cost", "bvmull=2")

    def test_a_bad_weight_is_an_error_only_where_weights_are_used(self):
        for weight in ("heavy", "-1", "", "2000000", "1.5", "(- 1)"):
            grammar = self.grammar(f"x (! (bvadd T T) :weight {weight})")
            outcome = self.command("rewrite-enum", grammar, "--max-size", 1)
            self.assertEqual(outcome.returncode, 0, outcome.stderr)
            outcome = self.command("rewrite-enum", grammar, "--max-size", 1, "--improving")
            self.assertEqual(outcome.returncode, 2)
            self.assertRegex(outcome.stderr, r"g.sy:2:\d+: .*a :weight is a whole number from 0")


class TheList(Improving):
    def test_each_rule_is_true_and_saves_in_the_rewriters_own_results(self):
        report = self.improving(BVTERM4, rewriter="std", size=3)
        declarations = "(declare-const s (_ BitVec 4)) (declare-const t (_ BitVec 4))"
        pairs = forms(report)
        self.assertGreater(len(pairs), len(report["rules"]))
        answers = z3(declarations + "".join(f"(push) (assert (distinct {lhs} {rhs})) (check-sat) "
                                            "(pop)" for lhs, rhs in pairs))
        self.assertEqual(answers.split(), ["unsat"] * len(pairs))

        sides = [rule[side] for rule in report["rules"] for side in ("lhs", "rhs")]
        script = self.write("s.smt2", declarations + "".join(f"(simplify {s})" for s in sides))
        results = self.command("rewrite-solve", "--rewriter", "std", script).stdout.splitlines()
        self.assertEqual(list(map(cost, results)), list(map(cost, sides)))
        for rule in report["rules"]:
            self.assertEqual(rule["saves"], cost(rule["lhs"]) - cost(rule["rhs"]), rule)
            self.assertNotEqual(rule["widths"]["verdict"], "specific", rule)

    def test_the_threads_do_not_matter(self):
        self.assertEqual(self.improving(BVTERM4, "-j", 1), self.improving(BVTERM4, "-j", 3))

    def test_a_rule_of_one_width_needs_a_flag(self):
        grammar = self.grammar("x #x00 #x04 (bvshl T T)")
        accident = ("(bvshl (bvshl x #x04) #x04)", "#x00")
        self.assertNotIn(accident, forms(self.improving(grammar)))
        self.assertIn(accident, forms(self.improving(grammar, "--this-width")))

    def test_a_rule_that_follows_only_as_an_equation_stays(self):
        report = self.improving(self.grammar("x #x01 (bvadd T T) (bvmul T T) (bvand T T)"), size=3)
        self.assert_lists(report, "(bvand (bvadd x (bvmul x x)) #x01)", "#x00")

    def test_instances_are_dropped_and_reorderings_are_folded(self):
        report = self.improving(self.grammar("x y #x00 (bvor T T)"), size=1)
        self.assertEqual([(rule["lhs"], [each["lhs"] for each in rule.get("variants", [])])
                          for rule in report["rules"]],
                         [("(bvor x x)", []), ("(bvor x #x00)", ["(bvor #x00 x)"])])

    def test_sorts_are_folded(self):
        grammar = self.write("sorts.sy", f"""(synth-fun f ((x {BYTE}) (n Int)) Bool
            ((B Bool) (V {BYTE}) (N Int))
            ((B Bool (true (= V V) (= N N))) (V {BYTE} (x)) (N Int (n))))""")
        report = self.improving(grammar, size=1)
        self.assertEqual(len(report["rules"]), 1)
        self.assertCountEqual(forms(report), [("(= x x)", "true"), ("(= n n)", "true")])

    def test_a_general_rule_comes_before_a_special_one_that_saves_more(self):
        report = self.improving(self.grammar("x y (bvand T T) (bvor T T)"), size=3)
        savings = {rule["lhs"]: rule["saves"] for rule in report["rules"]}
        order = list(savings)
        self.assertEqual(savings["(bvand x x)"], 1)
        self.assertGreater(max(savings[lhs] for lhs in order[order.index("(bvand x x)"):]), 1)
        self.assertEqual(cost(order[-1]), 3)

    def test_a_rule_that_brings_in_a_division_comes_last(self):
        grammar = self.grammar("(bvudiv #x00 x) (ite (= x #x00) #xff #x00) "
                               "(bvor x (bvand y (bvmul x (bvand y (bvand x #x00))))) x")
        rules = self.improving(grammar, size=6)["rules"]
        self.assertEqual([rule["rhs"] for rule in rules], ["x", "(bvudiv #x00 x)"])

    def test_an_extreme_literal_is_explained(self):
        grammar = self.grammar("(bvnot (bvnot (bvadd x #x80))) (bvxor x #x80)")
        outcome = self.command("rewrite-enum", grammar, "--improving", "--rewriter", "none")
        self.assertIn("; where #x80 is the least signed number", outcome.stdout)

    def test_symbolic_constants_replace_literals(self):
        report = self.improving(self.grammar("x #x04 (bvurem T T) (bvand T T)"), "--constants", 1,
                                "--cost", "bvurem=20", rewriter="std", size=1)
        rules = {rule["lhs"]: rule for rule in report["rules"]}
        self.assertEqual(rules["(bvurem x c0)"]["saves"], 19)
        self.assertIn("condition", rules["(bvurem x c0)"])
        self.assertNotIn("(bvurem x #x04)", rules)

    def test_a_wrong_rewriter_gives_no_wrong_rule(self):
        self.write("wrong.rare", "(define-rule wrong ((a ?BitVec) (b ?BitVec)) (bvsub a b) a)")
        report = self.improving(self.grammar("x y (bvadd T T) (bvsub T T) (bvneg T)"),
                                "--rules", "wrong.rare")
        script = f"(declare-const x {BYTE}) (declare-const y {BYTE})" + "".join(
            f"(push) (assert (distinct {lhs} {rhs})) (check-sat) (pop)"
            for lhs, rhs in forms(report))
        self.assertEqual(set(z3(script).split()), {"unsat"})

    def test_a_limit_leaves_the_list_of_a_finished_size(self):
        outcome, report = self.report("rewrite-enum", BVTERM4, "--improving", "--rewriter", "std",
                                      "--max-size", 9, "--time-limit", 2)
        self.assertEqual(outcome.returncode, 3)
        self.assertFalse(report["complete"])
        self.assertEqual(outcome.stdout.count("rewrite ("), len(report["rules"]))

    def test_flags_that_do_not_go_with_it(self):
        self.refused("--shard", BVTERM4, "--improving", "--max-size", 2, "--shard", "0/2")
        self.refused("--explain", BVTERM4, "--improving", "--explain", "s", "t")


@unittest.skipUnless(shutil.which("opt-22"), "opt-22 is not installed")
class ForLlvm(Improving):
    def test_a_left_side_is_the_canonical_form_of_its_source(self):
        report = self.improving(self.grammar("x #x01 (bvadd T T) (bvmul T T) (bvand T T)"),
                                rewriter="llvm:opt-22", size=3)
        [rule] = [each for each in report["rules"]
                  if "(bvand (bvadd (bvmul x x) x) #x01)" in each.get("sources", [])]
        self.assertEqual((rule["lhs"], rule["rhs"], rule["saves"]),
                         ("(bvand (bvmul x (bvxor x #xff)) #x01)", "#x00", 3))

    def test_a_width_at_which_the_right_side_is_poison_is_not_claimed(self):
        grammar = self.grammar("(bvadd (bvor x y) (bvadd (bvand x y) (bvsub x y))) (bvshl x #x01) "
                               "(bvadd (bvxor x y) (bvand x y))")
        [rule] = [each for each in self.improving(grammar, rewriter="llvm:opt-22", size=5)["rules"]
                  if each["rhs"] == "(bvshl x #x01)"]
        self.assertEqual(rule["widths"],
                         {"verdict": "checked", "checked": [2, 3, 4, 5, 6, 7, 8, 16, 32, 64]})

    def test_no_rule_brings_in_poison(self):
        grammar = self.write("select.sy", """(synth-fun f ((p Bool) (q Bool)) Bool ((B Bool))
            ((B Bool (p q false (! (ite B B B) :weight 5) (and B B)))))""")
        drops_select = ("(ite p q false)", "(and p q)")
        self.assertIn(drops_select, forms(self.improving(grammar, size=1)))
        self.assertNotIn("(ite p q false)",
                         dict(forms(self.improving(grammar, rewriter="llvm:opt-22", size=1))))
