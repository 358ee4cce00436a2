"""Semantics files: in rules, in repairs and in grammars."""

import re

from command_case import CommandCase, z3

BYTE = "(_ BitVec 8)"
SEMANTICS = """
(define-macro width ((a ?BitVec)) (@bv (@bvsize a) (@bvsize a)))
(define-operator shl ((a ?BitVec) (b ?BitVec)) (bvshl a b) :defined-when (bvult b (width a)))
(define-operator udiv ((a ?BitVec) (b ?BitVec)) (bvudiv a b)
  :traps-when (= b (@bv 0 (@bvsize b))))
(define-operator pick ((c Bool) (a ?) (b ?)) (ite c a b)
  :defined-when (and (@defined c) (ite c (@defined a) (@defined b))))
(define-operator junk ((a (_ BitVec 8))) (concat upper a) :any ((upper (_ BitVec 8))))
(define-operator literal ((n Int) (like ?BitVec)) (@bv n (@bvsize like)))
(define-type Small (_ BitVec 8) :such-that (bvult @value #x08))
(define-type Low (_ BitVec 8) :observed ((_ extract 3 0) @value))
(define-operator small ((a Small)) a)
(define-operator some () a :any ((a Small)))
(define-operator low ((a (_ BitVec 8))) a :type Low)
(define-operator div ((a Int) (b Int)) (ite (= b 0) 0 (div a b)))
"""
VARIABLES = f"(x {BYTE}) (y {BYTE}) (c {BYTE} :const) (p Bool) (n Int)"


class Case(CommandCase):
    def setUp(self):
        super().setUp()
        self.write("s.sem", SEMANTICS)

    def result(self, sides, *flags, variables=VARIABLES):
        used = [each for each in re.findall(r"\(\w (?:\(.*?\)|[?\w]+)(?: :const)?\)", variables)
                if re.search(rf"\b{each[1]}\b", sides)]
        self.write("r.rare", f"(define-rule r ({' '.join(used)}) {sides})")
        return self.report("rewrite-check", "r.rare", "--semantics", "s.sem",
                           *flags)[1]["results"][0]


class Refinement(Case):
    def test_the_right_side_may_be_more_defined(self):
        for sides in ["(shl x y) (bvshl x y)", "(udiv x x) #x01", "(div n 0) 0",
                      "(pick true x (shl x y)) x", "x (pick true x (shl x y))",
                      "(bvsub (shl x y) (shl x y)) (shl #x00 y)", "((_ extract 7 0) (junk x)) x",
                      "(shl x (bvand y #x00)) (udiv x (bvor (bvand y #x00) #x01))"]:
            self.assertEqual(self.result(sides)["verdict"], "proved", sides)

    def test_a_rule_that_fails_only_where_it_is_undefined_says_so(self):
        for sides in ["(bvshl x y) (shl x y)", "x (pick true x (udiv x y))",
                      "#x00 (bvand #x00 (shl x y))", "(pick p x (shl x y)) (ite p x (shl x y))",
                      "(shl #x00 (bvnot y)) (bvand #x00 (udiv x y))"]:
            result = self.result(sides)
            self.assertEqual((result["verdict"], result.get("only_undefined")),
                             ("unsound", True), sides)

    def test_a_wrong_value_has_a_counterexample_that_z3_confirms(self):
        for sides in ["(shl x y) (shl y x)", "(junk x) ((_ zero_extend 8) x)"]:
            result = self.result(sides)
            self.assertNotIn("only_undefined", result)
            script = "".join(f"(define-fun {each['name']} () {each['sort']} "
                             f"{result['counterexample'][each['name']]})"
                             for each in result["variables"])
            self.assertEqual(z3(f"{script}(assert {result.get('condition', 'true')})"
                                f"(assert (distinct {result['lhs']} {result['rhs']}))(check-sat)"),
                             "sat\n")

    def test_a_type_bounds_its_values_and_what_is_kept_of_them(self):
        for sides, verdict in [("(small x) (bvand x #x07)", "proved"),
                               ("(bvadd x y) (small (bvadd x y))", "unsound"),
                               ("(bvlshr some #x03) #x00", "proved"),
                               ("(bvlshr some #x02) #x00", "unsound"),
                               ("(low x) (bvand x #x0f)", "proved"),
                               ("(low x) (bvand x #x07)", "unsound")]:
            self.assertEqual(self.result(sides)["verdict"], verdict, sides)

    def test_the_right_side_of_an_egg_rule_does_not_narrow_a_variable(self):
        self.write("a.rules", "(& ?y 7) ==> (small ?y)")
        self.assertEqual(self.command("rewrite-check", "a.rules", "--sort", BYTE, "--semantics",
                                      "s.sem").returncode, 1)

    def test_gradual_sorts_are_proved_for_every_width(self):
        variables = "(x ?BitVec) (y ?BitVec) (z ?BitVec)"
        result = self.result("(shl (shl x y) z) (shl (shl x z) y)", variables=variables)
        self.assertIn("for every width", result["argument"])
        self.assertTrue(self.result("(bvshl x y) (shl x y)", variables=variables)["only_undefined"])

    def test_a_number_under_a_defined_bv_is_not_taken_to_fit(self):
        result = self.result("(bvadd x (literal n x)) (ite (< n 256) (bvadd x (literal n x)) x)")
        self.assertEqual(result["verdict"], "unsound")

    def test_a_repair_makes_the_right_side_defined(self):
        repair = self.result("(bvshl x c) (shl x c)", "--repair")["repair"]
        self.assertEqual(z3(f"(declare-const c {BYTE})(assert (distinct {repair['condition']} "
                            "(bvult c #x08)))(check-sat)"), "unsat\n")
        self.assertIn("(bvshl x c) (shl x c))", repair["rule"])


class Errors(Case):
    def test_an_error_has_its_place(self):
        self.write("r.rare", "(define-rule r ((p Bool)) (not (not p)) p)")
        for text, message in [
                ("(define-operator f ((a Int)) (not a))", "bad.sem:1:30: argument 1 of 'not'"),
                ("(define-operator f ((a Int)) a :costs 1)", "did you mean ':cost'"),
                ("(define-operator f ((a Int)) a :defined-when a)", "bad.sem:1:46: this term has"),
                ("(define-operator f ((a Int)) a :type Bool)", "has sort Int, and not Bool"),
                ("(for-each (N) (8 0)\n (define-type t (_ BitVec $N)))", "bad.sem:2:"),
                ("(include nothing)", "no semantics is named 'nothing'")]:
            outcome = self.command("rewrite-check", "r.rare", "--semantics",
                                   self.write("bad.sem", text))
            self.assertEqual(outcome.returncode, 2, text)
            self.assertIn(message, outcome.stderr)
        self.assertIn("'gone' is no file, and the shipped semantics are alive, ",
                      self.command("rewrite-check", "r.rare", "--semantics", "gone").stderr)

    def test_an_operator_that_does_not_fit_is_an_error(self):
        self.write("r.rare", "(define-rule r ((n Int)) (shl n n) n)")
        self.assertIn("r.rare:1:27: no definition of 'shl' takes Int and Int",
                      self.command("rewrite-check", "r.rare", "--semantics", "s.sem").stderr)


class Grammars(Case):
    def rules(self, productions, *flags):
        self.write("g.sy", f"(synth-fun f ((x {BYTE}) (y {BYTE})) {BYTE} ((V {BYTE}))\n"
                           f"  ((V {BYTE} (x y #x00 {productions}))))")
        report = self.report("rewrite-enum", "g.sy", "--rewriter", "none", "--max-size", "2",
                             "--filter", "order,congruence,match", *flags)[0]
        return report.stdout.splitlines()

    def test_no_rule_brings_in_an_undefined_case(self):
        rules = self.rules("(shl V V) (bvand V V) (bvadd V V)", "--semantics", "s.sem")
        self.assertIn("(rewrite (shl x #x00) x)", rules)
        total = self.rules("(shl V V) (bvand V V) (bvadd V V)", "--semantics", self.write(
            "total.sem", "(define-operator shl ((a ?BitVec) (b ?BitVec)) (bvshl a b))"))
        self.assertLessEqual(set(rules), set(total))
        self.write("found.rare", "".join(
            f"(define-rule r{number} ((x {BYTE}) (y {BYTE})) {rule[len('(rewrite '):]}\n"
            for number, rule in enumerate(rules)))
        self.assertEqual(self.command("rewrite-check", "found.rare", "--semantics",
                                      "s.sem").returncode, 0)

    def test_the_rules_of_a_language_bring_their_operators_and_are_known(self):
        self.write("mine.rules", "(Sub8 x x) => (Const8 [0])\n(Sub8 x (Const8 [0])) => x\n")
        rules = self.rules("(Sub8 V V)", "--rules", "mine.rules")
        self.assertIn("(rewrite (Sub8 x (Sub8 x y)) y)", rules)
        self.assertNotIn("(rewrite (Sub8 x x) #x00)", rules)
        self.assertFalse([rule for rule in self.rules("(Add8 V V)", "--rules", "mine.rules")
                          if rule.startswith("(rewrite (Add8 y x) ")])
        self.assertIn("(rewrite (Sub8 x x) #x00)", self.rules("(Sub8 V V)", "--semantics", "go"))
