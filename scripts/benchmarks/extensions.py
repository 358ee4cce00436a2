"""Strings, nonlinear arithmetic and bit-vectors, which are solved as extensions of a base theory.

The method has two halves, simplification and refinement. Each is timed on and off, beside Z3 and
cvc5.
"""

from benchmarks.solving import SECONDS, answers_of, corpus_rows, solve_text, time_to_solve

HALVES: dict[str, list[str]] = {
    "both": [], "no simplification": ["--no-simplification"], "no refinement": ["--no-refinement"],
    "neither": ["--no-simplification", "--no-refinement"]}
LAZY = ["--bit-blasting", "lazy"]


def halves() -> None:
    rows = corpus_rows()
    if not rows:
        return
    families: dict[str, list[str]] = {"pyex": [], "strings": [], "nonlinear": [], "bv": LAZY}
    settings = [("ours", name, flags) for name, flags in HALVES.items()]
    settings += [("ours", "eager circuits", ["--bit-blasting", "eager"]), ("z3", "z3", []),
                 ("cvc5", "cvc5", [])]
    print(f"Solved at {SECONDS} s a file, and in what time")
    print(f"{'':<18}", *(f"{family:>12}" for family in families))
    for solver, name, flags in settings:
        cells = []
        for family, usual in families.items():
            times = [time_to_solve(solver, row, flags if "eager" in flags else [*usual, *flags])
                     for row in rows if row["family"] == family]
            solved = [seconds for seconds in times if seconds is not None]
            cells.append(f"{len(solved):>3} {sum(solved):>6.1f} s")
        print(f"{name:<18}", *cells, flush=True)


def hong() -> None:
    """Hong's unsatisfiable family: n reals with a product above 1 and a sum of squares below 1."""
    times = []
    for count in range(1, 21):
        names = [f"x{i}" for i in range(count)]
        script = "".join(f"(declare-const {name} Real)" for name in names)
        script += f"(assert (< (+ 0 {' '.join(f'(* {name} {name})' for name in names)}) 1))"
        run = solve_text(f"{script}(assert (> (* 1 {' '.join(names)}) 1))(check-sat)", [], SECONDS)
        times += [run.cpu_seconds] if answers_of(run) == ["unsat"] else []
    print(f"hong: {len(times)} of 20 are refuted, the slowest in {max(times, default=0):.2f} s")
