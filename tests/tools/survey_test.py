"""rewrite-check --survey, on rewriters with planted bugs and on real ones."""

import re
import subprocess
import sys
from xml.etree import ElementTree

from command_case import CommandCase, z3

# It knows some sorts and operators, and leaves each term alone but for a statement.
REWRITER = r"""import os, re, sys, time
SORTS, OPERATORS = {sorts!r}, {operators!r}.split() + ["simplify", "_", "as", "Array"]
for line in sys.stdin:
    declared = re.match(r"\(declare-const \S+ (.*)\)", line)
    if declared and declared[1] not in SORTS:
        print('(error "unknown sort")', flush=True)
    if line.startswith("(simplify"):
        term = line[len("(simplify "):-2]
        if set(re.findall(r"\((?:_ )?([^ ()]+)", line)) - set(OPERATORS):
            term = "unsupported"
        else:
            {statement}
        print(term, flush=True)
"""
BITS = (["(_ BitVec 4)", "(_ BitVec 8)"], "bvnot bvneg bvadd bvudiv")
NUMBERS = (["Int"], "- + div int.log2")
WORDS = (["Bool", "String"], "str.in_re str.to_re re.* re.loop")


class Survey(CommandCase):
    def mock(self, language, statement="pass"):
        sorts, operators = language
        self.write("rewriter.py",
                   REWRITER.format(sorts=sorts, operators=operators, statement=statement))
        return ["--survey", "--rewriter", f"cmd:exec {sys.executable} -S -E rewriter.py"]

    def survey(self, language, statement="pass", *words, size=2):
        return self.report("rewrite-check", *self.mock(language, statement), "--max-size", size,
                           *words)

    def junit(self):
        cases = ElementTree.parse(self.folder / "junit.xml").findall("*/testcase")
        return [(case.get("name"), case[0].tag) for case in cases]

    def test_it_covers_what_the_rewriter_accepts(self):
        outcome, report = self.survey(BITS, "open('sent', 'a').write(term + '\\n')", "-j1")
        survey = report["survey"]
        self.assertEqual((outcome.returncode, report["complete"], report["results"]), (0, True, []))
        self.assertEqual(survey["sorts"]["accepted"], BITS[0])
        self.assertCountEqual(survey["operators"]["accepted"], BITS[1].split())
        self.assertIn("bvmul", survey["operators"]["refused"])
        # There are six argument positions, and four operators for each.
        self.assertEqual(survey["pairs"], {"possible": 24, "covered": 24})
        self.assertEqual((report["checked"], report["unchecked"]), (survey["terms"]["planned"], 0))
        self.assertIn("pairs      24 of 24 covered", outcome.stderr)

        sent = (self.folder / "sent").read_text().splitlines()
        self.assertLessEqual({"(bvudiv #x80 #xff)", "(bvudiv a4 a4)", "(bvadd #x7 c4)"}, set(sent))
        for leaf in ["a[48]", "#x0+", "#xf+", "#x80?"]:
            for pattern in [r"\(bvudiv {} \(bvadd", r"\(bvudiv \S+ \(bvadd {} ",
                            r"\(bvudiv \S+ \(bvadd \S+ {}\)"]:
                self.assertTrue(any(re.match(pattern.format(leaf), term) for term in sent),
                                pattern.format(leaf))

    def test_each_bug_is_one_kind_with_a_script(self):
        statement = (r"term = re.sub(r'\(bvudiv ([abc]4) \1\)', '#x1', term); "
                     r"term = re.sub(r'\(bvneg \(bvnot #x80\)\)', '#x80', term)")
        outcome, report = self.survey(BITS, statement, "--junit", "junit.xml", "-q")
        self.assertEqual(outcome.returncode, 1)
        results = {each["name"]: each for each in report["results"]}
        self.assertCountEqual(results, ["(bvudiv _ _)", "(bvneg (bvnot ...))"])
        # The first needs a variable, and the second is ground.
        self.assertEqual(results["(bvudiv _ _)"]["script"], """(set-logic ALL)
(declare-const a4 (_ BitVec 4))
(simplify (bvudiv a4 a4))
; expected: a term that is #xf where a4 = #x0
; actual:   #x1
(assert (= a4 #x0))
(assert (= (bvudiv a4 a4) #xf))
(check-sat)
; expected: sat
""")
        self.assertIn("    (simplify (bvneg (bvnot #x80)))\n    ; expected: #x81\n"
                      "    ; actual:   #x80\n", outcome.stdout)
        for result in results.values():
            self.assertEqual(z3(result["script"]).split()[-1], "sat")
        self.assertEqual(outcome.stderr, "2 unsound\n")
        self.assertEqual([tag for _, tag in self.junit()], ["failure", "failure"])

        (self.folder / "report.json").rename(self.folder / "known.json")
        outcome, _ = self.survey(BITS, statement, "--baseline", "known.json", "--seed=5")
        self.assertEqual(outcome.returncode, 0)

    def test_a_script_is_ground_if_the_rewriter_fails_on_that_too(self):
        # No leaf has the value at which it is wrong.
        statement = r"term = re.sub(r'\(bvneg (a8|#x2b)\)', r'(ite (= \1 #x2b) \1 \g<0>)', term)"
        _, report = self.survey(BITS, statement, size=1)
        [result] = report["results"]
        self.assertEqual((result["lhs"], result["counterexample"]), ("(bvneg a8)", {"a8": "#x2b"}))
        self.assertIn("ALL)\n(simplify (bvneg #x2b))\n; expected: #xd5\n", result["script"])

    def test_a_wrong_regular_expression_is_shown_by_a_word(self):
        statement = r"term = term.replace('((_ re.loop 2 3) (re.* ', '((_ re.loop 0 0) (re.* ')"
        _, report = self.survey(WORDS, statement)
        [result] = report["results"]
        self.assertEqual(result["name"], "(re.loop (re.* ...))")
        self.assertEqual(result["lhs"], '(str.in_re "A" ((_ re.loop 2 3) (re.* re.all)))')
        self.assertEqual((result["lhs_value"], result["rhs_value"]), ("true", "false"))

    def test_random_terms_reach_deeper_and_the_time_limit_is_no_failure(self):
        statement = r"term = re.sub(r'\(bvneg \(bvnot \(bvneg (\w+)\)\)\)', r'\1', term)"
        outcome, report = self.survey(BITS, statement, "--time-limit=12", "--fail-on=vacuous",
                                      size=5)
        self.assertEqual((outcome.returncode, report["complete"]), (0, True))
        self.assertGreater(report["survey"]["terms"]["random"], 0)
        self.assertEqual([each["lhs"] for each in report["results"]],
                         ["(bvneg (bvnot (bvneg a4)))"])

    def test_what_smtlib_leaves_open_is_no_fault(self):
        statement = (r"term = re.sub(r'\(div \w+ 0\)', '0', term); "
                     r"term = re.sub(r'\(div ([ijk]) \1\)', '1', term); "
                     "term = term.replace('(int.log2 0)', '(- 1)')")
        outcome, report = self.survey(NUMBERS, statement)
        self.assertEqual((outcome.returncode, report["results"]), (0, []))
        self.assertEqual(report["survey"]["operators"]["differing"], ["int.log2"])
        self.assertGreater(report["survey"]["terms"]["undefined"], 0)

    def test_a_breakdown_is_reported_and_the_survey_goes_on(self):
        bug = "term = term.replace('(bvudiv a8 #x00)', 'a8'); "
        for action, detail in [("os.abort()", "was killed by signal 6"),
                               ("sys.exit(4)", "exited with code 4"),
                               ("time.sleep(60)", "hangs: in 1 s it gave no answer"),
                               ("print('oops')", "answered 'oops', which is not a term")]:
            statement = bug + rf"re.search(r'\(bvnot \(bvneg [abc]', term) and {action}"
            outcome, report = self.survey(BITS, statement, "--rewriter-timeout=1", "-q",
                                          "--junit", "junit.xml")
            self.assertEqual([each["lhs"] for each in report["results"]], ["(bvudiv a8 #x00)"])
            [breakdown] = report["survey"]["breakdowns"]
            self.assertEqual(breakdown["term"], "(bvnot (bvneg a4))")
            self.assertIn(detail, breakdown["detail"])
            self.assertIn("survey: breakdown: (bvnot (bvneg ...)): ", outcome.stdout)
            self.assertEqual(report["unchecked"], breakdown["terms"])
            self.assertIn(("(bvnot (bvneg ...))", "skipped"), self.junit())

    def test_unchecked_terms_fail_only_on_request(self):
        statement = "term = 'unsupported' if '#xfe' in term and '(' in term else term"
        outcome, report = self.survey(BITS, statement, size=1)
        self.assertEqual(outcome.returncode, 0)
        self.assertEqual(report["unchecked"], report["survey"]["unchecked"]["refused"])
        self.assertIn("are unchecked, since the rewriter refused them: (bv", outcome.stderr)
        outcome, _ = self.survey(BITS, statement, "--fail-on=unsupported", size=1)
        self.assertEqual(outcome.returncode, 1)

    def test_a_failure_that_a_new_process_does_not_repeat_is_no_fault(self):
        statement = ("count = globals().get('count', 0) + 1; "
                     "term = term.replace('bvneg', 'bvnot') if count > 100 else term")
        outcome, report = self.survey(BITS, statement)
        self.assertEqual((outcome.returncode, report["results"]), (0, []))
        self.assertGreater(report["survey"]["unchecked"]["unconfirmed"], 0)

    def test_a_breakdown_that_is_due_to_earlier_terms_costs_no_operator(self):
        statement = ("seen = globals().get('seen', '') + term; "
                     "'bvnot' in seen and 'bvneg' in term and sys.exit(1)")
        _, report = self.survey(BITS, statement, size=1)
        self.assertCountEqual(report["survey"]["operators"]["accepted"], BITS[1].split())
        self.assertEqual(report["survey"]["breakdowns"], [])

    def test_threads_do_not_change_the_report_and_shards_add_up(self):
        statement = r"term = term.replace('(bvnot (bvnot', '(bvneg (bvnot')"
        _, one = self.survey(BITS, statement, "-j1")
        _, three = self.survey(BITS, statement, "-j3")
        self.assertEqual(one, three)
        shards = [self.survey(BITS, statement, "--shard", f"{i}/2")[1] for i in range(2)]
        self.assertEqual(sum(shard["checked"] for shard in shards), one["checked"])

    def test_a_built_in_rewriter_has_the_rule_at_fault_named(self):
        rules = self.write("a.rare", "(define-rule fine ((x Int)) (abs (abs x)) (abs x))\n"
                                     "(define-rule self ((x String)) (str.<= x x) false)\n")
        _, report = self.report("rewrite-check", "--survey", "--max-size=1", "--rules", rules,
                                "--samples=4")
        self.assertEqual([(each["rule"], each["file"], each["line"], each["lhs"])
                          for each in report["results"]], [("self", "a.rare", 2, '(str.<= "" "")')])
        self.assertEqual(report["survey"]["operators"]["refused"], [])

    def test_it_finds_the_fault_in_cvc5(self):
        if "version 1.0.3" not in subprocess.check_output(["cvc5", "--version"], text=True):
            self.skipTest("the fault is known in cvc5 1.0.3")
        # Without the other sorts, and the ranges on which cvc5 crashes, the survey is short.
        self.write("cvc5.sh", "exec cvc5 --lang smt2 -i --strings-exp "
                              "< <(sed -uE 's/_ BitVec|Array|Int\\)|Real\\)|re.range/Unknown/')")
        solver = "cmd:exec bash cvc5.sh"
        _, report = self.report("rewrite-check", "--survey", "--max-size=1", "--rewriter", solver)
        self.assertIn('(str.in_re "A" ((_ re.loop 0 0) re.all))',
                      [each["lhs"] for each in report["results"]])
        for result in report["results"]:
            self.assertEqual(z3(result["script"]).split(), [result["lhs_value"], "sat"])

    def test_bad_usage_and_useless_rewriters_exit_with_two(self):
        rules = self.write("a.rare", "(define-rule r ((p Bool)) p p)")
        cases = [([rules], "excludes"), (["--builtin"], "excludes"),
                 (["--max-size=0"], "at least 1"),
                 (["--rewriter", "cmd:no-such-program"], "was not found"),
                 (["--rewriter", "cmd:sleep 60", "--rewriter-timeout=0.2"], "must flush"),
                 (self.mock((["Int"], ""))[1:], "accepts no operator")]
        for words, message in cases:
            outcome = self.command("rewrite-check", "--survey", *words)
            self.assertEqual(outcome.returncode, 2, message)
            self.assertIn(message, outcome.stderr)

    def test_a_survey_that_has_checked_nothing_is_no_pass(self):
        outcome, report = self.report("rewrite-check", "--survey", "--rewriter", "cmd:sleep 60",
                                      "--time-limit=0.2")
        self.assertEqual((outcome.returncode, report["complete"]), (3, False))
