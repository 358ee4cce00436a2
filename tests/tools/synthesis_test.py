"""rewrite-solve on SyGuS problems. Z3 and a reader of the tests' own check each solution."""

import os
import random
import subprocess
import unittest
from itertools import product
from pathlib import Path

from benchmarks.sygus_check import fault_of, parse

SOLVE = Path(os.environ["RULESMITH_BIN_DIR"]) / "rewrite-solve"
INTS = """((S Int) (B Bool)) ((S Int ({} 0 1 (+ S S) (- S S) (ite B S S)))
  (B Bool ((<= S S) (and B B))))"""
XY = "(declare-var x Int)(declare-var y Int)"
UNARY = f"(synth-fun f ((x Int)) Int {INTS.format('x')}){XY}"


def solve(problem, *flags):
    return subprocess.run([SOLVE, "--language", "sygus", "--time-limit", "600", *flags],
                          input=problem, text=True, capture_output=True, check=False)


def examples(pairs):
    return "".join(f"(constraint (= (f {given}) {wanted}))" for given, wanted in pairs)


class Synthesis(unittest.TestCase):
    def solved(self, problem, *flags):
        result = solve(problem, *flags)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        self.assertEqual(fault_of(problem, result.stdout), "", result.stdout)
        return result.stdout

    def test_the_answer_is_in_standard_form_and_small(self):
        problem = UNARY + examples([("x", "(* 2 x)")])
        self.assertEqual(self.solved(problem), "(\n(define-fun f ((x Int)) Int (+ x x))\n)\n")

    def test_each_check_is_about_what_stands_before_it(self):
        start = "(synth-fun f ((x Int)) Int ((S Int)) ((S Int (0 1))))" + examples([(0, 0)])
        zero = "(\n(define-fun f ((x Int)) Int 0)\n)\n"
        other = examples([(0, 1)])
        for rest, answers in [(f"(check-synth)(exit){other} ) |", zero),
                              (f"(check-synth){other}", zero),
                              (f"(check-synth){other}(check-synth)", zero + "infeasible\n")]:
            self.assertEqual(solve(start + rest).stdout, answers)

    def test_a_reduction_is_a_bit_or_a_truth_as_its_place_needs(self):
        for sort, value in [("(_ BitVec 1)", "#b1"), ("Bool", "true")]:
            problem = (f"(synth-fun f ((x (_ BitVec 4))) {sort} ((S {sort})) ((S {sort} "
                       "((bvredand x) (bvredor x)))))" + examples([("#x2", value)]))
            self.assertIn("(distinct x #x0)" if sort == "Bool" else "(bvredor x)",
                          solve(problem).stdout)

    def test_a_parameter_keeps_the_name_of_an_operator(self):
        problem = ("(synth-fun abs ((mod Int)) Int)(declare-var x Int)"
                   "(constraint (= (abs x) (+ x x)))")
        self.assertEqual(solve(problem).stdout,
                         "(\n(define-fun abs ((mod Int)) Int (+ mod mod))\n)\n")

    def test_horn_clauses_are_constraints(self):
        clauses = ("(synth-fun i ((x Int)) Bool ((B Bool)) ((B Bool ((= x 0) (<= x 0) {}))))"
                   "(chc-constraint ((y Int)) (= y 0) (i y))"
                   "(chc-constraint ((y Int) (z Int)) (and (i y) (= z (+ y 1))) (i z))"
                   "(chc-constraint ((y Int)) (and (i y) (< y 0)) false)")
        self.assertIn("(>= x 0)", solve(clauses.format("(>= x 0)")).stdout)
        self.assertEqual(solve(clauses.format("true")).stdout, "infeasible\n")

    def test_the_checker_finds_faults(self):
        problem = UNARY + examples([("x", "(* 2 x)")])
        self.assertIn("grammar", fault_of(problem, "((define-fun f ((x Int)) Int (* 2 x)))"))
        self.assertIn("says sat", fault_of(problem, "((define-fun f ((x Int)) Int x))"))

    def test_a_maximum_is_built_by_cases(self):
        names = "abcde"
        call = f"(f {' '.join(names)})"
        self.solved(f"(synth-fun f ({''.join(f'({v} Int)' for v in names)}) Int "
                    f"{INTS.format(' '.join(names))})"
                    + "".join(f"(declare-var {v} Int)" for v in names)
                    + "".join(f"(constraint (>= {call} {v}))" for v in names)
                    + f"(constraint (or {' '.join(f'(= {call} {v})' for v in names)}))")

    def test_a_defined_function_serves_as_the_conditional(self):
        draw = random.Random(1)
        inputs = [draw.getrandbits(32) for _ in range(300)]
        outputs = [[x + x + 1, x ^ x >> 1, ~x & x + x, x + (x >> 1)][x % 4] % 2**32 for x in inputs]
        self.solved("""(define-sort V () (_ BitVec 32))
          (define-fun pick ((a V) (c V) (b V)) V (ite (= c #x00000001) a b))
          (synth-fun f ((x V)) V ((Start V (x #x00000001 (bvnot Start) (bvlshr Start #x00000001)
            (bvand Start Start) (bvxor Start Start) (bvadd Start Start) (pick Start Start Start)))))
          """ + examples((f"#x{x:08x}", f"#x{y:08x}") for x, y in zip(inputs, outputs)))

    def test_long_strings_are_spelled_by_cases(self):
        names = ["alpha particle counter", "beta blockers.txt", "gamma ray observatory.txt",
                 "delta of the river", "epsilon neighbourhood", "zeta function zeros.txt"]
        self.solved("""(synth-fun f ((s String)) String ((S String) (I Int) (B Bool))
          ((S String (s "/" "." ".txt" (str.++ S S) (str.at S I) (ite B S S))) (I Int (0 1 2))
           (B Bool ((str.suffixof S S)))))""" + examples(
            (f'"{s}"', f'"/{s[0]}/{s[1]}/{s[2]}/{s}"' if "." in s else f'"./{s[2]}.{s}.txt"')
            for s in names))

    def test_a_sum_of_two_large_terms_is_met_from_above(self):
        self.solved("""(define-sort V () (_ BitVec 32))
          (synth-fun f ((x V) (y V)) V ((S V)) ((S V (x y #x00000003 (bvsub S S) (bvand S S)
            (bvor S S) (bvshl S S) (bvlshr S S)))))
          (declare-var x V)(declare-var y V)
          (constraint (= (f x y) (bvsub (bvlshr (bvand (bvshl x #x00000003) y) x)
             (bvshl (bvor (bvlshr y #x00000003) x) #x00000003))))""")

    def test_an_invariant(self):
        self.solved("""(synth-inv inv ((x Int) (y Int)))
          (define-fun pre ((x Int) (y Int)) Bool (and (= x 0) (= y 0)))
          (define-fun step ((x Int) (y Int) (x! Int) (y! Int)) Bool
            (and (= x! (+ x 1)) (= y! (+ y 2))))
          (define-fun post ((x Int) (y Int)) Bool (=> (= x 40) (= y 80)))
          (inv-constraint inv pre step post)""")

    def test_functions_that_depend_on_one_another(self):
        functions = "".join(f"(synth-fun {f} ((x Int) (y Int)) Int {INTS.format('x y')})"
                            for f in "fhg")
        answer = self.solved(functions + XY + """(constraint (= (+ (f x y) (g x y)) (+ x x 1)))
          (constraint (= (- (f x y) (g x y)) (+ y y 1))) (constraint (> (h x y) x))""")
        self.assertEqual([definition[1] for definition in parse(answer)[0]], list("fhg"))

    def test_nested_calls_assumptions_and_constants(self):
        self.solved(UNARY + examples([("(f x)", "(+ x 2)")]))
        self.solved(f"(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 0)))){XY}(assume (< x 0))"
                    "(constraint (> (f x) x))")
        self.solved("(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x (Constant Int) (+ S S)))))"
                    + XY + examples([("x", "(+ x 3571)")]))
        self.solved(f"(declare-fun u (Int) Int)(synth-fun f ((x Int) (y Int)) Int){XY}"
                    "(constraint (= (u (f x y)) (u (- y x))))")

    def test_a_name_of_an_operator_is_given_back_as_it_was(self):
        self.assertIn("(abs x)", self.solved(
            "(define-fun abs ((x Int)) Int (+ x 5))(synth-fun f ((x Int)) Int ((Start Int "
            "(x (abs Start)))))" + examples([(1, 6)])))

    def test_infeasible_exactly_when_no_term_of_a_finite_grammar_fits(self):
        grammar = """(synth-fun f ((p Bool) (q Bool)) Bool ((S Bool) (T Bool))
          ((S Bool ((and T T) (not T))) (T Bool (p q (or p q)))))"""
        inputs = list(product([False, True], repeat=2))
        parts = [tuple(g(p, q) for p, q in inputs)
                 for g in (lambda p, q: p, lambda p, q: q, lambda p, q: p or q)]
        tables = {tuple(not a for a in t) for t in parts}
        tables |= {tuple(a and b for a, b in zip(s, t)) for s in parts for t in parts}
        for table in product([False, True], repeat=4):
            problem = grammar + examples((f"{p} {q}".lower(), str(value).lower())
                                         for (p, q), value in zip(inputs, table))
            for flags in [(), ("--no-example-pruning",)]:
                if table in tables:
                    self.solved(problem, *flags)
                else:
                    self.assertEqual(solve(problem, *flags).stdout, "infeasible\n")

    def test_no_other_grammar_is_called_infeasible(self):
        for productions, wanted in [("0 (+ S S)", "1"), ("(Constant Int)", "(* 77 77 77)"),
                                    ("(div x 0)", "(+ (div 1 0) 1)")]:
            result = solve(f"(synth-fun f ((x Int)) Int ((S Int)) ((S Int ({productions}))))"
                           + examples([(1, wanted)]))
            self.assertEqual((result.stdout, result.returncode), ("fail\n", 0), productions)

    def test_a_limit_ends_the_search(self):
        result = subprocess.run([SOLVE, "--time-limit", "0.5", "--stats"], text=True, check=False,
                                capture_output=True, input=(
            "(set-logic NIA)(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 1 (+ S S)))))"
            + XY + examples([("x", "(* x x)")])))
        self.assertEqual((result.stdout, result.returncode), ("fail\n", 3))
        self.assertIn(":rounds", result.stderr)

    def test_a_stream_has_each_solution_once(self):
        problem = ("(synth-fun f ((x Int)) Int ((S Int) (T Int)) ((S Int (T (+ T T))) "
                   "(T Int (x 0 1 2))))" + examples([(1, 2)]))
        for rewriter, count in [("none", 7), ("std", 3)]:
            stream = solve(problem, "--stream", "--rewriter", rewriter).stdout
            solutions = stream.split("\n)\n")[:-1]
            self.assertEqual((len(solutions), len(set(solutions))), (count, count), solutions)
            for solution in solutions:
                self.assertEqual(fault_of(problem, solution + ")"), "")

    def test_bad_input_is_refused_with_its_place(self):
        result = solve("(synth-fun f ((x Int)) Int)\n(constraint (= (f y) 1))")
        self.assertEqual(result.returncode, 2)
        self.assertIn("<stdin>:2:19: unknown symbol 'y'", result.stderr)
        self.assertIn("rewrite-enum", solve("(find-synth :rewrite ((S Int)) ((S Int (0))))").stderr)
