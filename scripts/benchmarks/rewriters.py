"""The ext rewriter: how redundant it is, and what each of its groups does for the solver."""

import json
import re
import subprocess
import sys
from pathlib import Path

from benchmarks.measure import ROOT
from benchmarks.solving import SECONDS, SOLVE, corpus_rows, time_to_solve

SHIPPED = [("bvterm4", 3), ("bvterm4", 4), ("bvterm32", 3), ("strterm", 2), ("strpred", 2),
           ("crci", 7), ("bvpred4", 3), ("float8", 3)]
OTHERS = Path(__file__).parent / "grammars"


def counts_at_size(grammar: Path, size: int, rewriter: str, *flags: str) -> dict[str, int]:
    report = subprocess.check_output([ROOT / "build/bin/rewrite-enum", grammar, "--max-size",
                                      str(size), "--rewriter", rewriter, "--measure", "--quiet",
                                      "--filter", "order,congruence,match", "--json", "-", *flags])
    counts: dict[str, int] = json.loads(report)["sizes"][size]
    return counts


def true_classes(grammar: str, size: int) -> int:
    """The known number of equivalence classes, from grammars/counts.tsv."""
    rows = (line.split("\t") for line in (ROOT / "grammars/counts.tsv").read_text().splitlines())
    return next(int(row[3]) for row in rows if row[:2] == [f"{grammar}.sy", str(size)])


def cvc4_normal_forms(grammar: Path, size: int) -> int:
    """Counts the terms that CVC4 streams, one for each normal form of its extended rewriter."""
    run = subprocess.run(["cvc4", "--lang=sygus2", "--sygus-stream", f"--sygus-abort-size={size}",
                          grammar], capture_output=True, text=True)
    if not re.search(r"Maximum term size.*exceeded", run.stdout + run.stderr):
        sys.exit(f"cvc4 did not reach size {size} of {grammar.name}:\n{run.stderr}")
    return run.stdout.count("(define-fun ")


def show(name: str, classes: int, counts: list[int]) -> None:
    print(f"{name:<18} {classes:>8}", *(f"{n:>8} {1 - classes / n:>6.1%}" for n in counts),
          flush=True)


def redundancy() -> None:
    print(f"{'normal forms':<18} {'classes':>8} {'std':>15} {'ext':>15} {'cvc4':>15}")
    for name, size in SHIPPED:
        grammar = ROOT / f"grammars/{name}.sy"
        show(f"{name} {size}", true_classes(name, size),
             [counts_at_size(grammar, size, rewriter, "--no-prove")["normal_forms"]
              for rewriter in ("std", "ext")])
    for grammar in sorted(OTHERS.glob("*.sy")):
        size = 4 if grammar.stem.startswith("slices") else 3
        std = counts_at_size(grammar, size, "std", "--no-prove")
        ext = counts_at_size(grammar, size, "ext")
        counts = [std["normal_forms"], ext["normal_forms"]]
        if size == 3:
            counts.append(cvc4_normal_forms(grammar, size))
        show(f"{grammar.stem} {size}", ext["classes"], counts)


def group_names() -> list[str]:
    """Reads the names of the rule groups from the error message for an unknown group."""
    refusal = subprocess.run([*SOLVE, "--with", "?"], capture_output=True, text=True).stderr
    return refusal.split("is not one of ")[1].splitlines()[0].split(", ")


def groups() -> None:
    rows = corpus_rows()
    families = list(dict.fromkeys(row["family"] for row in rows))
    settings: dict[str, list[str]] = {name: ["--rewriter", name] for name in ("std", "ext")}
    settings["default"] = []
    settings |= {f"std + {name}": ["--rewriter", "std", "--with", name] for name in group_names()}
    if not rows:
        return
    print(f"Solved at {SECONDS} s a file, and in what time")
    print(f"{'':<20}", *(f"{family:>11}" for family in [*families, "all"]))
    for name, flags in settings.items():
        times = [(row["family"], time_to_solve("ours", row, flags)) for row in rows]
        solved = [[t for kind, t in times if t is not None and family in (kind, "all")]
                  for family in [*families, "all"]]
        print(f"{name:<20}", *(f"{len(s):>3} {sum(s):>5.1f} s" for s in solved), flush=True)
