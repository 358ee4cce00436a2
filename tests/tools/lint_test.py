"""rewrite-check --lint."""

from command_case import CommandCase


class Lint(CommandCase):
    def remarks(self, name, text, *flags):
        report = self.report("rewrite-check", self.write(name, text), "--lint", *flags)[1]
        return {(remark["kind"], *(place["line"] for place in remark["places"])): remark["example"]
                for remark in report["lint"]}

    def test_loops_that_come_back_and_that_grow(self):
        remarks = self.remarks("a.rare", """(define-rule a ((x Int) (y Int)) (< x y) (> y x))
            (define-rule b ((x Int) (y Int)) (> x y) (< y x))
            (define-rule c ((x ?BitVec)) (bvnot x) (bvneg (bvneg (bvnot x))))
            (define-rule d ((x Int)) (abs x) (abs (- x)))
            (define-cond-rule e ((x Int) (c Int :const)) (> c 0) (* x c) (+ x (* x (- c 1))))""")
        self.assertEqual({key: example for key, example in remarks.items() if key[0] == "loop"},
                         {("loop", 1, 2): "(< x y)", ("loop", 3): "(bvnot x)",
                          ("loop", 4): "(abs x)"})

    def test_a_loop_that_needs_one_rule_to_feed_another(self):
        remarks = self.remarks("a.cpp", """rewrite((x - y) + z, (x + z) - y) ||
            rewrite((x + c0) - y, (x - y) + c0) ||""")
        self.assertEqual([sorted(key[1:]) for key in remarks if key[0] == "loop"], [[1, 2]])

    def test_an_earlier_rule_that_breaks_the_loop_is_heeded(self):
        remarks = self.remarks("a.rules", """(Neg8 (Com8 x)) => (Add8 (Const8 [1]) x)
            (Add8 (Const8 [1]) x) => (Sub8 x (Const8 [-1]))
            (Add8 (Const8 [1]) x) => (Neg8 (Com8 x))""")
        self.assertEqual(list(remarks), [("hidden", 2, 3)])

    def test_duplicates_and_guards(self):
        remarks = self.remarks("a.rules", """(And8 x (Const8 [c])) && c&1 == 1 && c < 0 => x
            (And8 (Const8 [d]) y) && d < 0 && d&1 == 1 => y
            (And8 x (Const8 [-1])) => x
            (And8 x (Const8 [c])) && c < 0 => x
            (Or8 a:(Neg8 x) y) && a.Uses == 1 => y
            (Or8 (Neg8 x) y) => y""")
        self.assertEqual(set(remarks), {("duplicate", 1, 2), ("hidden", 1, 3)})

    def test_a_missing_commuted_variant(self):
        rules = "rewrite((x + y) - x, y) ||\nrewrite((x - y) - x, 0 - y) ||\n"
        self.assertEqual(self.remarks("a.cpp", rules), {("missing-commuted", 1): "y + x - x"})
        self.assertEqual(self.remarks("a.cpp", rules + "rewrite((x + y) - y, x) ||"), {})

    def test_alives_examples_are_nested_instructions(self):
        remarks = self.remarks("a.opt", "%a = add nsw %x, %y\n%r = sub %a, %x\n=>\n%r = %y\n")
        self.assertEqual(remarks, {("missing-commuted", 1): "sub (add nsw %y, %x), %x"})

    def test_an_e_graph_has_no_loops_and_hides_only_by_the_same_result(self):
        remarks = self.remarks("a.rules", """(+ ?a ?b) ==> (+ ?b ?a)
            (+ ?a 0) ==> ?a
            (+ ?a 1) ==> (+ 1 ?a)""", "--sort", "Int")
        self.assertEqual(list(remarks), [("hidden", 1, 3)])

    def test_remarks_fail_only_if_asked_to_and_not_in_the_baseline(self):
        self.write("a.rare", "(define-rule a ((p Bool)) (not (not p)) p)\n"
                             "(define-rule b ((q Bool)) (not (not q)) q)")
        self.assertEqual(self.report("rewrite-check", "a.rare", "--lint")[0].returncode, 0)
        self.assertEqual(self.command("rewrite-check", "a.rare", "--fail-on", "lint").returncode, 1)
        self.assertEqual(self.command("rewrite-check", "a.rare", "--fail-on", "lint", "--baseline",
                                      "report.json").returncode, 0)
