"""Synthesis beside cvc5 and CVC4, and what the rewriter does for it and for quantifiers."""

import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Callable, Sequence

from benchmarks.measure import ROOT, measure
from benchmarks.solving import CORPUS, SECONDS, corpus_rows, time_to_solve
from benchmarks.sygus_check import fault_of

PROBLEMS = CORPUS.parent / "sygus"
OURS = [str(ROOT / "build/bin/rewrite-solve"), "-j", "1"]
PEERS = {"v1": ["cvc4", "--lang=sygus1"], "v2": ["cvc5", "--lang=sygus2"]}
REWRITERS = ["none", "std", "ext"]

Row = dict[str, str]
Times = list[float | None]


def time_to_synthesise(command: Sequence[str], row: Row) -> float | None:
    """Returns the processor time for a problem, or None if it is not solved. A wrong answer or a
    crash of rewrite-solve ends the benchmark."""
    file = PROBLEMS / row["file"]
    run = measure([*command, str(file)], SECONDS)
    is_solved = not run.timed_out and "(define-fun" in run.output
    if command[0] == OURS[0] and not run.timed_out:
        fault = fault_of(file.read_text(), run.output) if is_solved else ""
        if fault or run.exit_code not in (0, 3):
            sys.exit(f"rewrite-solve failed on {row['file']}: {fault}\n{run.output}{run.errors}")
    return run.cpu_seconds if is_solved else None


def on_each(rows: list[Row], solve: Callable[[Row], float | None]) -> Times:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(solve, rows))


def synthesise_all(command: Sequence[str], rows: list[Row]) -> Times:
    return on_each(rows, lambda row: time_to_synthesise(command, row))


def solve_all(solver: str, flags: Sequence[str], rows: list[Row]) -> Times:
    return on_each(rows, lambda row: time_to_solve(solver, row, flags))


def print_comparison(title: str, columns: dict[str, Times]) -> None:
    """Speed-ups are against the first column, on the files that all columns solve."""
    common = [[t or 0 for t in file] for file in zip(*columns.values()) if None not in file]
    totals = [sum(file[i] for file in common) for i in range(len(columns))]
    print(f"{title}; {len(common)} solved by all")
    for (name, times), total in zip(columns.items(), totals):
        print(f"  {name:<6} {sum(t is not None for t in times):>3} of {len(times)} solved; "
              f"those of all in {total:>6.2f} s, x{totals[0] / total if total else 1:.2f}",
              flush=True)


def against_peers() -> None:
    rows = corpus_rows(PROBLEMS)
    for version, peer in PEERS.items() if rows else []:
        own = [row for row in rows if row["syntax"] == version]
        print_comparison(f"SyGuS {version} at {SECONDS} s", {peer[0]: synthesise_all(peer, own),
                                                             "ours": synthesise_all(OURS, own)})


def quantified_rows() -> list[Row]:
    return [row for row in corpus_rows() if row["family"] == "quantifiers"]


def quantifiers() -> None:
    if rows := quantified_rows():
        print_comparison(f"Quantifiers at {SECONDS} s",
                         {solver: solve_all(solver, [], rows) for solver in ("z3", "cvc5", "ours")})


def effect_of_rewriters() -> None:
    """Compares the rewriters, as in Figure 3 of the paper by Nötzli et al. (SAT 2019)."""
    problems = corpus_rows(PROBLEMS)
    for title, flags in [("Synthesis", ""), ("Plain enumeration", "--no-example-pruning")]:
        if problems:
            command = [*OURS, *flags.split(), "--rewriter"]
            print_comparison(title, {name: synthesise_all([*command, name], problems)
                                     for name in REWRITERS})
    if rows := quantified_rows():
        print_comparison("Quantifiers", {name: solve_all("ours", ["--rewriter", name], rows)
                                         for name in REWRITERS})
