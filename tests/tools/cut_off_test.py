"""Work that would never end, or would take all memory, still ends with valid output."""

import contextlib
import faulthandler
import json
import os
import pty
import sqlite3
import subprocess
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.oversized import (GRAMMARS, JOBS, SAME_LANGUAGES, SCRIPTS, Limit, grammar,
                                  has_valid_output, run_job, stopped)
from command_case import BIN, CommandCase

PATIENCE_SECONDS = 150
ENDLESS = f"(assert {SAME_LANGUAGES})"
# Terms of size 2 are the first to need the comparison of languages.
LATE = ("(define-fun slow ((y Int)) Bool "
        + SAME_LANGUAGES.replace('"a"', "(str.from_int y)") + ")"
        "(synth-fun g ((p Bool)) Bool ((B Bool) (I Int))"
        " ((B Bool (p (not B) (and B B) (slow I))) (I Int ((ite p 1 2)))))")


def is_running(pid):
    status = Path(f"/proc/{pid}/stat")
    return status.exists() and status.read_text().rsplit(")")[1].split()[0] != "Z"


def all_shown_on(terminal):
    """The output arrives in pieces, and a terminal whose other side is closed ends in an error."""
    shown = b""
    with contextlib.suppress(OSError):
        while piece := os.read(terminal, 4096):
            shown += piece
    return shown


class CutOff(CommandCase):
    def setUp(self):
        super().setUp()
        # A fault here is a command that never ends, so the test says where it was waiting.
        faulthandler.dump_traceback_later(PATIENCE_SECONDS, exit=True)
        self.addCleanup(faulthandler.cancel_dump_traceback_later)

    def check_all(self, jobs, limit):
        with ThreadPoolExecutor(4) as pool:
            stops = list(pool.map(lambda job: run_job(job, limit, BIN), jobs))
        for job, stop in zip(jobs, stops):
            self.assertTrue(has_valid_output(job, limit, stop), f"{job.command} {job.name}: {stop}")
        return stops

    def test_the_time_limit_ends_every_kind_of_work(self):
        self.check_all(JOBS, Limit(seconds=0.2, megabytes=1000))

    def test_so_does_sigterm(self):
        jobs = [job for job in JOBS if "languages" in job.name or "squaring" in job.name]
        self.check_all(jobs, Limit(megabytes=1000, terminate_after=1))

    @unittest.skipIf(os.environ.get("RULESMITH_SANITIZE"), "a sanitizer takes memory of its own")
    def test_so_does_the_memory_limit(self):
        jobs = [job for job in JOBS if "doubling" in job.name or job.name == "folding strings"]
        for stop in self.check_all(jobs, Limit(megabytes=400)):
            self.assertIn("memory limit", stop.errors)
            self.assertLess(stop.megabytes, 500)

    def test_each_later_command_gets_its_response(self):
        script = ("(set-option :print-success true)(check-sat)" + ENDLESS + '(check-sat)(get-model)'
                  '(echo "on")(push 1)(get-info :reason-unknown)(exit)(check-sat)')
        outcome = self.command("rewrite-solve", self.write("a.smt2", script), "--time-limit", 0.5)
        self.assertEqual(outcome.stdout.splitlines(), [
            "success", "sat", "success", "unknown", '(error "Stopped by the time limit of 0.5 s")',
            '"on"', "success", "(:reason-unknown timeout)", "success"])
        self.assertEqual(outcome.returncode, 3)

    def test_a_dialogue_goes_on_after_the_limit(self):
        with subprocess.Popen([BIN / "rewrite-solve", "--time-limit", "0.1"],
                              text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as solver:
            for question in (ENDLESS + "(check-sat)", "(check-sat)"):
                print(question, file=solver.stdin, flush=True)
                self.assertEqual(solver.stdout.readline(), "unknown\n")
            solver.terminate()
            self.assertEqual(solver.wait(), 130)

    @unittest.skipIf(os.environ.get("RULESMITH_SANITIZE"), "a sanitizer needs all the addresses")
    def test_an_allocation_may_fail(self):
        self.write("a.smt2", SCRIPTS["folding integers"].replace(
            "(let ((v 3))", "(let ((v (int.pow2 16000000)))"))
        outcome = subprocess.run(
            ["sh", "-c", 'ulimit -v 300000 && exec "$0" a.smt2 --memory-limit 9000',
             BIN / "rewrite-solve"], cwd=self.folder, text=True, capture_output=True, check=False)
        self.assertEqual((outcome.returncode, outcome.stdout),
                         (3, "unknown\n(:reason-unknown memout)\nunknown\n"))

    def test_the_rules_found_so_far_are_written_and_stored(self):
        outcome, report = self.report(
            "rewrite-enum", self.write("a.sy", LATE), "--max-size", 3, "--rewriter", "none",
            "--time-limit", 1, "--db", "a.db", "--queries", "queries")
        self.assertEqual(outcome.returncode, 3)
        self.assertEqual(outcome.stdout, "(rewrite (and p p) p)\n")
        self.assertIn("at size 2", outcome.stderr)
        self.assertEqual([rule["lhs"] for rule in report["rules"]], ["(and p p)"])
        self.assertEqual(len(list((self.folder / "queries").iterdir())), 1)
        self.assertIn("(and p p)", self.command("rewrite-db", "--db", "a.db", "list").stdout)

    def test_so_are_verdicts_and_faults(self):
        [job] = [job for job in JOBS if job.name == "rules, languages"]
        wrong = "(define-rule wrong ((p Bool)) (not p) p)\n"
        outcome, report = self.report("rewrite-check", self.write("a.rare", wrong + job.text),
                                      "--time-limit", 1, "--cache", "cache.json", "-j", 1)
        self.assertEqual(outcome.returncode, 1)
        self.assertEqual([result["verdict"] for result in report["results"]], ["unsound", "proved"])
        self.assertEqual(len(json.loads((self.folder / "cache.json").read_text())["proved"]), 1)

        self.write("wrong.rare", "(define-rule wrong ((p Bool)) (not p) p)")
        outcome, report = self.report(
            "rewrite-check", self.write("a.sy", LATE), "--max-size", 3, "--rewriter", "std",
            "--rules", "wrong.rare", "--time-limit", 1)
        self.assertEqual(outcome.returncode, 1)
        self.assertEqual([result["name"] for result in report["results"]], ["wrong"])
        self.assertEqual(report["grammars"][0]["max_size"], 1)

    def test_so_are_the_proofs_of_stored_rules(self):
        self.write("a.sy", grammar("", "Int", "x (+ S S) (abs S)"))
        self.command("rewrite-enum", "a.sy", "--max-size", 2, "--rewriter", "none", "--no-prove",
                     "--db", "a.db")
        with sqlite3.connect(self.folder / "a.db") as database:
            database.execute("UPDATE rules SET lhs = ? WHERE number = 2",
                             [f"(ite {SAME_LANGUAGES} x x)"])
        stop = stopped([BIN / "rewrite-db", "--db", self.folder / "a.db", "prove", "-j", "1"],
                       Limit(seconds=1))
        self.assertEqual(stop.exit_code, 3)
        self.assertIn("1 proved and 0 refuted before the stop", stop.errors)

    def test_a_ranking_is_stored_whole_or_not_at_all(self):
        self.write("a.sy", grammar("", "Int", "x (abs S)"))
        self.command("rewrite-enum", "a.sy", "--max-size", 2, "--rewriter", "none", "--db", "a.db")
        before = (self.folder / "a.db").read_bytes()
        problem = self.write("a.smt2", SCRIPTS["unfolding definitions"])
        outcome = self.command("rewrite-db", "--db", "a.db", "rank", problem, "--time-limit", 0.2)
        self.assertEqual((outcome.returncode, outcome.stdout), (3, ""))
        self.assertEqual((self.folder / "a.db").read_bytes(), before)

    def test_what_was_never_begun_is_counted(self):
        self.write("a.rare", "(define-rule easy ((p Bool)) (not (not p)) p)")
        self.write("a.sy", GRAMMARS["unfolding"])
        _, report = self.report("rewrite-check", "a.rare", "a.sy", "--time-limit", 0.2)
        self.assertEqual(report["unfinished"]["rules"], 1)
        self.assertEqual([each["file"] for each in report["unfinished"]["grammars"]], ["a.sy"])

    def test_no_model_in_time_is_no_fault_of_the_script(self):
        script = self.write("a.smt2", SCRIPTS["searching"] + "(get-model)")
        outcome = self.command("rewrite-solve", script, "--time-limit", 0.2)
        self.assertIn("(error ", outcome.stdout)
        self.assertEqual(outcome.returncode, 3)

    def test_a_rewriter_is_ended_with_all_that_it_started(self):
        rewriter = f"cmd:sleep 600 & echo $! > pid; exec '{BIN}/rewrite-solve' -"
        outcome = self.command("rewrite-check", self.write("a.sy", LATE), "--max-size", 3, "-j", 1,
                               "--rewriter", rewriter, "--time-limit", 1)
        self.assertEqual(outcome.returncode, 3)
        pid = int((self.folder / "pid").read_text())
        for _ in range(100):
            if is_running(pid):
                time.sleep(0.1)
        self.assertFalse(is_running(pid))


class Terminal(unittest.TestCase):
    def test_a_typing_mistake_that_was_seen_does_not_rule_out_sat(self):
        ours, theirs = pty.openpty()
        os.write(ours, b"(assert typo)\n(check-sat)\n(exit)\n")
        subprocess.run([BIN / "rewrite-solve"], stdin=theirs, stdout=theirs, check=False)
        os.close(theirs)
        shown = all_shown_on(ours)
        os.close(ours)
        self.assertIn(b"unknown symbol", shown)
        self.assertIn(b"\nsat", shown)
