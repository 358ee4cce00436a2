"""Datatypes, sequences, sets, arrays and declared functions through the commands."""

import json

from command_case import ROOT, CommandCase, z3

LIST = "(declare-datatype Ints ((nil) (cons (head Int) (tail Ints))))"
LISTS = LIST + "(declare-const l Ints)(declare-const m Ints)(declare-const n Int)"
OPTION = "(declare-datatypes ((Option 1)) ((par (T) ((none) (some (value T))))))"
GRAMMARS = ("arrays", "functions", "lists", "sequences")


class Case(CommandCase):
    def solve(self, script, name="p.smt2"):
        self.write(name, script)
        return self.command("rewrite-solve", "--check-models", name).stdout

    def expect_answers(self, declarations, *rows):
        for formula, answer in rows:
            self.assertEqual(self.solve(f"{declarations}(assert {formula})(check-sat)"),
                             answer + "\n", formula)


class Datatypes(Case):
    def test_constructors_are_distinct_injective_and_acyclic(self):
        self.expect_answers(
            LISTS,
            ("(and (= l (cons n m)) (= l nil))", "unsat"),
            ("(and (= l (cons n m)) (= l (cons 1 m)) (> n 1))", "unsat"),
            ("(and (= l (cons 1 m)) (= m (cons 2 l)))", "unsat"),
            ("(and ((_ is cons) l) (= (tail l) l))", "unsat"),
            ("(and (is-cons l) (is-cons m) (= (head l) (head m)) (= (tail l) (tail m))"
             " (distinct l m))", "unsat"),
            ("(distinct l m nil (cons n l) (cons n m) (cons 0 nil))", "sat"))

    def test_a_selector_of_another_constructor_is_any_function(self):
        self.expect_answers(
            LISTS,
            ("(and (= (head nil) 7) (= (tail nil) (cons 1 nil)))", "sat"),
            ("(and (= l nil) (= m nil) (distinct (head l) (head m)))", "unsat"))

    def test_a_finite_datatype_has_only_its_values(self):
        declarations = OPTION + "".join(f"(declare-const {x} (Option Bool))" for x in "abcd")
        self.expect_answers(declarations, ("(distinct a b c)", "sat"),
                            ("(distinct a b c d)", "unsat"))

    def test_match_and_update(self):
        self.expect_answers(
            LISTS,
            ("(distinct (match l ((nil 0) ((cons h t) h))) (ite (= l nil) 0 (head l)))", "unsat"),
            ("(distinct (match l (((cons h t) t) (other other))) (ite (= l nil) l (tail l)))",
             "unsat"),
            ("(distinct ((_ update head) (cons 1 l) 2) (cons 2 l))", "unsat"),
            ("(distinct ((_ update-field head) nil 2) nil)", "unsat"))

    def test_the_older_declaration_and_shared_names(self):
        self.expect_answers(
            "(declare-datatypes (T) ((Stack end (on (top T) (below Stack)))))"
            "(declare-datatypes () ((Line end (on (top Bool)))))(declare-const s (Stack Int))",
            ("(and (= s (on 3 (as end (Stack Int)))) (top (on (< (top s) 3))))", "unsat"))

    def test_a_model_can_be_read_back(self):
        script = (OPTION + LIST + "(declare-const a (Option (Option Ints)))"
                  "(declare-const s (Seq (Option Real)))"
                  "(assert (= (head (value (value a))) (- 2)))(assert ((_ is some) a))"
                  "(assert (= (seq.len s) 2))(assert (= (seq.nth s 0) (as none (Option Real))))")
        values = self.solve(script + "(check-sat)(get-value (a s))").splitlines()[1]
        equations = values[1:-1].replace("(a ", "(= a ", 1).replace("(s ", "(= s ", 1)
        self.assertEqual(self.solve(f"{script}(assert (and {equations}))(check-sat)"), "sat\n")

    def test_a_bad_declaration_is_an_error_with_its_place_and_declares_nothing(self):
        for text, message in (
                ("(declare-datatype D ((c (s D))))", r"1:19: .*not well-founded"),
                ("(declare-datatypes ((D 0) (E 0)) (((c (s E))) ((e (t D)))))", "not well-founded"),
                ("(declare-datatype D ())", "needs a constructor"),
                ("(declare-datatype D ((c) (c)))", r"1:27: .*'c' twice"),
                ("(declare-datatype D ((c (s Integer))))", "1:28: unknown sort"),
                ("(declare-datatypes ((D 1)) (((c))))", "has arity 0"),
                ("(declare-datatype D ((c (s (Array Int D)))))", "recursion through")):
            lines = self.solve(text + "(declare-const c Int)(declare-sort D 0)").splitlines()
            self.assertEqual(len(lines), 1, text)
            self.assertRegex(lines[0], message)

    def test_a_bad_term_is_an_error_with_its_place(self):
        for term, message in (("(match l ((nil 0)))", "no case for 'cons'"),
                              ("(match l ((nil 0) ((cons h) 1)))", "'cons' has 2 fields"),
                              ("(match l ((nil 0) (x x)))", "this case has sort Ints"),
                              ("(match n ((x x)))", "no datatype"),
                              ("((_ is snoc) l)", "no constructor 'snoc'"),
                              ("(cons l l)", "must be Int"),
                              ("none", "ambiguous")):
            self.assertRegex(self.solve(f"{LISTS}{OPTION}\n(simplify {term})"),
                             rf"p\.smt2:2:\d+: .*{message}")

    def test_a_pop_forgets_a_datatype(self):
        script = f"(push){LIST}(pop)(declare-datatype Ints ((nil)))(declare-const l Ints)"
        self.expect_answers(script, ("(distinct l nil)", "unsat"))

    def test_a_long_list(self):
        length = 100000
        for element in ("1", "n"):
            chain = f"(cons {element} " * length + "nil" + ")" * length
            answer = self.solve(f"{LISTS}(assert (= l {chain}))(assert (= (head (tail l)) 1))"
                                "(check-sat)(get-value (l))")
            self.assertEqual(answer.count("(cons 1 "), length)

    def test_an_axiom_about_a_constructor_is_instantiated(self):
        self.expect_answers(
            LISTS + "(declare-fun size (Ints) Int)(assert (= (size nil) 0))"
            "(assert (forall ((h Int) (t Ints)) (= (size (cons h t)) (+ 1 (size t)))))",
            ("(and ((_ is cons) l) (forall ((h Int)) (distinct l (cons h (tail l)))))", "unsat"),
            ("(distinct (size (cons 1 (cons 2 nil))) 2)", "unsat"),
            ("(and ((_ is cons) l) (= (tail l) nil) (distinct (size l) 1))", "unsat"))

    def test_a_recursive_axiom_with_selectors_is_unfolded(self):
        self.expect_answers(
            LISTS + "(declare-fun size (Ints) Int)(assert (forall ((k Ints)) (>= (size k) 0)))"
            "(assert (forall ((k Ints)) (= (size k) (ite (= k nil) 0 (+ 1 (size (tail k)))))))",
            ("(and (= (size l) 2) (distinct (tail (tail l)) nil))", "unsat"))


class Collections(Case):
    def test_sequences_have_the_elements_of_their_sort(self):
        self.expect_answers(
            "(declare-const s (Seq Bool))(declare-const t (Seq Int))(declare-const n Int)",
            ("(distinct (seq.at s 0) (seq.at s 1) (seq.at s 2))", "sat"),
            ("(and (> (seq.len s) 2) (distinct (seq.at s 0) (seq.at s 1) (seq.at s 2)))", "unsat"),
            ("(and (= (seq.len t) 3) (= (+ (seq.nth t 0) (seq.nth t 2)) (- 1000000)))", "sat"),
            ("(and (= (seq.unit n) (seq.unit 4)) (> n 4))", "unsat"),
            ("(and (seq.contains t (seq.unit n)) (= (str.len t) 1) (< (seq.nth t 0) n))", "unsat"),
            ("(and (= (seq.len t) 0) (= (seq.nth t 0) 5) (= (seq.nth t 1) 6))", "sat"))

    def test_sets(self):
        self.expect_answers(
            "(declare-const a (Set Int))(declare-const b (Set Int))(declare-const n Int)",
            ("(and (set.subset a b) (set.subset b a) (distinct a b))", "unsat"),
            ("(and (set.member n (set.minus (set.insert 1 2 a) a)) (> n 2))", "unsat"),
            ("(and (set.member 1 a) (not (set.member (set.choose a) a)))", "unsat"),
            ("(distinct a b (set.union a b) (set.inter a b))", "sat"))

    def test_rules(self):
        for rule, verdict in (
                ("((a ?Set) (b ?Set)) (set.minus a (set.minus a b)) (set.inter a b)", "proved"),
                ("((a ?Set) (b ?Set)) (set.minus (set.union a b) b) a", "unsound"),
                ("((a ?Set)) (set.minus a a) (@set.empty_of_type (@type_of a))", "proved"),
                ("((a ?Set) (b ?Set)) (set.card (set.union a b)) (+ (set.card a) (set.card b))",
                 "unsound"),
                ("((e ?)) (str.len (seq.unit e)) 1", "proved"),
                ("((s ?Seq) (e ?)) (seq.nth (seq.++ (seq.unit e) s) 0) e", "proved"),
                ("((s ?Seq) (i Int)) (seq.unit (seq.nth s i)) (seq.at s i)", "unsound"),
                ("((s (Seq Int))) (seq.++ s (as seq.empty (Seq Int))) s", "proved"),
                ("((i Int)) (select ((as const (Array Int Int)) 1) i) 1", "proved")):
            self.assertEqual(self.result_of(rule)["verdict"], verdict, rule)

    def result_of(self, rule, *flags):
        self.write("r.rare", f"(define-rule r {rule})")
        result, = self.report("rewrite-check", "r.rare", *flags)[1]["results"]
        return result

    def test_points_reach_the_sizes_that_a_rule_names_and_stay_small_otherwise(self):
        self.assertEqual(self.result_of("((a (Set Int))) (<= (set.card a) 40) true")["verdict"],
                         "unsound")
        growing = ("((s (Seq Int)) (t (Seq Int))) (seq.replace_all s s (seq.replace_all t s t))"
                   " (seq.replace_all (seq.replace_all s s t) s t)")
        self.assertEqual(self.result_of(growing)["verdict"], "tested")

    def test_repairs_know_members_subsets_and_lengths(self):
        for rule, condition in (
                ("((a (Set Int)) (b (Set Int))) (set.inter a b) a", "(set.subset a b)"),
                ("((a ?Set) (e ?)) (set.union (set.singleton e) a) a", "(set.member e a)"),
                ("((s (Seq Int)) (n Int)) (seq.extract s 0 n) s", "(seq.len s)")):
            self.assertIn(condition, self.result_of(rule, "--repair")["repair"]["rule"])

    def test_an_integer_may_stand_for_a_real_element(self):
        self.expect_answers("(declare-const a (Set Real))",
                            ("(not (set.member 1 (set.insert 1.0 a)))", "unsat"))


class Grammars(Case):
    def rules_of(self, name, *flags):
        return self.report("rewrite-enum", ROOT / f"grammars/{name}.sy", "--max-size", 2, *flags)[1]

    def expect_z3_to_confirm(self, report):
        script = "".join(report.get("definitions", []))
        script += "".join(f"(declare-const {v['name']} {v['sort']})" for v in report["variables"])
        for rule in report["rules"]:
            script += (f"(push)(assert {rule.get('condition', 'true')})"
                       f"(assert (distinct {rule['lhs']} {rule['rhs']}))(check-sat)(pop)")
        self.assertEqual(z3(script).split(), ["unsat"] * len(report["rules"]))

    def test_a_report_declares_all_that_its_rules_need(self):
        for name in GRAMMARS:
            report = self.rules_of(name, "--rewriter", "none")
            self.assertTrue(report["rules"], name)
            self.expect_z3_to_confirm(report)

    def test_conditions_and_costs(self):
        for name in GRAMMARS:
            for flag in ("--conditions", "--improving"):
                self.expect_z3_to_confirm(self.rules_of(name, "--rewriter", "none", flag))

    def test_another_rewriter_is_told_the_declarations(self):
        for name in GRAMMARS:
            own = self.rules_of(name, "--rewriter", "none")
            other = self.rules_of(name, "--rewriter", "cmd:z3 -in")
            self.assertLess(len(other["rules"]), len(own["rules"]), name)
            self.assertEqual(other["sizes"][-1]["classes"], own["sizes"][-1]["classes"])

    def test_z3_may_answer_with_a_constructor_that_lacks_its_sort(self):
        self.write("g.sy", OPTION + """
            (synth-fun f ((o (Option Int)) (p Bool)) (Option Int) ((S (Option Int)))
              ((S (Option Int) (o (as none (Option Int)) (ite p S S)))))""")
        report = self.report("rewrite-enum", "g.sy", "--max-size", 1, "--rewriter", "cmd:z3 -in")[1]
        self.assertEqual(report["rules"], [])

    def test_no_rule_names_an_element_of_a_declared_sort(self):
        self.write("g.sy", "(declare-sort U 0)(declare-fun g (U) U)"
                   "(synth-fun f ((x U)) U ((S U)) ((S U (x (g S)))))")
        listed = self.command("rewrite-enum", "g.sy", "--no-prove", "--samples", 1).stdout
        self.assertEqual(listed, "(candidate-rewrite (g x) x)\n")

    def test_a_database_keeps_the_declarations(self):
        for name in GRAMMARS:
            found = self.rules_of(name, "--rewriter", "none", "--no-prove", "--db", f"{name}.db")
            database = ("rewrite-db", "--db", f"{name}.db")
            self.assertEqual(self.command(*database, "prove").returncode, 0)
            listed = self.command(*database, "list", "--json", "-").stdout
            self.assertEqual({(rule["id"], rule["status"]) for rule in json.loads(listed)["rules"]},
                             {(rule["id"], "proved") for rule in found["rules"]})

    def test_many_fields_and_arguments(self):
        self.write("g.sy", """
            (declare-datatype R ((make (a Int) (b Int) (c Int) (d Int) (e Int))))
            (declare-fun g (Int Int Int Int Int) Int)
            (synth-fun f ((x Int) (y Int)) Int ((I Int) (W R))
              ((I Int (x y (e W) (g x x x x I))) (W R ((make x x x x I)))))""")
        report = self.report("rewrite-enum", "g.sy", "--max-size", 2, "--rewriter", "none")[1]
        self.assertEqual([(rule["lhs"], rule["rhs"]) for rule in report["rules"]],
                         [("(e (make x x x x y))", "y")])

    def test_a_grammar_from_a_problem_has_its_sorts_and_functions(self):
        self.write("p.smt2", LISTS + """
            (declare-sort U 0) (declare-fun f (U Ints) U) (declare-fun k (U) Bool)
            (declare-const a (Array Int U))
            (assert (k (f (select (store a n (select a 1)) (head l)) (cons 1 (tail nil)))))""")
        grammar = self.command("rewrite-enum", "p.smt2", "--print-grammar").stdout
        for part in ("(f U D)", "(k U)", "(store A I U)", "(cons I D)", "(synth-fun f_ ", "(k_ U)"):
            self.assertIn(part, grammar)
        self.expect_z3_to_confirm(
            self.report("rewrite-enum", "p.smt2", "--max-size", 3, "--rewriter", "none")[1])


class Synthesis(Case):
    def test_a_function_without_a_grammar(self):
        for problem, body in (
                (LIST + "(synth-fun f ((l Ints)) Int)(declare-var n Int)(declare-var l Ints)"
                 "(constraint (= (f (cons 0 (cons n l))) n))", "(head (tail l))"),
                ("(declare-sort U 0)(declare-fun g (U) U)(synth-fun f ((x U)) U)(declare-var x U)"
                 "(constraint (= (f (g x)) (g (g (g x)))))", "(g (g x))"),
                ("(define-sort A () (Array Int Int))(synth-fun f ((a A) (i Int)) A)"
                 "(declare-var a A)(declare-var i Int)(declare-var j Int)"
                 "(constraint (= (select (f a i) j) (ite (= i j) 0 (select a j))))",
                 "(store a i 0)"),
                ("(synth-fun f ((s (Seq Int)) (n Int)) (Seq Int))(declare-var s (Seq Int))"
                 "(declare-var n Int)(constraint (seq.prefixof s (f s n)))"
                 "(constraint (seq.suffixof (seq.unit n) (f s n)))", "(seq.++ s (seq.unit n))")):
            self.assertIn(f" {body})", self.solve(problem + "(check-synth)", "p.sy"))
