"""--rewriter llvm: and batch:, with the real opt, with one that is made wrong, and with mocks."""

import os
import shutil
import signal
import subprocess
import sys
import time
import unittest

from command_case import BIN, ROOT, CommandCase

needs_opt = unittest.skipUnless(shutil.which("opt-22"), "opt-22 is not installed")
BYTE = "(_ BitVec 8)"
BYTES = ROOT / "grammars/llvm-bytes.sy"

# It prints the module as it is, unless a function has the instruction.
MOCK_OPT = r"""import os, sys, time
module = sys.stdin.read()
if "lshr i8 %y, %x" in module:
    open("pids", "a").write(f"{{os.getpid()}}\n")
    {statement}
print(module)
"""
# It reads all its input before it answers, and leaves each term as it is.
MOCK_BATCH = r"""import os, sys, time
terms = [line[len("(simplify "):-1] for line in sys.stdin.read().splitlines()
         if line.startswith("(simplify")]
open("sizes", "a").write(f"{{len(terms)}}\n")
{statement}
print("\n".join(terms))
"""


class RewriterCase(CommandCase):
    def grammar(self, productions):
        return self.write("g.sy", f"(synth-fun f ((x {BYTE}) (y {BYTE})) {BYTE} "
                                  f"((S {BYTE})) ((S {BYTE} ({productions}))))")

    def mock(self, prefix, program, statement="pass"):
        self.write("mock.py", program.format(statement=statement))
        return ["--rewriter", f"{prefix}:exec {sys.executable} -S -E mock.py"]

    def rules(self, grammar, size, *words):
        outcome, report = self.report("rewrite-enum", grammar, "--max-size", size, *words)
        self.assertEqual(outcome.returncode, 0, outcome.stderr)
        return [(rule["lhs"], rule["rhs"]) for rule in report["rules"]]


@needs_opt
class RealOpt(RewriterCase):
    def test_it_lists_what_opt_misses_and_not_what_it_has(self):
        grammar = self.grammar("x #x00 #x01 (bvadd S S) (bvmul S S) (bvand S S)")
        rules = self.rules(grammar, 3, "--rewriter", "llvm:opt-22", "--filter", "order,congruence")
        self.assertIn(("(bvand #x01 (bvadd (bvmul x x) x))", "#x00"), rules)
        self.assertNotIn("(bvand x x)", dict(rules))

    def test_the_shipped_grammars_raise_no_alarm(self):
        for size, names in [(2, ["shifts", "selects", "casts"]),
                            (1, ["bytes", "divisions", "flags"])]:
            grammars = [ROOT / f"grammars/llvm-{name}.sy" for name in names]
            outcome, report = self.report("rewrite-check", *grammars, "--max-size", size,
                                          "--rewriter", "llvm:opt-22")
            self.assertEqual((outcome.returncode, report["unchecked"], len(report["grammars"])),
                             (0, 0, 3), outcome.stdout)

    def test_passes_may_be_named(self):
        grammar = self.grammar("x #x00 (bvadd S S) (bvudiv S S) (bvlshr S S)")
        for passes in ["-O2", "-passes=instcombine", "--passes reassociate,instsimplify"]:
            outcome, report = self.report("rewrite-check", grammar, "--max-size", 2,
                                          "--rewriter", f"llvm:opt-22 {passes}")
            self.assertEqual((outcome.returncode, report["unchecked"]), (0, 0), passes)
        self.assertIn(("(bvadd x #x00)", "x"),
                      self.rules(grammar, 1, "--rewriter", "llvm:opt-22 -passes=dce"))

    def test_the_options_of_a_program_that_starts_opt_are_not_its_own(self):
        self.write("start.sh", 'shift 2; exec "$@"')
        grammar = self.grammar("x #x00 (bvadd S S)")
        for command, is_missed in [("sh start.sh -p -S opt-22", False),
                                   (f"sh start.sh -O2 -S {shutil.which('opt-22')}", False),
                                   ("sh start.sh -p -S opt-22 -p dce", True)]:
            rules = self.rules(grammar, 1, "--rewriter", f"llvm:{command}")
            self.assertEqual(("(bvadd x #x00)", "x") in rules, is_missed, command)

    def test_opt_gets_no_instruction_at_widths_that_llvm_forbids(self):
        for production, unchecked in [("(trunc.nuw 8 S)", 0), ("(zext.nneg 8 S)", 4),
                                      ("(zext 8 (ucmp 1 S S))", 2), ("(zext 8 (scmp 1 S S))", 2)]:
            grammar = self.grammar(f"x (bvneg S) {production}")
            outcome, report = self.report("rewrite-check", grammar, "--max-size", 2,
                                          "--rewriter", "llvm:opt-22", "--semantics", "llvm")
            self.assertEqual((outcome.returncode, report["unchecked"]), (0, unchecked), production)

    def test_a_database_keeps_the_run(self):
        words = [BYTES, "--max-size", 1, "--rewriter", "llvm:opt-22", "--db", "rules.db"]
        first, second = (self.command("rewrite-enum", *words) for _ in range(2))
        self.assertEqual((first.returncode, second.returncode), (0, 0), second.stderr)
        self.assertIn("(rewrite (bvadd y x) (bvadd x y))", first.stdout)
        self.assertEqual(first.stdout, second.stdout)


class Refinement(RewriterCase):
    """The rewriter is sed, which changes one thing in each function."""

    def check(self, grammar, script, size=1):
        return self.report("rewrite-check", grammar, "--max-size", size,
                           "--rewriter", f"llvm:sed -E '{script}' # -S -passes=none")

    def fault(self, grammar, script, size=1):
        outcome, report = self.check(grammar, script, size)
        self.assertEqual(outcome.returncode, 1, script)
        native = report["results"][0]["native"]
        self.assertIn(f"the right is {native['rhs_value']}\n", outcome.stdout)
        return native

    def test_a_flag_an_attribute_or_another_operator_is_caught(self):
        grammar = self.grammar("x #x01 (bvadd S S) (bvor S S) (bvlshr S S)")
        for script, right in [("s/add/add nsw/", "poison"), ("s/= or/= or disjoint/", "poison"),
                              ("s/lshr/lshr exact/", "poison"), ("s/lshr/ashr/", "i8 -"),
                              ("s/define/define range(i8 0, -1)/", "poison"),
                              ("s/ret i8 %1/ret i8 poison/", "poison"),
                              ("s/ret i8 %1/ret i8 undef/", "i8 "),
                              ("s/ret i8 %1/unreachable/", "undefined behaviour"),
                              (r"s/ret i8 %x/%d = udiv i8 1, 0\n&/", "undefined behaviour")]:
            native = self.fault(grammar, script)
            self.assertRegex(native["lhs_value"], r"^i8 -?\d+$", script)
            self.assertTrue(native["rhs_value"].startswith(right), (script, native))

    def test_the_two_functions_are_a_rule_that_is_unsound(self):
        native = self.fault(self.grammar("x y (bvsub S S)"), "s/sub/sub nuw/")
        outcome = self.command("rewrite-check", self.write("pair.ll", native["rule"]))
        self.assertEqual(outcome.returncode, 1, outcome.stderr)

    def test_arguments_may_be_poison(self):
        native = self.fault(self.grammar("x"), "s/define/define noundef/")
        self.assertEqual((native["counterexample"], native["lhs_value"], native["rhs_value"]),
                         ({"%x": "poison"}, "poison", "undefined behaviour"))

        grammar = self.write("bool.sy", "(synth-fun f ((c Bool) (d Bool)) Bool ((S Bool)) "
                                        "((S Bool (c d false (ite S S S)))))")
        select = r"s/select i1 (%.), i1 (%.), i1 false/"
        native = self.fault(grammar, select + r"and i1 \1, \2/")
        self.assertEqual(native["counterexample"], {"%c": "i1 false", "%d": "poison"})
        frozen = r"s/%1 = select i1 (%.), i1 (%.), i1 false/%f = freeze i1 \2\n%1 = and i1 \1, %f/"
        self.assertEqual(self.check(grammar, frozen)[0].returncode, 0)

    def test_what_is_undefined_may_become_anything(self):
        grammar = self.grammar("x #x00 #x08 (bvudiv S S) (bvshl S S)")
        script = ("s/udiv i8 %x, %x/add i8 0, 1/; s/udiv i8 .*, 0$/udiv i8 7, 0/; "
                  "s/shl i8 .*, 8$/add i8 3, 4/")
        self.assertEqual(self.check(grammar, script)[0].returncode, 0)
        native = self.fault(grammar, "s/shl i8 .*, 8$/udiv i8 1, 0/")
        self.assertEqual((native["lhs_value"], native["rhs_value"]),
                         ("poison", "undefined behaviour"))

    def test_an_unknown_intrinsic_is_unchecked(self):
        _, report = self.check(self.grammar("x (bvadd S S) (bvor S S)"),
                               r"s/add i8 %x, %x/call i8 @llvm.new.i8(i8 %x)/")
        self.assertEqual((report["results"], report["unchecked"]), ([], 1))

    def test_no_rule_brings_in_poison(self):
        grammar = self.grammar("x #x01 (bvlshr S S) (bvand S S) (bvshl S S)")
        words = ["--filter", "order,congruence", "--rewriter"]
        smt, llvm = (self.rules(grammar, 2, *words, name) for name in ["none", "llvm:cat #"])
        larger, zero, shift = "(bvand (bvshl x #x01) #x01)", "(bvlshr #x01 #x01)", "(bvlshr x x)"
        self.assertLessEqual({(larger, shift), (zero, shift), ("(bvand x x)", "x")}, set(smt))
        self.assertLessEqual({(shift, zero), ("(bvand x x)", "x")}, set(llvm))
        self.assertNotIn(larger, [side for rule in llvm for side in rule])


class Failures(RewriterCase):
    def failure(self, *words, command="rewrite-check"):
        outcome = self.command(command, BYTES, "--max-size", 1, *words)
        self.assertEqual(outcome.returncode, 2, outcome.stderr)
        return outcome.stderr

    def expect_no_process(self):
        for pid in (self.folder / "pids").read_text().split():
            self.assertRaises(ProcessLookupError, os.kill, int(pid), 0)

    def test_a_missing_opt(self):
        for command in ["rewrite-check", "rewrite-enum"]:
            self.assertRegex(self.failure("--rewriter", "llvm:no-such-opt", command=command),
                             r"'no-such-opt' was not found\n  function @f0(?s:.*)hint: install")

    def test_the_function_at_fault_is_named(self):
        for statement, what in [
                ("os.abort()", "was killed by signal 6|exited with code 134"),
                ("sys.exit('error: bad \\x1b[1m')", r"exited with code 1(?s:.*)error: bad \?\[1m"),
                ("time.sleep(60)", "did not finish in 0.3 s"),
                ("module = 'hello'", "printed no definition(?s:.*)hello"),
                ("module = module.replace('lshr i8 %y', 'frob i8 %y')", "by no instruction"),
                ("module = module.replace('lshr i8 %y, %x', 'lshr i8 %y, %z')", "uses %z"),
                ("module = module.rstrip('}\\n')", "does not end")]:
            with self.subTest(statement):
                grammar = self.grammar("x y (bvlshr S S)")
                outcome = self.command("rewrite-check", grammar, "--max-size", 1,
                                       "--rewriter-timeout", 0.3 if "sleep" in statement else 60,
                                       *self.mock("llvm", MOCK_OPT, statement))
                self.assertEqual(outcome.returncode, 2)
                self.assertRegex(outcome.stderr, what)
                self.assertRegex(outcome.stderr, r"function @f\d, for the term \(bvlshr y x\)\n"
                                                 r".*define .*\n.*lshr i8 %y, %x\n")
                self.expect_no_process()
        self.assertCountEqual(os.listdir(self.folder), ["g.sy", "mock.py", "pids"])

    def test_an_interrupt_ends_opt(self):
        words = [BIN / "rewrite-check", BYTES, *self.mock("llvm", MOCK_OPT, "time.sleep(60)")]
        with subprocess.Popen(words, cwd=self.folder, stderr=subprocess.DEVNULL,
                              stdout=subprocess.DEVNULL) as process:
            pids = self.folder / "pids"
            while process.poll() is None and not (pids.exists() and pids.read_text()):
                time.sleep(0.01)
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(), 130)
        self.expect_no_process()

    def test_what_does_not_go_with_llvm(self):
        rules = self.write("r.rare", f"(define-rule same ((a {BYTE})) (bvand a a) a)")
        for words, message in [([ROOT / "grammars/intterm.sy"], "LLVM lacks the sort Int"),
                               (["--survey"], "check llvm: on a grammar"),
                               ([BYTES, "--rules", rules], "llvm: is checked by itself")]:
            outcome = self.command("rewrite-check", *words, "--max-size", 1,
                                   "--rewriter", "llvm:cat #")
            self.assertEqual(outcome.returncode, 2)
            self.assertIn(message, outcome.stderr)


class Batches(RewriterCase):
    def sizes(self):
        return [int(size) for size in (self.folder / "sizes").read_text().split()]

    def test_a_tool_that_reads_all_its_input_gets_large_batches(self):
        outcome, report = self.report("rewrite-check", BYTES, "--max-size", 2,
                                      *self.mock("batch", MOCK_BATCH))
        self.assertEqual((outcome.returncode, report["unchecked"]), (0, 0))
        self.assertEqual(self.sizes(), [4, 112, 6272])

    def test_the_rules_are_those_of_the_same_rewriter_built_in(self):
        words = [ROOT / "grammars/bvterm4.sy", 2, "--filter", "order,congruence", "--rewriter"]
        self.assertEqual(self.rules(*words, f"batch:{BIN}/rewrite-solve - --rewriter std"),
                         self.rules(*words, "std"))

    def test_the_term_at_fault_is_named(self):
        grammar = self.grammar("x y (bvlshr S S)")
        for action, what in [("os.abort()", "signal 6|code 134"), ("time.sleep(60)", "hangs"),
                             ("terms.append('x')", "more answers"), ("terms.pop()", "no answer")]:
            outcome = self.command("rewrite-check", grammar, "--max-size", 1,
                                   "--rewriter-timeout", 0.3 if "sleep" in action else 60,
                                   *self.mock("batch", MOCK_BATCH,
                                              f"if '(bvlshr y x)' in terms: {action}"))
            self.assertEqual(outcome.returncode, 2, action)
            self.assertRegex(outcome.stderr, rf"({what}).*\(simplify \(bvlshr y x\)\)")

    def test_only_a_slow_batch_is_excused_by_its_parts(self):
        words = ["rewrite-check", self.grammar("x y (bvneg S)"), "--max-size", 0]
        slow = self.command(*words, "--rewriter-timeout", 1,
                            *self.mock("batch", MOCK_BATCH, "time.sleep(60 * (len(terms) - 1))"))
        self.assertEqual((slow.returncode, self.sizes()), (0, [2, 1, 1]))
        flaky = self.command(*words, *self.mock("batch", MOCK_BATCH, "assert len(terms) == 1"))
        self.assertEqual(flaky.returncode, 2)
        self.assertIn("in smaller batches it did not fail", flaky.stderr)
