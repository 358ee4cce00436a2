"""Floating point through the commands: scripts, rules, repairs, grammars and other languages."""

from command_case import CommandCase

TINY = "(_ FloatingPoint 3 5)"
ONE = "((_ to_fp 3 5) RNE 1.0)"


def grammar(productions):
    return (f"(synth-fun f ((x {TINY}) (y {TINY})) {TINY} ((S {TINY})) "
            f"((S {TINY} (x y {productions}))))")


class Case(CommandCase):
    def solve(self, script):
        self.write("p.smt2", script)
        return self.command("rewrite-solve", "p.smt2").stdout

    def results(self, name, text, *flags):
        self.write(name, text)
        return self.report("rewrite-check", name, *flags)[1]["results"]

    def verdicts(self, name, text):
        return [result["verdict"] for result in self.results(name, text)]

    def rules(self, productions, *flags):
        self.write("g.sy", grammar(productions))
        return self.report("rewrite-enum", "g.sy", *flags)[1]["rules"]


class Scripts(Case):
    def test_an_impossible_format_is_an_error_with_its_place(self):
        for text in ("(declare-const x (_ FloatingPoint 1 5))", "(simplify (_ NaN 5 1))",
                     "(simplify ((_ to_fp 8 0) RNE 1.0))", "(simplify (fp #b0 #b1 #b01))",
                     "(simplify ((_ to_fp 8 24) #x00))", "(declare-const x (_ FloatingPoint 8))"):
            self.assertRegex(self.solve(text), r'^\(error "p\.smt2:1:\d+: ', text)

    def test_an_open_result_is_any_value_but_a_function(self):
        zeros = "(fp.min (_ +zero 8 24) (_ -zero 8 24))"
        for formula, answer in (
                (f"(fp.isNegative {zeros})", "sat"),
                (f"(fp.isPositive {zeros})", "sat"),
                (f"(not (fp.isZero {zeros}))", "unsat"),
                ("(distinct (fp.min x y) (fp.min y x))", "sat"),
                ("(and (fp.isNaN x) (= ((_ fp.to_ubv 8) RNE x) #x2a))", "sat"),
                ("(and (fp.isNaN x) (fp.isNaN y) (distinct (fp.to_real x) (fp.to_real y)))",
                 "unsat"),
                ("(and (fp.isNaN x) (fp.isNaN y) "
                 "(distinct ((_ fp.to_sbv 8) RTZ x) ((_ fp.to_sbv 8) RTZ y)))", "unsat")):
            script = f"(declare-const x Float32)(declare-const y Float32)(assert {formula})"
            self.assertEqual(self.solve(script + "(check-sat)"), answer + "\n", formula)

    def test_a_script_may_use_the_names_of_the_theory_for_its_own(self):
        script = ("(declare-const RNE Int)(declare-sort Float32 0)(declare-const u Float32)"
                  "(define-fun fp ((a (_ BitVec 1)) (b (_ BitVec 2)) (c (_ BitVec 2))) Int 3)"
                  "(assert (= RNE (fp #b0 #b01 #b01)))(check-sat)(get-value (RNE))")
        self.assertEqual(self.solve(script), "sat\n((RNE 3))\n")


class Rules(Case):
    def test_a_rule_for_any_format_is_tested_or_refuted(self):
        rule = ("(define-rule r ((x ?FloatingPoint) (m RoundingMode)) (fp.add {} x "
                "(_ -zero (@fp.ebits x) (@fp.sbits x))) x)")
        self.assertEqual(self.verdicts("r.rare", rule.format("RNE")), ["tested"])
        wrong, = self.results("r.rare", rule.format("m"))
        self.assertEqual(wrong["counterexample"]["m"], "RTN")

    def test_a_counterexample_names_the_open_results_that_it_needs(self):
        wrong, = self.results(
            "r.rare", "(define-rule r ((x Float32) (y Float32)) (fp.min x y) (fp.min y x))")
        self.assertEqual(len(wrong["division_by_zero"]), 2)
        self.assertRegex(wrong["division_by_zero"][0], r"^\(= \(fp\.min \(_ .zero 8 24\) ")

    def test_repairs_know_nan_infinities_and_negative_zero(self):
        for sides, condition in (
                ("(fp.leq x (fp.abs x)) true", r"^\(not \(fp.isNaN x\)\)$"),
                ("(fp.add RNE x (_ +zero 8 24)) x", r"^\(distinct x \(_ -zero 8 24\)\)$"),
                ("(fp.sub RNE x x) (_ +zero 8 24)",
                 r"isNaN x.*isInfinite x|isInfinite x.*isNaN x")):
            result, = self.results("r.rare", f"(define-rule r ((x Float32)) {sides})", "--repair")
            self.assertRegex(result["repair"]["condition"], condition)
            self.assertEqual(result["repair"]["status"], "proved")


class Grammars(Case):
    def test_a_rule_is_surveyed_over_formats_and_modes(self):
        rules = self.rules("(fp.neg S) (fp.mul RNE S S)", "--max-size", "2", "--rewriter", "std")
        widths = next(rule["widths"] for rule in rules
                      if "fp.neg (fp.mul" in rule["rhs"] + rule["lhs"])
        self.assertEqual(widths["modes"], ["RNE", "RNA", "RTZ"])
        self.assertIn([8, 24], widths["formats"])

    def test_a_rule_of_one_format_is_specific(self):
        # Twice 15 overflows only if the exponent is narrow.
        rules = self.rules("(fp #b0 #b110 #b1110) (_ +oo 3 5) (fp.add RNE S S)", "--max-size", "1",
                           "--rewriter", "none")
        overflow = next(rule for rule in rules if rule["lhs"].count("#b1110") == 2)
        self.assertEqual(overflow["widths"]["verdict"], "specific")

    def test_conditions_know_nan_infinities_and_negative_zero(self):
        rules = self.rules(f"(_ +zero 3 5) {ONE} (fp.sub RNE S S) (fp.add RNE S S) "
                           "(fp.div RNE S S)",
                           "--max-size", "1", "--conditions", "--rewriter", "std")
        conditions = {rule["lhs"]: rule.get("condition") for rule in rules}
        self.assertEqual(conditions["(fp.sub RNE x x)"],
                         "(and (not (fp.isNaN x)) (not (fp.isInfinite x)))")
        self.assertIn("(distinct x (_ -zero 3 5))", conditions.values())

    def test_a_workload_gives_rules_about_floats(self):
        self.write("w.smt2", "(declare-const a Float32)(declare-const b Float32)"
                   "(assert (fp.lt b (fp.mul RTZ (fp.neg a) (fp.neg b))))"
                   "(assert (fp.isNaN (fp.roundToIntegral RNE a)))")
        report = self.report("rewrite-enum", "w.smt2", "--improving", "--rewriter", "none")[1]
        self.assertIn(("(fp.isNaN (fp.roundToIntegral m f8_24))", "(fp.isNaN f8_24)"),
                      [(rule["lhs"], rule["rhs"]) for rule in report["rules"]])

    def test_an_export_leaves_out_what_its_language_cannot_say(self):
        self.rules("(_ -zero 3 5) (fp.add RNE S S)", "--max-size", 1, "--rewriter", "none",
                   "--db", "rules.db")
        for language in ("egg", "egg-rust", "egglog", "go", "isle", "llvm", "alive", "rare"):
            done = self.command("rewrite-db", "export", "--status", "proved", "--format", language)
            self.assertEqual(done.returncode, 0, done.stderr)

    def test_synthesis_does_not_guess_an_open_result(self):
        answer = self.command("rewrite-solve", self.write("min.sy", """
            (synth-fun f ((x Float32) (y Float32)) Float32
              ((S Float32)) ((S Float32 ((fp.min x y) (fp.min y x)))))
            (declare-var x Float32) (declare-var y Float32)
            (constraint (= (f x y) (fp.min y x))) (check-synth)""")).stdout
        self.assertIn("(fp.min y x)", answer)


class Languages(Case):
    def test_alive(self):
        for rule, verdict in (
                ("%r = fadd %x, -0.0\n=>\n%r = %x", "proved"),
                ("%r = fadd %x, 0.0\n=>\n%r = %x", "unsound"),
                ("%r = fadd nsz %x, 0.0\n=>\n%r = %x", "proved"),
                ("%r = fadd %x, -0.0\n=>\n%r = fadd nsz %x, -0.0", "unsound"),
                ("Pre: hasNSZ(%r)\n%r = fadd %x, 0.0\n=>\n%r = %x", "proved"),
                ("%r = fsub %x, %x\n=>\n%r = 0.0", "unsound"),
                ("%r = fsub nnan %x, %x\n=>\n%r = 0.0", "proved"),
                ("%a = fadd ninf %x, %y\n%r = fcmp oeq %a, inf\n=>\n%r = false", "proved"),
                ("%r = fadd half %x, %y\n=>\n%r = fadd nnan %y, %x", "unsound"),
                ("%r = fmul half %x, undef\n=>\n%r = nan", "proved"),
                ("%r = fmul half %x, undef\n=>\n%r = 0.0", "unsound"),
                ("%f = sitofp i8 %x to half\n%r = fptosi %f to i8\n=>\n%r = %x", "proved"),
                ("%f = sitofp %x to half\n%r = fptosi %f\n=>\n%r = %x", "unsound"),
                ("%w = fpext %x\n%r = fptrunc %w\n=>\n%r = %x", "proved")):
            self.assertEqual(self.verdicts("r.opt", rule + "\n"), [verdict], rule)

    def test_llvm(self):
        def pair(source, target):
            return "".join(
                f"define float @{name}(float %x, float %y) {{\n{body}\nret float %r\n}}\n"
                for name, body in (("src", source), ("tgt", target)))

        select = "%c = fcmp {0} olt float %x, %y\n%r = select {0} i1 %c, float %x, float %y"
        minimum = "%r = call float @llvm.minimum.f32(float %x, float %y)"
        for source, target, verdict in (
                (select.format(""), minimum, "unsound"),
                (select.format("nnan"), minimum, "unsound"),
                (select.format("nnan nsz"), minimum, "proved"),
                ("%r = fmul float %x, 0x4000000000000000", "%r = fadd float %x, %x", "proved"),
                ("%r = fmul float %x, -1.000000e+00", "%r = fneg float %x", "proved"),
                ("%r = frem float -7.0, 4.0", "%r = fneg float 3.0", "proved"),
                ("%r = call float @llvm.trunc.f32(float %x)",
                 "%r = call float @llvm.floor.f32(float %x)", "unsound")):
            self.assertEqual(self.verdicts("r.ll", pair(source, target)), [verdict], source)

    def test_go(self):
        rules = ("(Mul64F x (Const64F [2])) => (Add64F x x)\n"
                 "(Add32F x (Const32F [0])) => x\n"
                 "(Neg32F (Const32F [c])) && c != 0 => (Const32F [-c])\n"
                 "(Not (Less64F x y)) => (Leq64F y x)\n")
        results = self.results("r.rules", rules, "--format", "go")
        self.assertEqual([result["verdict"] for result in results],
                         ["proved", "unsound", "proved", "unsound"])

    def test_cranelift(self):
        rules = ("(rule (simplify (fmul ty (fneg ty x) (fneg ty y))) (fmul ty x y))\n"
                 "(rule (simplify (fneg ty (fsub ty x y))) (fsub ty y x))\n"
                 "(rule (simplify (fmin ty x y)) (fmin ty y x))\n")
        self.assertEqual(self.verdicts("r.isle", rules), ["proved", "unsound", "proved"])
