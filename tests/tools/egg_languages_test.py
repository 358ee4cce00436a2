"""The languages of e-graph tools: Ruler's lines, egg's macros in Rust, and egglog."""

from command_case import CommandCase


class Case(CommandCase):
    def assert_verdicts(self, name, expected, *flags, header=""):
        """`expected` has the verdict of each rule, by its text."""
        self.write(name, header + "".join(f"{rule}\n" for rule in expected))
        report = self.report("rewrite-check", name, *flags)[1]
        self.assertEqual({rule: result["verdict"]
                          for rule, result in zip(expected, report["results"], strict=True)},
                         expected)
        return report


class Ruler(Case):
    def test_integers(self):
        report = self.assert_verdicts("a.rules", {
            "(&& ?a ?a) => ?a": "proved",
            "(/ -7 2) => -3": "proved",
            "(/ ?a 0) ==> 0": "proved",
            "(div -7 2) ==> -3": "unsound",
            "(&& ?a -1) ==> (&& ?a ?a)": "proved",
            "(^ ?a ?a) <=> (< ?a ?a)": "proved",
            "(+ (! ?a) (! (! ?a))) ==> 1": "proved",
            "(select ?a (+ ?a 0) 0) ==> (&& ?a 1)": "unsound",
            "(< (< ?a ?b) 2) ==> 1": "proved"}, "--sort", "Int")
        self.assertEqual(report["results"][0]["leaves_out"], "truth values other than 0 and 1")

    def test_an_unknown_operator_gives_no_alarm_of_its_own(self):
        report = self.assert_verdicts("a.rules", {
            "(sin (- ?a)) ==> (- (sin ?a))": "unsupported",
            "(sin PI) ==> 0": "unsupported",
            "(pow ?a 1/2) ==> (sqrt ?a)": "unsupported",
            "(* 0 (sin ?a)) ==> 0": "proved",
            "(+ (sin ?a) 1) ==> (sin ?a)": "unsound",
            "(* ?a 0) ==> ?a": "unsound"}, "--sort", "Real")
        self.assertEqual(report["unsupported_causes"], [{"cause": "the operator sin", "rules": 2},
                                                        {"cause": "the operator pow", "rules": 1}])

    def test_rulers_rationals_are_undefined_at_zero(self):
        rules = {"(/ ?a ?a) ==> 1": "unsound", "(* 0 (/ 1 ?a)) <=> 0": "proved"}
        self.assert_verdicts("a.rules", rules, "--sort", "Real")
        self.assert_verdicts("a.rules", dict(zip(rules, ["proved", "unsound"])), "--sort", "Real",
                             "--semantics", "ruler")


class Rust(Case):
    def test_guards_and_code(self):
        self.assert_verdicts("a.rs", {
            'rw!("a"; "(< ?x (+ ?x ?c))" => "1" if crate::is_const_pos("?c")),': "proved",
            'rw!("b"; "(< ?x (+ ?x ?c))" => "1" if is_const_neg("?c")),': "unsound",
            'rw!("c"; "(< ?x (+ ?x ?c))" => "1" if is_nice("?c")),': "unsupported",
            'rw!("d"; "(/ 0 ?x)" => "(0))" if |g, _, s| g[s].ok),': "proved",
            'rw!("e"; "(+ ?x 0)" => { Fold { x: 1 } }),': "unsupported",
            'rewrite!("f"; "(/ (* ?x ?y) ?y)" <=> "?x"),': "unsound",
            'rw!("g"; "(min ?c ?d)" => "?c" if compare_c0_c1("?c", "?d", "<=")),': "proved",
            'rw!("h"; "(max ?c ?d)" => "?c" if compare_c0_c1("?c", "?d", "<=")),': "unsound"},
            header='// rw!("no"; "1" => "2")\nconst S: &str = "rw!(";\n')

    def test_an_error_in_a_pattern_has_its_place(self):
        self.write("a.rs", '\nrw!("a"; "(+ ?x 0" => "?x")')
        self.assertIn("a.rs:2:11: unbalanced", self.command("rewrite-check", "a.rs").stderr)

    def test_a_repair_is_a_guard_that_is_read_back(self):
        self.write("a.rs", 'rw!("a"; "(max ?x 0)" => "?x")')
        repair = self.report("rewrite-check", "a.rs", "--repair")[1]["results"][0]["repair"]
        self.assertRegex(repair["rule"], r'^rw!\("a"; .* if ConditionEqual::parse\(.*\)\)$')
        self.assert_verdicts("b.rs", {repair["rule"]: "proved"})


class Egglog(Case):
    HEADER = """(datatype Math (Num i64) (Add Math Math) (Mul Math Math) (Div Math Math)
        (Var String))
        (relation positive (Math))
        (let $two (Num 2))
        (rule ((= e (Add a b))) ((positive e)))\n"""

    def test_primitives_globals_and_facts(self):
        self.assert_verdicts("a.egg", {
            "(rewrite (Div (Num a) (Num b)) (Num (/ a b)))": "proved",
            "(rewrite (Add (Num a) (Num b)) (Num (- a b)))": "unsound",
            "(birewrite (Mul x $two) (Add x x) :ruleset r)": "proved",
            "(rewrite (Div x x) (Num 1))": "proved",
            "(birewrite (Mul (Num 0) (Div x x)) (Num 0))": "unsound",
            "(rewrite (Mul x y) x :when ((= y (Num c)) (< 0 c) (< c 2)))": "proved",
            "(rewrite (Mul x y) x :when ((= y (Num c)) (< 0 c) (< c 3)))": "unsound",
            "(rewrite (Mul x x) x :when ((positive x)))": "unsupported",
            "(rewrite (Div _ _) (Num 1))": "unsound",
            "(rewrite (Add x (Num c)) x :when ((bool-= c 0)))": "unsound",
            "(rewrite (Add x y) x :when ((Eq y (Num 0))))": "unsound",
            "(rewrite (Add x (Num c)) x :when ((guard (bool-= c 0))))": "proved",
            "(push) (let z (Num 0)) (pop) (rewrite (Add x z) x)": "unsound",
            '(rewrite (Var "a") (Var "b"))': "unsupported"}, header=self.HEADER)

    def test_an_i64_has_only_its_own_values(self):
        self.write("a.egg", "(rewrite (Num c) (Num (& c -1)))")
        self.assertEqual(self.command("rewrite-check", "a.egg", "--steps", 0).returncode, 0)

    def test_a_number_wraps_around_in_a_bit_vector_but_not_in_a_guard(self):
        self.assert_verdicts("a.egg", {
            "(rewrite (Mul x (Num 256)) (Num 0))": "proved",
            "(rewrite (Eq (Num c) (Num 0)) (False) :when ((!= c 0)))": "unsound"},
            "--sort", "(_ BitVec 8)", header=self.HEADER)
