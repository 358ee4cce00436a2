"""Ranking on SMT-LIB problems, and grammars that are made from them."""

import shutil
import unittest

from support import BVTERM4, CORPUS, SHIFT_ID, Case, parse

NIBBLES = "(declare-const a (_ BitVec 4)) (declare-const b (_ BitVec 4))\n"


class Rank(Case):
    def setUp(self):
        super().setUp()
        self.store()

    def score(self, *problems, lhs="(bvlshr s s)", flags=()):
        files = [self.write(f"{i}.smt2", text) for i, text in enumerate(problems)]
        [rule] = [rule for rule in self.json("rank", *files, *flags)["rules"] if rule["lhs"] == lhs]
        return rule["score"]["matches"], rule["score"]["files"], rule["score"]["saved"]

    def test_a_shared_subterm_counts_once(self):
        # Both the shift and the sum go, and #x0 comes.
        problem = NIBBLES + """(define-fun shift ((v (_ BitVec 4))) (_ BitVec 4) (bvlshr v v))
            (assert (let ((c (bvadd a b))) (bvult (bvlshr c c) a)))
            (assert (= (shift (bvadd a b)) b))"""
        self.assertEqual(self.score(problem), (1, 1, 1))
        self.assertEqual(self.score(problem + "(assert (= (bvadd a b) a))"), (1, 1, 0))
        self.assertEqual(self.score(problem + "(assert (= #x0 a))"), (1, 1, 2))
        self.assertEqual(self.score(problem, NIBBLES + "(assert (= a b))", problem), (2, 2, 2))

    def test_a_match_in_what_another_drops_saves_nothing_more(self):
        self.assertEqual(self.score(NIBBLES + """(assert (= #x0
            (let ((c (bvadd (bvlshr a a) b))) (bvlshr c c))))"""), (2, 1, 5))

    def test_reads_every_level_of_an_incremental_script(self):
        level = "(push) (declare-const c (_ BitVec 4)) (assert (= (bvlshr c c) c)) (pop)"
        self.assertEqual(self.score(level * 3)[0], 3)

    def test_other_widths_match_only_on_request(self):
        wide = "(declare-const a (_ BitVec 32)) (assert (= (bvlshr a a) (bvor a #x00000000)))"
        self.assertEqual(self.score(wide), (0, 0, 0))
        self.assertEqual(self.score(wide, flags=["--any-width"]), (1, 1, 1))
        self.assertEqual(self.score(wide, lhs="(bvor s #x0)", flags=["--any-width"]), (1, 1, 2))

    def test_the_ranking_is_kept_until_a_good_one_replaces_it(self):
        self.score(NIBBLES + "(assert (= (bvlshr a a) #x0))")
        self.assertEqual(self.ids("--order", "rank")[0], SHIFT_ID)
        bad = self.write("bad.smt2", NIBBLES + "(assert (= a c))")
        self.assertIn("bad.smt2:2:14: unknown symbol 'c'", self.db("rank", bad, code=2).stderr)
        self.assertIn("not a command of SMT-LIB", self.db("rank", BVTERM4, code=2).stderr)
        self.assertIn("is empty", self.db("rank", self.write("empty.smt2", ""), code=2).stderr)
        self.db("rank")
        self.assertEqual(self.json("report")["workload"], ["0.smt2"])

    def test_a_score_belongs_to_one_direction(self):
        lhs = "(bvand s (bvand s t))"
        rule = self.id_of(lhs)
        problem = NIBBLES + "(assert (= (bvand a (bvand a b)) a))"
        self.assertEqual(self.score(problem, lhs=lhs), (1, 1, 1))
        ranked = self.rule(rule)["score"]
        self.db("accept", rule, "--flip")
        self.assertNotIn("score", self.rule(rule))
        self.assertNotIn("score", self.db("show", rule).stdout)
        self.assertEqual(self.ids("--order", "rank")[-1], rule)
        self.db("accept", rule)
        self.assertEqual(self.rule(rule)["score"], ranked)

        shutil.copy(self.path, self.folder / "other.db")
        self.db("--db", "other.db", "accept", rule, "--flip")
        for _ in range(2):
            self.db("merge", "other.db")
            self.assertNotIn("score", self.rule(rule))
        self.assertEqual(self.score(problem, lhs="(bvand s t)")[:2], (2, 1))
        self.db("accept", rule)
        self.assertNotIn("score", self.rule(rule))

    def test_promise_is_of_the_chosen_direction(self):
        rule = self.id_of("(bvand s (bvand s t))")
        for flags, row in [([], ["0.3750", "2", "3"]), (["--flip"], ["-0.5000", "-2", "1"])]:
            self.db("accept", rule, *flags)
            table = self.db("rank", "--state", "accepted").stdout
            self.assertEqual(table.splitlines()[1].split()[1:4], row)

    def test_a_theory_that_we_lack_costs_only_its_commands(self):
        mixed = self.write("mixed.smt2", NIBBLES + """(declare-const f (Bag Int))
            (assert (bag.member 1 f)) (assert (= (bvlshr a a) b))""")
        self.assertIn("2 commands of this file left out", self.db("rank", mixed).stderr)
        self.assertEqual(self.rule(SHIFT_ID)["score"]["matches"], 1)

    def test_deep_terms(self):
        depth = 50000
        deep = NIBBLES + f"(assert (= b {'(bvnot ' * depth}a{')' * depth}))"
        self.assertEqual(self.score(deep, lhs="(bvnot (bvnot s))"), (depth - 1, 1, depth))

    def test_without_files_general_and_shrinking_rules_come_first(self):
        order = [rule["lhs"] for rule in self.json("rank")["rules"]]
        wanted = ["(bvand s s)", "(bvand s (bvor s t))", "(bvand s (bvand s t))",
                  "(bvshl (bvmul s t) s)"]
        self.assertEqual([lhs for lhs in order if lhs in wanted], wanted)


class GrammarOfProblem(Case):
    def grammar(self, problem, **options):
        return self.run_command("rewrite-enum", self.write("p.smt2", problem), "--print-grammar",
                                **options)

    def test_has_the_operators_sorts_and_constants_of_the_problem(self):
        text = self.grammar(NIBBLES + "(assert (bvult (bvand a b #x7) (bvlshr a #x7)))").stdout
        self.assertEqual(" ".join(text.split("\n", 2)[2].split()), (
            "(synth-fun f ((s (_ BitVec 4)) (t (_ BitVec 4))) Bool ((B Bool) (V4 (_ BitVec 4))) "
            "((B Bool ((bvult V4 V4))) "
            "(V4 (_ BitVec 4) (s t #x7 (bvand V4 V4) (bvlshr V4 V4))))) (check-synth)"))
        direct = self.store(grammar="p.smt2").stdout
        self.assertIn("(rewrite (bvand s s) s)", direct)
        self.assertEqual(self.enumerate(grammar=self.write("p.sy", text)).stdout, direct)
        self.assertEqual(self.json("runs")["runs"][0]["grammar_text"], text)

    def test_has_arrays_and_functions_and_reaches_under_quantifiers(self):
        text = self.grammar("""(declare-fun p (Int) Bool) (declare-const m (Array Int Int))
            (assert (forall ((k Int)) (p (select m (+ k 5)))))""").stdout
        self.assertNotIn("forall", text)
        self.assertIn("(p I)", text)
        self.assertIn("(select A I)", text)
        self.assertIn("(+ j i) (+ i j)", self.enumerate(grammar="p.smt2").stdout)

    def test_takes_the_most_frequent_and_says_so(self):
        assertions = "".join(f"(assert (< (+ n {k}) (* 99 {k})))" for k in range(50))
        text = self.grammar("(declare-const n Int)" + assertions).stdout
        self.assertIn("(i j 99 ", text)
        self.assertIn("Rarer constants left out: 47", text)

    def test_is_told_from_sygus_by_its_content(self):
        problem = NIBBLES + "(assert (= (bvnot a) b))"
        self.assertIn("(bvnot V4)", self.enumerate("--print-grammar", grammar="-",
                                                   input=problem).stdout)
        self.assertEqual(self.grammar(BVTERM4.read_text()).stdout, BVTERM4.read_text())

    def test_a_problem_without_operators_is_an_error(self):
        self.assertIn("p.smt2:1:1: this problem has no operator",
                      self.grammar("(declare-const p Bool) (assert p)", code=2).stderr)

    @unittest.skipUnless((CORPUS / "smtlib").is_dir(), "the public benchmarks are absent")
    def test_public_problems(self):
        largest = [max(family.glob("*.smt2"), key=lambda file: file.stat().st_size)
                   for family in (CORPUS / "smtlib").iterdir() if family.is_dir()]
        for problem in largest:
            with self.subTest(problem.name):
                report = self.store("--json", "-", "--no-prove", grammar=problem, size=1)
                self.assertGreater(parse("rewrite-enum", report.stdout)["sizes"][1]["terms"], 0)
        ranked = self.json("rank", *(CORPUS / "smtlib").glob("*/*.smt2"))["rules"]
        self.assertGreater(ranked[0]["score"]["saved"], 0)
