"""Small inputs that ask for far more work than any limit allows, in every theory and command.

The tests check what is written when a limit stops them, and scripts/bench how late that is.
"""

import json
import os
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from benchmarks.measure import ROOT


def doubled(first: str, step: str, times: int, body: str) -> str:
    """A term `body` in which v is bound to the result of applying `step` `times` times to
    `first`."""
    return f"(let ((v {first})) " + f"(let ((v {step})) " * times + body + ")" * (times + 1)


def towered(sort: str, step: str, levels: int) -> str:
    """Defines f0 to f`levels`, each of which applies the one before it twice."""
    return f"(define-fun f0 ((y {sort})) {sort} {step})" + "".join(
        f"(define-fun f{i + 1} ((y {sort})) {sort} (f{i} (f{i} y)))" for i in range(levels))


def script(declarations: str, formula: str) -> str:
    return f"{declarations}(assert {formula})(check-sat)(get-info :reason-unknown)(check-sat)"


def rule(parameters: str, first: str, step: str, times: int, lhs: str, rhs: str) -> str:
    """An easy rule, and then one whose sides are filled with `first` after `times` steps."""
    value = first
    for _ in range(times):
        value = step.format(value)
    return ("(define-rule easy ((p Bool)) (not (not p)) p)\n"
            f"(define-rule hard ({parameters}) {lhs.format(value)} {rhs.format(value)})")


def grammar(definitions: str, sort: str, productions: str) -> str:
    return (f"{definitions}(synth-fun g ((x {sort})) {sort} ((S {sort})) "
            f"((S {sort} ({productions}))))")


WIDE = "(_ BitVec 16000000)"
SQUARES = "(define-fun huge ((y Int)) Int " + doubled("(+ (* y y) 3)", "(* v v)", 50, "v") + ")"
DOUBLES = ("(define-fun huge ((y String)) String "
           + doubled('(str.++ y "ab")', "(str.++ v v)", 50, "v") + ")")
# Each side has 2^60 derivatives.
SAME_LANGUAGES = ('(= (re.++ re.all (str.to_re "a") ((_ re.^ 60) re.allchar)) '
                  '(re.++ re.all (str.to_re "a") ((_ re.^ 30) re.allchar) '
                  '((_ re.^ 30) re.allchar)))')
PIGEONS = ("".join(f"(declare-const h{i} (_ BitVec 5))(assert (bvult h{i} #b11110))"
                   for i in range(31)), "(distinct " + " ".join(f"h{i}" for i in range(31)) + ")")

SCRIPTS = {
    "folding integers": script("(declare-const x Int)", doubled("3", "(* v v)", 50, "(> x v)")),
    "folding reals": script("(declare-const x Real)",
                            doubled("(/ 3 7)", "(+ (* v v) (/ 1 5))", 50, "(> x v)")),
    "folding strings": script("(declare-const s String)",
                              doubled('"ab"', "(str.++ v v)", 50, "(= s v)")),
    "folding bit-vectors": script(f"(declare-const x {WIDE})", doubled(
        "(bvudiv (bvnot (_ bv0 16000000)) (_ bv7919 16000000))", "(bvadd v (bvmul v v))", 3000,
        "(= x v)")),
    "unfolding definitions": script("(declare-const x Int)" + towered("Int", "(abs (- y 1))", 50),
                                    "(= (f50 x) 1)"),
    "unfolding calls": script("(declare-sort U 0)(declare-fun g (U) U)(declare-const u U)"
                              + towered("U", "(g y)", 50), "(distinct (f50 u) u)"),
    "unfolding stores": script("(declare-const a (Array Int Int))" + towered(
        "(Array Int Int)", "(store y (select y 0) (select y 1))", 50), "(distinct (f50 a) a)"),
    "blasting a shift": script(f"(declare-const a {WIDE})(declare-const b {WIDE})",
                               "(bvult (bvshl a b) (bvlshr b a))"),
    "blasting a conversion": script("(declare-const a (_ BitVec 2000000))", "(> (bv2nat a) 5)"),
    "comparing languages": script("", SAME_LANGUAGES),
    "matching a language": script("", doubled(
        '(re.opt (re.range "a" "b"))', "(re.++ v v)", 50, '(str.in_re "abab" v)')),
    "searching": script(*PIGEONS),
    "nonlinear": script("(declare-const x Int)(declare-const y Int)", doubled(
        "(+ x y 1)", "(* (+ v x) (- v y))", 40, "(and (> x 9) (> y 9) (= v 12345))")),
    "quantifiers": script(towered("Int", "(abs (- y 1))", 18),
                          "(forall ((x Int)) (exists ((z Int)) (< (f18 z) (f18 x))))"),
}
GRAMMARS = {
    "squaring": grammar(SQUARES, "Int", "x 0 (+ S S) (- S) (huge (+ S S))"),
    "doubling": grammar(DOUBLES, "String", 'x "" (str.++ S S) (huge (str.++ S S))'),
    "unfolding": grammar(towered("Int", "(abs (- y 1))", 50), "Int", "x (f50 S)"),
    "wide products": grammar("", WIDE, "x (bvmul S S) (bvudiv S S)"),
    "languages": grammar(f"(define-fun slow ((y Bool)) Bool (and y {SAME_LANGUAGES}))", "Bool",
                         "x (not S) (slow S)"),
}
RULES = {
    "powers": rule("(x Int)", "(int.pow2 16000000)", "(* {0} {0})", 12, "(< (+ x {0}) x)", "false"),
    "wide products": rule(f"(x {WIDE}) (y {WIDE})", "(bvadd x y)", "(bvmul {0} (bvnot {0}))", 10,
                          "(bvurem {0} y)", "(bvsub {0} (bvmul y (bvudiv {0} y)))"),
    "languages": rule("", "", "", 0, SAME_LANGUAGES, "true"),
    "conversions": rule(f"(x {WIDE})", "", "", 0, "(bvult (int2bv 16000000 (* 3 (bv2nat x))) x)",
                        "(bvult (bvadd x x x) x)"),
}


@dataclass(frozen=True)
class Job:
    """An input for rewrite-`command`, in a file whose name ends in `suffix`."""
    command: str
    name: str
    suffix: str
    text: str
    flags: tuple[str, ...] = ()


JSON = ("--json", "-")
JOBS = [
    *(Job("solve", name, "smt2", text) for name, text in SCRIPTS.items()),
    *(Job("solve", f"synthesis, {name}", "sy", text + "(declare-var z Int)(constraint (= (g z) "
          "(+ 1 (* z z z))))(check-synth)") for name, text in GRAMMARS.items() if " Int " in text),
    *(Job("enum", name, "sy", text, ("--max-size", "4", *JSON)) for name, text in GRAMMARS.items()),
    *(Job("check", f"grammar, {name}", "sy", text, ("--max-size", "4", *JSON))
      for name, text in GRAMMARS.items()),
    *(Job("check", f"rules, {name}", "rare", text, JSON) for name, text in RULES.items()),
]


@dataclass(frozen=True)
class Limit:
    seconds: float = 60
    megabytes: int = 8000
    terminate_after: Optional[float] = None


@dataclass(frozen=True)
class Outcome:
    """How a run ended, with its time and its peak memory."""
    exit_code: int
    seconds: float
    megabytes: float
    output: str
    errors: str


def stopped(command: list[str], limit: Limit) -> Outcome:
    """Runs `command` until it ends or `limit` stops it."""
    flags = ["--time-limit", str(limit.seconds), "--memory-limit", str(limit.megabytes)]
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        child = subprocess.Popen([*command, *flags], stdin=subprocess.DEVNULL, stdout=out,
                                 stderr=err)
        if limit.terminate_after is not None:
            time.sleep(limit.terminate_after)
            os.kill(child.pid, signal.SIGTERM)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        return Outcome(child.returncode, seconds, usage.ru_maxrss / 1024, out.read(), err.read())


def run_job(job: Job, limit: Limit, binaries: Path) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / f"input.{job.suffix}"
        file.write_text(job.text)
        return stopped([str(binaries / f"rewrite-{job.command}"), str(file), *job.flags], limit)


def has_valid_output(job: Job, limit: Limit, stop: Outcome) -> bool:
    """Whether a stopped run has the right exit code and says that it is incomplete."""
    is_interrupted = limit.terminate_after is not None
    if stop.exit_code != (130 if is_interrupted else 3):
        return False
    if job.command != "solve":
        return json.loads(stop.output)["complete"] is False
    if job.suffix == "sy":
        return stop.output == "fail\n"
    if is_interrupted:
        return stop.output in ("", "unknown\n")
    return stop.output in (f"unknown\n(:reason-unknown {reason})\nunknown\n"
                           for reason in ("timeout", "memout"))


def overshoot() -> None:
    seconds, megabytes = 2, 200
    limits = [Limit(seconds=seconds), Limit(terminate_after=seconds),
              Limit(seconds=10, megabytes=megabytes)]
    print(f"Seconds past a limit of {seconds} s and past SIGTERM, and peak of {megabytes} MB")
    for job in JOBS:
        stops = [run_job(job, limit, ROOT / "build/bin") for limit in limits]
        is_valid = all(has_valid_output(job, *pair) for pair in zip(limits, stops))
        print(f"{job.command:<6} {job.name:<26} {stops[0].seconds - seconds:>5.2f} s "
              f"{stops[1].seconds - seconds:>5.2f} s {stops[2].megabytes / megabytes:>5.0%}"
              f"{'' if is_valid else '   WRONG OUTPUT'}", flush=True)
