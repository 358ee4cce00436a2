"""Problems that are large but easy, on which a solver must not be quadratic."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable

from benchmarks.measure import ROOT, Run, measure, median_of

SOLVE = str(ROOT / "build/bin/rewrite-solve")


def declared(name: str, count: int, sort: str) -> str:
    return "".join(f"(declare-const {name}{i} {sort})\n" for i in range(count))


def distinct(count: int, sort: str, each: str = "", operand: str = "x{0}", also: str = "") -> str:
    """`each` is asserted of every constant, and `also` once."""
    operands = " ".join(operand.format(i) for i in range(count))
    return ("(declare-sort U 0)(declare-fun f (Int) Int)" + declared("x", count, sort)
            + "".join(f"(assert {each.format(i, count)})\n" for i in range(count) if each)
            + f"(assert (distinct {operands})){also}(check-sat)")


def scoped_checks(count: int, sort: str, base: str, check: str) -> str:
    """A script in which each check pushes a formula onto a small fixed base, and pops it."""
    return (declared("x", 3, sort) + f"(assert {base})\n" + "".join(
        f"(push 1)(assert {check.format(i)})(check-sat)(pop 1)\n" for i in range(count)))


def growing_checks(count: int, sort: str, step: str) -> str:
    """Each check has one constant and one assertion more than the last."""
    return f"(declare-sort U 0)(declare-fun f (U) U)(declare-const x0 {sort})" + "".join(
        f"(declare-const x{i + 1} {sort})(assert {step.format(i, i + 1)})(check-sat)\n"
        for i in range(count))


def unrolled_checks(count: int) -> str:
    """As in bounded model checking, each check adds a step and asks for an unreachable state."""
    return declared("x", count + 1, "Int") + "(assert (= x0 0))" + "".join(
        f"(assert (= x{i + 1} (+ x{i} 1)))(push 1)(assert (< x{i + 1} 0))(check-sat)(pop 1)\n"
        for i in range(count))


def checks_on_large_base(count: int, check: str) -> str:
    base = "".join(f"(assert (<= 0 x{i} {count}))\n" for i in range(count))
    return declared("x", count, "Int") + base + "".join(
        check.format(i, (i * 7 + 1) % count) + "\n" for i in range(count))


def store_chain(count: int, index_sort: str, index: str, goal: str) -> str:
    """The array after the last store is `last`."""
    chain = "(store " * count + "a" + "".join(
        f" {index.format(i)} {i + 1})" for i in range(count))
    return (f"(declare-const a (Array {index_sort} Int))(declare-const b (Array {index_sort} Int))"
            f"(declare-const j {index_sort})" + declared("i", count, index_sort)
            + f"(assert (let ((last {chain})) {goal}))(check-sat)")


BITS = "(_ BitVec 32)"
PROBLEMS: dict[str, tuple[int, Callable[[int], str]]] = {
    "distinct, declared sort": (5000, lambda n: distinct(n, "U")),
    "distinct, Int": (5000, lambda n: distinct(n, "Int")),
    "distinct, Int in 0..n-1": (5000, lambda n: distinct(
        n, "Int", "(and (<= 0 x{0}) (< x{0} {1}))")),
    "distinct, calls": (5000, lambda n: distinct(n, "Int", operand="(f x{0})")),
    "distinct, Real": (5000, lambda n: distinct(n, "Real")),
    "distinct, 32 bits": (5000, lambda n: distinct(n, BITS)),
    "distinct, String": (5000, lambda n: distinct(n, "String")),
    "distinct, unsat": (5000, lambda n: distinct(
        n, "U", also="(assert (or (= x1 x2) (= x3 x4) (= x5 x0)))")),
    "checks, scoped, Int": (10000, lambda n: scoped_checks(
        n, "Int", "(< x0 x1 x2)", "(= (+ x0 (* 2 x2)) {0})")),
    "checks, scoped, 32 bits": (10000, lambda n: scoped_checks(
        n, BITS, "(bvult x0 x1)", "(= (bvadd x0 x1) (_ bv{0} 32))")),
    "checks, growing, Bool": (10000, lambda n: growing_checks(n, "Bool", "(or x{0} x{1})")),
    "checks, growing, Int": (10000, lambda n: growing_checks(n, "Int", "(< x{0} x{1})")),
    "checks, growing, calls": (10000, lambda n: growing_checks(n, "U", "(= (f x{0}) x{1})")),
    "checks, tightening": (10000, lambda n: declared("x", 2, "Int") + "".join(
        f"(assert (> x0 (+ x1 {i})))(check-sat)\n" for i in range(n))),
    "checks, unrolled": (10000, unrolled_checks),
    "checks, activated": (10000, lambda n: declared("x", 1, "Int") + "".join(
        f"(declare-const p{i} Bool)(assert (=> p{i} (= x0 {i})))(check-sat-assuming (p{i}))\n"
        for i in range(n))),
    "checks, large base": (10000, lambda n: checks_on_large_base(
        n, "(push 1)(assert (< x{0} x{1}))(check-sat)(pop 1)")),
    "checks, assuming": (10000, lambda n: checks_on_large_base(
        n, "(check-sat-assuming ((< x{0} x{1})))")),
}
CHAINS: dict[str, Callable[[int], str]] = {
    "numerals, equal to an array": lambda n: store_chain(n, "Int", "{0}", "(= b last)"),
    "numerals, read anywhere": lambda n: store_chain(n, "Int", "{0}", "(< (select last j) 0)"),
    "numerals, read at the first": lambda n: store_chain(
        n, "Int", "{0}", "(distinct (select last 0) 1)"),
    "constants, read anywhere": lambda n: store_chain(n, "Int", "i{0}", "(< (select last j) 0)"),
    "32 bits, unequal to an array": lambda n: store_chain(
        n, BITS, "(_ bv{0} 32)", "(distinct a last)"),
}


def timed(command: list[str], text: str, repeats: int) -> Run:
    """Solves `text`. A run of more than 5 s is not repeated."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "problem.smt2"
        file.write_text(text)
        # A child of this process would count the memory of Python as its own.
        whole = ["/usr/bin/time", "-f", "%M", "timeout", "60", *command, str(file)]
        first = measure(whole, 120)
        return first if first.seconds > 5 else median_of(repeats, lambda: measure(whole, 120))


def against_z3(repeats: int) -> None:
    version = subprocess.check_output(["z3", "--version"], text=True).split(" - ")[0]
    print(f"Processor time of rewrite-solve and of {version}, which get 60 s each")
    for name, (count, make) in PROBLEMS.items():
        ours, theirs = (timed([solver], make(count), repeats) for solver in (SOLVE, "z3"))
        is_comparable = theirs.exit_code == 0
        if ours.exit_code != 0 or (is_comparable and ours.output != theirs.output):
            sys.exit(f"{name}: the answers differ, or ours are missing\n{ours.errors}")
        print(f"{name:<26} {count:>6} {ours.cpu_seconds:>6.2f} s {theirs.cpu_seconds:>6.2f} s  "
              f"{'' if is_comparable else 'under '}{ours.cpu_seconds / theirs.cpu_seconds:.2f}",
              flush=True)


def store_chains(repeats: int) -> None:
    print("A chain of 10,000 stores, and the growth at four times the length")
    for name, make in CHAINS.items():
        usual, long = (timed([SOLVE], make(count), repeats) for count in (10000, 40000))
        if usual.exit_code != 0 or long.exit_code != 0:
            sys.exit(f"{name}: not solved")
        megabytes = [int(run.errors.split()[-1]) / 1024 for run in (usual, long)]
        print(f"{name:<30} {usual.cpu_seconds:>5.2f} s {megabytes[0]:>4.0f} MB   "
              f"x{long.cpu_seconds / usual.cpu_seconds:.1f} x{megabytes[1] / megabytes[0]:.1f}",
              flush=True)
