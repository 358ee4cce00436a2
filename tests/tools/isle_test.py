"""The verdicts of rewrite-check on rules in Cranelift's ISLE."""

from command_case import CommandCase


class IsleTest(CommandCase):
    def results(self, text, *words):
        _, report = self.report("rewrite-check", self.write("rules.isle", text), *words)
        return report["results"]

    def verdicts(self, text, *words):
        return [result["verdict"] for result in self.results(text, *words)]

    def test_true_rules_are_proved(self):
        self.assertEqual(self.verdicts("""
            (rule (simplify (isub ty (iadd ty x y) y)) (subsume x))
            (rule (simplify (bxor ty x x)) (iconst_u ty 0))
            (rule (simplify (ishl $I8 x (iconst_u _ 8))) x)
            (rule (simplify (umulhi $I8 x (iconst_u _ 2))) (ushr $I8 x (iconst_u $I8 7)))
            (rule (simplify (icmp ty cc x @ (value_type $I8) y)) (icmp ty (intcc_swap_args cc) y x))
            (rule (simplify (bitselect (ty_vec128 ty) (ult _ x y) x y)) (umin ty x y))
            (rule (simplify_skeleton (udiv x (iconst_u _ 1))) x)
            (rule (simplify_skeleton (brif (uextend $I16 c) _ _)) (replace_branch_cond c))
            """), ["proved"] * 8)

    def test_false_rules_are_unsound(self):
        self.assertEqual(self.verdicts("""
            (rule (simplify (isub ty x y)) (isub ty y x))
            (rule (simplify (ishl ty x (iconst_u _ 64))) x)
            (rule (simplify (bitselect ty (ult _ x y) x y)) (umin ty x y))
            (rule (simplify (band ty x (iconst_u _ c))) (if (u64_eq c 0)) (iconst_u ty 0))
            (rule (simplify_skeleton (trapz (iconst_u _ 0) _)) (remove_inst))
            """), ["unsound"] * 5)

    def test_a_right_side_must_be_defined(self):
        results = self.results("""
            (rule (simplify (bxor ty x x)) (iconst ty (imm64 0)))
            (rule (simplify (bnot ty (iconst_u ty c))) (iconst ty (imm64 (u64_not c))))
            (rule (simplify (uextend ty (ireduce _ x))) x)
            (rule (simplify_skeleton (urem (iconst_u ty 0) (iconst_u ty c)))
                  (isub ty (udiv (iconst_u ty 0) (iconst_u ty 0)) (iconst_u ty 0)))
            """)
        self.assertEqual([result["verdict"] for result in results], ["unsound"] * 4)
        self.assertIn("I128", results[0]["detail"])

    def test_helpers_are_inlined_by_priority(self):
        text = """
            (decl pure partial factor (u64) u64)
            (rule 0 (factor n) (if-let true (u64_lt n 3)) 1)
            (rule %d (factor 0) 0)
            (rule (simplify (umin $I8 (iconst_u _ c) (iconst_u _ 1)))
                  (if-let n (factor c)) (iconst_u $I8 n))
            """
        self.assertEqual(self.verdicts(text % 1), ["proved"])
        self.assertEqual(self.verdicts(text % -1), ["unsound"])

    def test_the_prelude_is_read(self):
        self.write("prelude_opt.isle", "(decl twice (Type Value) Value)"
                                       "(extractor (twice ty x) (iadd ty x x))")
        self.assertEqual(self.verdicts("(rule (simplify (isub ty (twice ty x) x)) x)"), ["proved"])

    def test_a_user_can_define_what_is_missing(self):
        text = """
            (rule (simplify (bor ty x x)) (if-let true (is_tiny 0)) x)
            (rule (simplify (band $I8 x (iconst_u _ c))) (if-let true (is_tiny c)) (iconst_u $I8 0))
            (rule (simplify (band $I8 x (iconst_u _ (tiny c)))) (iconst_u $I8 c))
            (rule (simplify (twice ty x)) (iadd ty x x))
            (rule (simplify (iadd ty x x)) (twice ty x))
            """
        results = self.results(text)
        self.assertEqual([result["verdict"] for result in results],
                         ["proved"] + ["unsupported"] * 4)
        self.assertEqual(results[1]["detail"], "the helper is_tiny")
        semantics = self.write("more.sem", """
            (define-operator is_tiny ((c (_ BitVec 64))) (= c (@bv 0 64)))
            (define-operator tiny.matches ((c (_ BitVec 64))) (is_tiny c))
            (define-operator twice ((a ?BitVec)) (bvadd a a))
            """)
        self.assertEqual(self.verdicts(text, "--semantics", semantics), ["proved"] * 5)

    def test_a_repair_is_an_if_let(self):
        self.write("rules.isle", "(rule (simplify (bor ty x (iconst_u ty c))) x)")
        outcome = self.command("rewrite-check", "rules.isle", "--repair")
        self.assertIn("(iconst_u ty c))) (if-let true (u64_eq c 0)) x)", outcome.stdout)

    def test_a_literal_must_fit_its_type(self):
        results = self.results("""
            (rule (simplify (iadd $I8 x (iconst_u _ c)))
                  (if-let true (u64_lt c 0x1_0000_0000_0000_0001)) x)
            (rule (simplify (iadd $I8 x (iconst_u _ 256))) (iconst_u $I8 3))
            """)
        self.assertEqual([result["detail"] for result in results],
                         ["a literal that is out of the range of u64",
                          "a left side with a constant that does not fit its type"])

    def test_what_is_not_used_may_still_trap(self):
        self.assertEqual(self.verdicts("""
            (decl first (Value Value) Value)
            (rule (first a _) a)
            (rule (simplify (bor ty x x)) (let ((_ Value (udiv ty x x))) x))
            (rule (simplify (bor ty x x)) (first x (udiv ty x x)))
            (rule (simplify (bor ty x (iconst_u _ c))) (let ((_ u64 (u64_div 1 c)))
                  (bor ty x (iconst_u ty c))))
            (rule (simplify (bor ty x x)) (let ((_ Value (iadd ty x x))) x))
            """), ["unsound"] * 3 + ["proved"])

    def test_a_misspelt_head_is_an_error(self):
        rule = "(rule (simplfy (bor ty x x)) x)"
        outcome = self.command("rewrite-check", self.write("rules.isle", rule))
        self.assertIn("rules.isle:1:8", outcome.stderr)
        self.assertIn("did you mean 'simplify'?", outcome.stderr)
        self.assertEqual(self.verdicts("(decl simplfy (Value) Value)" + rule +
                                       "(rule (simplify (bor ty x x)) x)"), ["proved"])
