"""rewrite-enum with its proofs: how fast, how many, how few rules, and from which points."""

import re
import subprocess
import sys

from benchmarks.enumeration import Bench, bound, classes_in
from benchmarks.measure import ROOT, Run, measure, median_of
from benchmarks.rewriters import true_classes

CHECKS = ("--sygus-rr-synth-check", "--sygus-expr-miner-check-timeout=1000", "--strings-exp")
NEED_PROOF = [("bvterm32", 3), ("strterm", 2), ("strpred", 2)]


def command(grammar: str, size: int, *flags: str) -> list[str]:
    return [str(ROOT / "build/bin/rewrite-enum"), str(ROOT / f"grammars/{grammar}.sy"),
            "--max-size", str(size), *flags]


def enumerate_rules(grammar: str, size: int, *flags: str) -> Run:
    run = measure(command(grammar, size, *flags), 3600)
    if run.exit_code != 0:
        sys.exit(f"rewrite-enum failed on {grammar}:\n{run.errors}")
    return run


def rule_counts(run: Run) -> tuple[int, int]:
    """Reads from the summary how many rules there are, and how many of them are only tested."""
    found = re.search(r"^(\d+) rules, (?:of which (\d+) only tested|all proved)", run.errors, re.M)
    if found is None:
        sys.exit(f"rewrite-enum printed no count of rules:\n{run.errors}")
    return int(found[1]), int(found[2] or 0)


def against_cvc4(bench: Bench) -> None:
    print(f"{'default flags':<14} {'ours':>9} {'cvc4':>9} {'cvc4 / ours':>12}")
    for grammar, size, flags in [("bvterm32", 2, CHECKS), ("strterm", 2, CHECKS),
                                 ("bvterm4", 3, ())]:
        ours = median_of(bench.repeats, lambda: enumerate_rules(grammar, size))
        peer = bench.peer("cvc4", grammar, size, flags)
        print(f"{f'{grammar} {size}':<14} {ours.seconds:>7.3f} s "
              f"{bound(peer) + f'{peer.seconds:.2f} s':>9} "
              f"{bound(peer) + f'{peer.seconds / ours.seconds:.0f}x':>12}",
              "with its checks" if flags else "", flush=True)
    print(f"{'bv4-3vars 3':<14} {enumerate_rules('bv4-3vars', 3).seconds:>7.3f} s")


def default_flags(bench: Bench) -> None:
    """Prints what long runs with the default flags cost, in units of CVC4's time for bvterm4 at
    size 3, and what a second thread gains."""
    peer = bench.peer("cvc4", "bvterm4", 3)
    print(f"a unit is {bound(peer)}{peer.seconds:.2f} s")
    print(f"{'default flags':<14} {'1 thread':>9} {'units':>6} {'memory':>8} {'rules':>6} "
          f"{'proved':>7} {'2 threads':>10} {'gain':>5}  bytes")
    for grammar, size in [("bvterm32", 4), ("intterm", 3), ("strterm", 3), ("float8", 3),
                          ("lists", 5), ("sequences", 3)]:
        one, two = (median_of(bench.repeats, lambda: enumerate_rules(grammar, size, "-j", threads))
                    for threads in ("1", "2"))
        rules, tested = rule_counts(one)
        print(f"{f'{grammar} {size}':<14} {one.seconds:>7.2f} s {one.seconds / peer.seconds:>6.2f} "
              f"{one.megabytes:>5.0f} MB {rules:>6} {1 - tested / rules:>7.1%} "
              f"{two.seconds:>8.2f} s {one.seconds / two.seconds:>5.2f} ",
              "same" if one.digest == two.digest else "DIFFERENT", flush=True)


def lists() -> None:
    """Prints how many rules are reported and proved, and how many without the filter `derive`."""
    print(f"{'no rewriter':<14} {'rules':>7} {'proved':>7} {'time':>8} {'without derive':>15}")
    for grammar, size in [("bool-3vars", 3), ("bv4-3vars", 2), ("bv32-3vars", 2), ("bvterm32", 2),
                          *NEED_PROOF]:
        run = enumerate_rules(grammar, size, "--rewriter", "none")
        rules = run.output.splitlines()
        proved = sum(rule.startswith("(rewrite ") for rule in rules)
        longer = subprocess.check_output(command(grammar, size, "--rewriter", "none", "--quiet",
                                                 "--filter", "order,congruence,match"))
        print(f"{f'{grammar} {size}':<14} {len(rules):>7} {proved / len(rules):>7.1%} "
              f"{run.seconds:>6.2f} s {len(longer.splitlines()):>15}", flush=True)


def samplers() -> None:
    """Prints the share of the true classes that each sampler misses. Compare Table 2 of Nötzli et
    al. (SAT 2019)."""
    settings = {name: ["--sampler", name, "--no-prove"] for name in ("random", "grammar", "edge")}
    settings |= {"model": ["--sampler", "model"], "edge and proofs": []}
    print(f"{'error and time':<14}", *(f"{name:>17}" for name in settings))
    for grammar, size in NEED_PROOF:
        runs = [enumerate_rules(grammar, size, "--filter", "order,congruence,match", *flags)
                for flags in settings.values()]
        errors = [1 - classes_in(run, size) / true_classes(grammar, size) for run in runs]
        print(f"{f'{grammar} {size}':<14}",
              *(f"{error:>8.2%} {run.seconds:>6.2f} s" for error, run in zip(errors, runs)),
              flush=True)
