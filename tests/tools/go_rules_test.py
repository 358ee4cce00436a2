"""The verdicts of rewrite-check on rules of Go's SSA back end."""

from command_case import CommandCase

GENERIC = {
    "proved": """
(Sub(64|8) x (Com(64|8) x)) => (Add(64|8) (Const(64|8) [1]) (Add(64|8) <v.Type> x x))
(Const8 [c]) && c == 1 | 2 << 1 => (Const8 [5])
(Const8 [c]) && c == -7 / 2 => (Const8 [-3])
(Const8 [c]) && c == 7 && 1<<uint(c) < c => (Const8 [7])
(Const8 [c]) && (c == 0 || 1/c == 2) => (Const8 [0])
(Neg8 (Const8 [c])) -> (Const8 [int64(int8(-c))])
(Rsh8x64 x y) && isNonNegative(x) && x.Op != OpConst8 => (Rsh8Ux64 x y)
(Lsh8x8 x y) && shiftIsBounded(v) => (Lsh8x8 x (And8 <y.Type> y (Const8 <y.Type> [7])))
(Xor8 x y) && x == y => (Const8 [0])
(Select1 (Mul32uover x (Const32 [1]))) => (ConstBool [false])
(If (NeqB c (ConstBool [true])) yes no) => (If c no yes)
(Or8 x x) && isNice(x) => x
(Div8u x (Const8 [c])) && c == 7 => (Trunc32to8 (Rsh32Ux64 (Mul32 (ZeroExt8to32 x)
    (Const32 [int32(1<<8 + umagic8(c).m)])) (Const64 [8 + umagic8(c).s])))
""",
    "unsound": """
(Add(64|8) x x) => (Lsh(64|8)x64 x (Const64 [2]))
(Less8U (Const8 [c]) (Const8 [d])) => (ConstBool [c < d])
(Lsh8x8 x y) => (Lsh8x8 x (And8 <y.Type> y (Const8 <y.Type> [7])))
(Rsh8x64 x y) && !isNonNegative(x) => (Rsh8Ux64 x y)
(Neg8 n:(Com8 x)) && n.Uses == 1 && config.PtrSize == 8 => x
(If (Not c) yes no) => (If c yes no)
(Xor8 x y) && x != y => (Or8 x y)
""",
    "unsupported": """
(Neg8 x) && isZero(x) => x
(Neg8 x) => {negate(x)}
(Neg8 x) && x.Aux.(*Thing).ok => x
""",
}
AMD64 = {
    "proved": """
(Sub(32|8) ...) => (SUBL ...)
(Leq16U x y) => (SETAE (CMPW y x))
(ORLconst [0] x) => x
(MOVLQZX s:(NOTL _)) => s
(ULT (BTQconst [63] x) yes no) => (LT (TESTQ x x) yes no)
(LEAQ2 [0] {s} x x) && s == nil => (MULQconst [3] x)
""",
    "unsound": """
(Eq8 x y) => (SETEQ (CMPL x y))
(MOVBQZX s:(SETEQ _)) => s
(ADDQ x y) => (ADDL x y)
(SETL (InvertFlags f)) => (SETGE f)
(LEAQ2 [0] {s} x x) => (MULQconst [3] x)
(IsNonNil p) => (SETNE (TESTL p p))
""",
}
ARM64 = {
    "proved": """
(MOVHUreg x) => (UBFX [armBFAuxInt(0, 16)] x)
(MOVBreg x) && v.Type.Size() == 1 => (MOVDreg x)
(CSEL [c] x y f) => (CSEL [arm64Negate(c)] y x f)
""",
    "unsound": """
(MOVBreg x) && v.Type.Size() <= 2 => (MOVDreg x)
(LessThan (CMPconst [0] (SUB x y))) => (LessThan (CMP x y))
""",
}


class GoRules(CommandCase):
    def results(self, text, *words):
        return self.report("rewrite-check", self.write("rules", text), *words)[1]["results"]

    def test_verdicts(self):
        for rules in (GENERIC, AMD64, ARM64):
            for verdict, text in rules.items():
                results = self.results(text)
                self.assertEqual(len(results), text.count("=>") + text.count("->"))
                for result in results:
                    self.assertEqual(result["verdict"], verdict, result)

    def test_a_rule_may_fail_only_through_an_undefined_case(self):
        for rule in ("(SHRQconst [c] (SHRQconst [1] x)) => (SHRQconst [c+1] x)",
                     "(Const8 [c]) => (Const8 [c * (c/c)])",
                     "(Lsh8x8 x y) => (Lsh8x8 [true] x y)"):
            outcome = self.command("rewrite-check", self.write("a.rules", rule))
            self.assertIn("only through this undefined case", outcome.stdout, rule)

    def test_a_user_defines_what_is_missing(self):
        rules = ("(Neg8 (Const8 [c])) && isZero(c) => (Const8 [c])\n"
                 "(Twice (Const64 [c])) => (Const64 [c + c])\n"
                 "(Plus [c] x) && isZero(c) => x\n"
                 "(Twice x) => x\n")
        self.assertEqual({each["verdict"] for each in self.results(rules)}, {"unsupported"})
        self.write("more.sem", """
            (define-operator isZero ((c ?BitVec)) (= c (bvxor c c)))
            (define-operator Twice ((a ?BitVec)) (bvadd a a))
            (define-operator Plus ((c (_ BitVec 32)) (a (_ BitVec 32))) (bvadd a c))""")
        results = self.results(rules, "--semantics", "more.sem")
        self.assertEqual([each["verdict"] for each in results], 3 * ["proved"] + ["unsound"])

    def test_a_constant_must_fit_its_type(self):
        results = self.results("""
            (Add8 x (Const8 [c])) && c >= 0 && c <= 256 => x
            (Add32 x (Const32 [c])) && uint32(c) <= 1<<32 => x
            (Add8 x (Const8 [256])) => x
            (Add64 x (Const64 [c])) && c < 1<<63 => x
            (Add8 x (Const8 [c])) && uint8(c) > -1 => x
            (Add8 x (Const8 [c])) && c < int8(1)<<7 => x
            (Xor8 x x) => (Const8 [int8(uint16(256))])""")
        self.assertEqual([each["verdict"] for each in results], 7 * ["unsupported"])
        for result in results:
            self.assertIn("a constant that overflows", result["detail"])
        results = self.results("""
            (Add8 x (Const8 [c])) && c < -128 || uint8(c) > ^uint8(0) => x
            (Add8 x (Const8 [c])) && c&255 == 0 -> x
            (Not (ConstBool [1])) -> (ConstBool [0])""")
        self.assertLessEqual({each["verdict"] for each in results}, {"proved", "vacuous"})

    def test_values_of_one_shape_are_told_apart(self):
        results = self.results("""
            (Sub32 a:(Neg32 z) b:(Neg32 z)) && a.Uses == 1 => (Const32 [int32(b.Uses-1)])
            (Sub32 a:(Neg32 z) b:(Neg32 z)) && a.Uses == 1 && b.Uses == 2 => z
            (Neg8 x) && x.Op != OpCom8 && !(x.Op != OpNeg8) => x
            (Sub32 a:(Neg32 z) b:(Neg32 z)) && a.Uses < b.Uses && b.Uses == 1
                => (Const32 [int32(b.Uses-1)])""")
        self.assertEqual([each["verdict"] for each in results], 3 * ["unsound"] + ["proved"])

    def test_the_size_of_an_operand_gives_no_alarm(self):
        results = self.results("""
            (ADD a (MULW x y)) && a.Type.Size() != 8 => (MADDW a x y)
            (ADD a (MULW x y)) && v.Type.Size() != 8 => (MADDW a x y)
            (ADD a (MULW x y)) && a.Type.Size() == 8 => (MADDW a x y)""", "--steps", 0)
        self.assertEqual([each["verdict"] for each in results][::2], ["unsupported", "unsound"])
        self.assertIn(results[1]["verdict"], ("proved", "tested"))

    def test_a_wrong_arrow_is_an_error(self):
        outcome = self.command("rewrite-check", self.write("a.rules", "(Or8 x x) ==> x\n"))
        self.assertIn("a.rules:1:11", outcome.stderr)
        self.assertIn("expected '=>'", outcome.stderr)

    def test_a_logarithm_is_written_and_a_commutation_is_not(self):
        self.write("g.sy", """
            (set-logic BV)
            (synth-fun f ((x (_ BitVec 8))) (_ BitVec 8) ((S (_ BitVec 8)))
              ((S (_ BitVec 8)
                (x (bvadd S S) (bvmul S S) (bvudiv S S) (bvshl S S) (bvlshr S S)))))""")
        self.command("rewrite-enum", "g.sy", "--rewriter", "none", "--constants", 1,
                     "--max-size", 1, "--db", "x.db")
        export = ("rewrite-db", "export", "--db", "x.db", "--state", "new", "--format")
        go = self.command(*export, "go").stdout
        self.assertRegex(go, r"\(Mul8 .* => \(Lsh8x8 x .*int8\(log8\(c0\)\)")
        self.assertRegex(go, r"\(Div8u .* => \(Rsh8Ux8 x .*int8\(log8\(c0\)\)")
        self.assertNotRegex(go, r"\[c0\]\) x\) => \(Add\S* x \(Const")
        isle = self.command(*export, "isle").stdout
        self.assertRegex(isle, r"\(ishl .*u64_ilog2 c0")
        self.assertRegex(isle, r"\(ushr .*u64_ilog2 c0")

    def test_flags_that_are_only_a_carry_may_be_tested(self):
        self.write("AMD64.rules", "(SETNE (TESTL (SHLL (MOVLconst [1]) x) y)) => (SETB (BTL x y))")
        self.assertIn(": proved: ", self.command("rewrite-check", "AMD64.rules").stdout)
