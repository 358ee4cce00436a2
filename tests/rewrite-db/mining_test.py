"""Rules from a workload, their way through the database, and ranking on what a rewriter leaves."""

import shutil
import unittest

from support import BIN, Case, parse

Z3 = "cmd:z3 -in"
BOUNDS = "(declare-const n Int) (assert (or (<= n {}) (<= n {})))"
ABSORPTION = """(declare-const a (_ BitVec {0})) (declare-const b (_ BitVec {0}))
(declare-const c (_ BitVec {0}))
(assert (bvult (bvand c a (bvor a b)) (bvmul b c)))"""
MODULE = """define i32 @f(i32 %a, i32 %b, ptr %out) {{
  %either = or i32 %a, %b
  %sum = add i32 %a, %b
  {}
  %r = sub i32 %either, %sum
  ret i32 %r
}}
"""


class WorkloadCase(Case):
    def mine(self, *words, rewriter="std", **options):
        done = self.run_command("rewrite-enum", *words, "--improving", "--rewriter", rewriter,
                                "--json", "-", **options)
        return parse("rewrite-enum", done.stdout)["rules"]

    def ranked(self, *words):
        rules = self.json("rank", *words)["rules"]
        return {rule["lhs"]: rule["score"] for rule in rules if rule["score"]["files"] > 0}


class Mining(WorkloadCase):
    def test_literals_become_constants_and_files_decide_the_order(self):
        (self.folder / "all/deeper").mkdir(parents=True)
        self.write("all/one.smt2", BOUNDS.format(10, 42))
        self.write("all/deeper/two.smt2", BOUNDS.format(7, 500))
        self.write("all/THREE.SMT2", ABSORPTION.format(16))
        self.write("all/notes.txt", "not a problem")
        bounds, absorption = self.mine("all", "all/./one.smt2")
        self.assertRegex(bounds["lhs"], r"\(or \(<= x c\d\) \(<= x c\d\)\)")
        self.assertEqual((bounds["status"], bounds["saves"], bounds["score"]["files"]),
                         ("proved", 2, 2))
        self.assertEqual([each["file"] for each in bounds["score"]["examples"]],
                         ["all/deeper/two.smt2", "all/one.smt2"])
        self.assertEqual((absorption["rhs"], absorption["widths"]), ("x16", {"verdict": "all"}))

    def test_two_rules_share_a_long_conjunction(self):
        self.write("p.smt2", """(declare-const n Int) (declare-const p Bool) (declare-const q Bool)
            (assert (and (<= n 10) p (<= n 42) (or p q)))""")
        examples = [rule["score"]["examples"] for rule in self.mine("p.smt2")]
        self.assertCountEqual([(each["term"], each["result"]) for [each] in examples],
                              [("(and (<= n 10) (<= n 42))", "(<= n 10)"),
                               ("(and p (or p q))", "p")])

    def test_moving_negations_is_no_rule(self):
        self.write("p.smt2", """(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)
            (assert (not (and (not p) (not q)))) (assert (not (not r)))""")
        rules = self.mine("p.smt2", rewriter="none")
        self.assertEqual([(rule["lhs"], rule["rhs"]) for rule in rules], [("(not (not p))", "p")])

    def test_another_program_sees_inside_functions_and_quantifiers(self):
        self.write("p.smt2", """(declare-sort U 0) (declare-fun f (Bool U) U) (declare-const u U)
            (declare-const p Bool) (declare-const q Bool) (declare-const pi Int)
            (assert (= u (f (and p (or p q) true) u)))
            (assert (forall ((k Int)) (or (not (= k pi)) (<= k pi) (= u (f q u)))))""")
        rules = self.mine("p.smt2", rewriter=Z3)
        self.assertCountEqual([rule["rhs"] for rule in rules], ["p", "true"])

    def test_a_file_that_breaks_the_rewriter_is_left_out(self):
        self.write("good.smt2", ABSORPTION.format(8))
        self.write("fatal.smt2", BOUNDS.format(1, 666))
        rewriter = f"cmd:sed -u /666/Q | {BIN}/rewrite-solve --rewriter std -"
        done = self.run_command("rewrite-enum", "good.smt2", "fatal.smt2", "--rewriter", rewriter)
        self.assertRegex(done.stderr, r"(?s)fatal.smt2: the rewriter .* this file is left out")
        self.assertIn("shrinks 1 file", done.stdout)
        done = self.run_command("rewrite-enum", "good.smt2", "fatal.smt2", "--rewriter",
                                "cmd:no-such-solver", code=2)
        self.assertIn("no-such-solver", done.stderr)

    def test_a_rewriter_that_refuses_everything_is_an_error(self):
        self.write("p.smt2", ABSORPTION.format(8))
        rewriter = "cmd:sed -u -n 's/^(simplify.*/unsupported/p'"
        done = self.run_command("rewrite-enum", "p.smt2", "--improving", "--rewriter", rewriter,
                                code=2)
        self.assertIn("refused every term", done.stderr)

    def test_bad_workloads_are_errors(self):
        (self.folder / "empty").mkdir()
        self.write("good.smt2", ABSORPTION.format(8))
        self.write("bad.smt2", "(assert (bvand))\n(assert")
        for words, message in [(["empty"], "no .smt2 or .ll file"),
                               (["good.smt2", "bad.smt2"], "bad.smt2:2:"),
                               (["good.smt2", "g.sy"], "a grammar stands alone"),
                               (["good.smt2", "-"], "read twice"),
                               (["a.bc"], "llvm-dis"),
                               ([".", "--max-size", 9], "at most 8 operators"),
                               ([".", "--constants", 1], "need a grammar")]:
            self.assertIn(message, self.run_command("rewrite-enum", *words, code=2).stderr)

    @unittest.skipUnless(shutil.which("opt-22"), "opt-22 is not installed")
    def test_an_instruction_with_another_use_saves_nothing(self):
        self.write("alone.ll", MODULE.format(""))
        self.write("shared.ll", MODULE.format("store i32 %sum, ptr %out"))
        [rule] = self.mine("alone.ll", "shared.ll", rewriter="llvm:opt-22")
        self.assertEqual(rule["rhs"], "(bvsub #x00000000 (bvand x32 y32))")
        self.assertEqual([each["file"] for each in rule["score"]["examples"]], ["alone.ll"])

    @unittest.skipUnless(shutil.which("opt-22"), "opt-22 is not installed")
    def test_the_users_rules_apply_to_modules_too(self):
        self.write("f.ll", MODULE.format(""))
        [rule] = self.mine("f.ll", "--db", "rules.db", rewriter="llvm:opt-22")
        self.write("mine.rare", self.db("export", rule["id"]).stdout)
        words = ["f.ll", "--rewriter", "llvm:opt-22"]
        self.assertEqual(list(self.ranked(*words)), [rule["lhs"]])
        self.assertEqual(self.ranked(*words, "--rules", "mine.rare"), {})

    @unittest.skipUnless(shutil.which("opt-22"), "opt-22 is not installed")
    def test_an_error_quotes_the_module_as_it_is(self):
        self.write("bad.ll", "define i32 @f() { ret i8 0 }\n")
        done = self.run_command("rewrite-enum", "bad.ll", "--rewriter", "llvm:opt-22", code=2)
        self.assertRegex(done.stderr, r"^rewrite-enum: bad.ll: the rewriter")
        self.assertRegex(done.stderr, r"(?s)bad.ll:1:23: .* define i32 @f\(\) { ret i8 0 }")

    @unittest.skipUnless(shutil.which("opt-22"), "opt-22 is not installed")
    def test_a_rule_for_one_width_is_pointed_to(self):
        self.write("f.ll", """define i32 @f(i32 %x) {
              %a = shl i32 %x, 31
              %r = shl i32 %a, %x
              ret i32 %r
            }""")
        done = self.run_command("rewrite-enum", "f.ll", "--rewriter", "llvm:opt-22")
        self.assertIn("--this-width lists them", done.stderr)
        [rule] = self.mine("f.ll", "--this-width", rewriter="llvm:opt-22")
        self.assertEqual(rule["widths"]["verdict"], "specific")

    def test_a_module_with_another_rewriter_gets_a_warning(self):
        self.write("f.ll", MODULE.format(""))
        self.assertIn("may bring in poison", self.run_command("rewrite-enum", "f.ll").stderr)

    def test_the_loop_of_accepting_and_implementing(self):
        self.write("p.smt2", ABSORPTION.format(8).replace("c a", "a"))
        [rule] = self.mine("p.smt2", "--db", "rules.db")
        self.db("accept", "rule-" + rule["id"][:6])
        self.assertEqual(self.mine("p.smt2", "--db", "rules.db"), [])
        self.write("mine.rare", self.db("export").stdout)
        self.assertEqual(self.mine("p.smt2", "--db", "rules.db", "--rules", "mine.rare"), [])
        self.assertEqual(self.rule(rule["id"])["state"], "implemented")


class Savings(WorkloadCase):
    def test_the_database_keeps_the_order_and_the_merits_also_when_merged(self):
        found = parse("rewrite-enum", self.store("--improving", "--json", "-").stdout)["rules"]
        self.db("--db", "merged.db", "merge", "rules.db")
        for name in ("rules.db", "merged.db"):
            stored = self.rules("--order", "rank", "--db", name)
            for key in ("id", "saves", "variants", "sources"):
                self.assertEqual([rule.get(key) for rule in stored],
                                 [rule.get(key) for rule in found])

    def test_a_saving_belongs_to_one_direction(self):
        self.write("g.sy", "(synth-fun f ((x Int)) Int ((T Int)) ((T Int (x 2 (+ T T) (* T T)))))")
        self.store("--cost", "+=5", grammar="g.sy", size=1)
        twice = self.id_of("(+ x x)")
        self.assertEqual(self.rule(twice)["saves"], 4)
        self.db("accept", "--flip", twice)
        self.assertNotIn("saves", self.rule(twice))
        self.assertIn("the other direction saves 4", self.db("show", twice).stdout)

    def test_a_stored_rule_turns_round_unless_it_is_decided(self):
        self.write("g.sy", "(synth-fun f ((x Int)) Int ((T Int)) ((T Int (x 2 (+ T T) (* T T)))))")
        self.store("--cost", "+=5", grammar="g.sy", size=1)
        twice = self.id_of("(+ x x)")
        self.store("--cost", "*=3", grammar="g.sy", size=1)
        turned = self.rule(twice)
        self.assertEqual((turned["rhs"], turned["saves"]), ("(+ x x)", 2))
        self.db("accept", twice)
        self.db("reopen", twice)
        self.store("--cost", "+=5", grammar="g.sy", size=1)
        self.assertEqual(self.rule(twice)["rhs"], "(+ x x)")

    def test_the_export_for_llvm_names_a_repeated_argument(self):
        self.write("g.sy", """(synth-fun f ((x (_ BitVec 8))) (_ BitVec 8) ((T (_ BitVec 8)))
            ((T (_ BitVec 8) (x #x02 (bvadd T T) (bvmul T T)))))""")
        for dear, is_repeated in (("bvmul", True), ("bvadd", False)):
            done = self.store("--cost", f"{dear}=5", "--json", "-", grammar="g.sy", size=1)
            [rule] = [each for each in parse("rewrite-enum", done.stdout)["rules"]
                      if "(bvadd x x)" in (each["lhs"], each["rhs"])]
            text = self.db("export", rule["id"], "--format", "llvm").stdout
            self.assertEqual("The target repeats %x" in text, is_repeated)

    def test_export_takes_ids_in_any_state(self):
        self.store("--improving", size=1)
        first = self.ids()[0]
        self.assertEqual(self.db("export", first).stdout.count("(define-rule"), 1)
        self.assertEqual(self.ids("--search", f"@src_rule_{first}"), [first])
        self.assertIn("--state", self.db("export", first, "--state", "new", code=2).stderr)


class Ranking(WorkloadCase):
    def test_what_the_rewriter_removes_does_not_count(self):
        self.store()
        self.write("p.smt2", """(declare-const a (_ BitVec 4)) (declare-const b (_ BitVec 4))
            (assert (bvult (bvand a a) (bvlshr b b)))""")
        self.assertIn("(bvand s s)", self.ranked("p.smt2"))
        self.assertEqual(list(self.ranked("p.smt2", "--rewriter", "std")), ["(bvlshr s s)"])
        self.assertEqual(self.ranked("p.smt2", "--rewriter", "ext"), {})

    def test_a_rule_matches_at_any_width_among_more_operands_and_in_normal_form(self):
        self.store()
        self.write("p.smt2", ABSORPTION.format(32))
        self.assertEqual(self.ranked("p.smt2"), {})
        # Z3 spells bvand with bvnot and bvor.
        self.write("q.smt2", ABSORPTION.format(32).replace("c a", "a"))
        for file, rewriter in (("p.smt2", "std"), ("q.smt2", Z3)):
            [(lhs, score)] = self.ranked(file, "--rewriter", rewriter).items()
            self.assertRegex(lhs, r"\(bvand .*bvor")
            self.assertEqual((score["files"], score["examples"][0]["file"]), (1, file))

    def test_a_literal_that_wrapped_round_is_not_carried_to_another_width(self):
        self.write("g.sy", """(synth-fun f ((x (_ BitVec 4))) (_ BitVec 4) ((T (_ BitVec 4)))
            ((T (_ BitVec 4) ((bvadd (bvor x (bvmul #x3 #x3)) (bvand x (bvmul #x3 #x3)) #xd)
                              (bvadd x #x6)))))""")
        self.store(grammar="g.sy", size=5)
        problem = """(declare-const a (_ BitVec {0}))
            (assert (bvult (bvadd (bvor a {1}) (bvand a {1}) {2}) (bvnot a)))"""
        # At four bits, 3 * 3 is -7.
        self.write("narrow.smt2", problem.format(4, "#x9", "#xd"))
        self.write("wide.smt2", problem.format(8, "#xf9", "#xfd"))
        self.assertEqual(len(self.ranked("narrow.smt2", "--rewriter", "std")), 1)
        self.assertEqual(self.ranked("wide.smt2", "--rewriter", "std"), {})

    def test_many_files_beat_one_large_file(self):
        self.store("--improving", rewriter="std")
        names = "abcdef"
        declared = "".join(f"(declare-const {name} (_ BitVec 8))" for name in names)
        self.write("large.smt2", declared + "".join(
            f"(assert (bvult (bvor {x} (bvand {x} {y})) {y}))" for x, y in zip(names, names[1:])))
        for name in ("one.smt2", "two.smt2"):
            self.write(name, declared + "(assert (bvult (bvmul a (bvlshr b b)) c))")
        self.db("rank", ".", "--rewriter", "std")
        first, second = self.rules("--order", "rank", "--limit", 2)
        self.assertEqual((first["score"]["files"], second["score"]["files"]), (2, 1))
        self.assertLess(first["score"]["saved"], second["score"]["saved"])
