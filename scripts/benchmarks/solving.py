"""rewrite-solve beside Z3 and cvc5, and beside itself without each of its shortcuts."""

import csv
import os
import random
import re
import sys
import tempfile
from pathlib import Path
from typing import Sequence

from benchmarks.measure import ROOT, Run, measure

CORPUS = Path(os.environ.get("RULESMITH_CORPUS", ROOT.parent / "shared")) / "smtlib"
FAMILIES = ["bv", "uf", "lra", "lia", "arrays", "combined"]
HARD_FAMILIES = ["bv", "uf", "linear", "regex", "quantifiers", "float"]
SECONDS = 10
SOLVE = [str(ROOT / "build/bin/rewrite-solve"), "--check-models"]


def answers_of(run: Run) -> list[str]:
    return [line for line in run.output.splitlines() if line in ("sat", "unsat", "unknown")]


def time_to_solve(solver: str, row: dict[str, str], flags: Sequence[str] = ()) -> float | None:
    """Returns the processor time for a file of the corpus, or None if it is not solved. A wrong
    answer or a crash of rewrite-solve ends the benchmark."""
    expected = row["answers"].split(",")
    text = (CORPUS / row["file"]).read_bytes()
    more = ["-i"] if len(expected) > 1 or b"(push" in text else []
    more += ["--strings-exp"] if b"(str." in text else []
    command = {"ours": [*SOLVE, *flags], "z3": ["z3"], "cvc5": ["cvc5", *more]}[solver]
    run = measure([*command, str(CORPUS / row["file"])], SECONDS)
    found = answers_of(run)
    wrong = any(ours not in (right, "unknown") for ours, right in zip(found, expected))
    # After the answer `unknown`, a script's request for a model is an error, with exit code 2.
    is_excused = run.timed_out or (run.exit_code == 2 and "unknown" in found)
    if solver == "ours" and (wrong or (run.exit_code != 0 and not is_excused)):
        sys.exit(f"rewrite-solve failed on {row['file']}:\n{run.output}{run.errors}")
    return run.cpu_seconds if found == expected and not run.timed_out else None


def corpus_rows(folder: Path = CORPUS) -> list[dict[str, str]]:
    """The rows of the corpus's index, one for each file. Empty if the corpus is absent."""
    if not (folder / "index.tsv").exists():
        print(f"skipped: {folder} is absent")
        return []
    with (folder / "index.tsv").open() as index:
        return list(csv.DictReader(index, delimiter="\t"))


def families() -> None:
    rows = corpus_rows()
    if not rows:
        return
    solvers = ["ours", "z3", "cvc5"]
    print(f"Solved at {SECONDS} s a file, in what time; and ours / peer on the files both solve")
    print(f"{'family':<9} {'files':>5}", *(f"{name:>13}" for name in solvers), "   / z3  / cvc5")
    for family in FAMILIES:
        times = [{solver: time_to_solve(solver, row) for solver in solvers}
                 for row in rows if row["family"] == family]
        solved = [[t for file in times if (t := file[solver]) is not None] for solver in solvers]
        shared = [[(ours, theirs) for file in times
                   if (ours := file["ours"]) and (theirs := file[peer])] for peer in solvers[1:]]
        ratios = [sum(a for a, _ in pairs) / sum(b for _, b in pairs) if pairs else float("nan")
                  for pairs in shared]
        print(f"{family:<9} {len(times):>5}", *(f"{len(s):>4} {sum(s):>6.2f} s" for s in solved),
              *(f"{ratio:>7.2f}" for ratio in ratios), flush=True)


def hard_time(command: list[str], file: Path, expected: str, limit: float) -> float | None:
    """The processor time for a file with one check, or None if the command does not decide it. An
    answer of rewrite-solve that contradicts `expected` ends the benchmark."""
    run = measure([*command, str(file)], limit)
    answer = ",".join(answers_of(run))
    if run.timed_out or answer not in ("sat", "unsat"):
        return None
    if command == SOLVE and expected in ("sat", "unsat") and answer != expected:
        sys.exit(f"rewrite-solve answered {answer} on {file}")
    return run.cpu_seconds


def rewrite_queries() -> list[tuple[Path, str]]:
    """The bit-vector queries of Nötzli et al. (SAT 2019), with their recorded answers. They are in
    the folder $RULESMITH_QUERIES, which is 20190311-bv-term-small-rw-Noetzli of SMT-LIB's QF_BV."""
    folder = os.environ.get("RULESMITH_QUERIES")
    if not folder:
        print("skipped the queries: RULESMITH_QUERIES is not set")
        return []
    statuses = {file: re.search(r":status (\w+)", file.read_text(errors="replace"))
                for file in sorted(Path(folder).rglob("*.smt2"))}
    return [(file, status[1] if status else "") for file, status in statuses.items()]


def hard_problems() -> None:
    """The Z3 is the one whose path is in $RULESMITH_OTHER_Z3, or else Debian's."""
    hard, cases = CORPUS.parent / "hard", CORPUS.parent / "cases"
    rows = corpus_rows(hard)
    speed = [(cases / row["file"], row["output"].strip("^$"))
             for row in corpus_rows(cases) if row["group"] == "speed"]
    sets = [("queries", 2, rewrite_queries()), ("speed", 10, speed)]
    sets += [(family, 5, [(hard / row["file"], row["answers"])
                          for row in rows if row["family"] == family]) for family in HARD_FAMILIES]
    commands = [SOLVE, [os.environ.get("RULESMITH_OTHER_Z3", "z3")]]
    print("Solved within the limit, and in what time")
    print(f"{'problems':<12} {'files':>5} {'limit':>5} {'ours':>14} {'z3':>14}")
    for name, limit, problems in sets:
        if not problems:
            continue
        times = [[hard_time(command, file, expected, limit) for command in commands]
                 for file, expected in problems]
        solved = [[t for t in column if t is not None] for column in zip(*times)]
        print(f"{name:<12} {len(problems):>5} {limit:>3} s",
              *(f"{len(s):>5} {sum(s):>6.2f} s" for s in solved), flush=True)


def solve_text(script: str, flags: list[str], limit: float) -> Run:
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as file:
        file.write(script)
        file.flush()
        run = measure([*SOLVE, *flags, file.name], limit)
    if not run.timed_out and (run.exit_code != 0 or "unknown" in answers_of(run)):
        sys.exit(f"rewrite-solve failed:\n{run.output}{run.errors}")
    return run


def temporal_problem(seed: int) -> str:
    """Random disjunctions of two difference constraints, near the threshold of satisfiability."""
    draw = random.Random(seed)

    def difference() -> str:
        first, second = draw.sample(range(35), 2)
        return f"(<= (- x{first} x{second}) (- {draw.randrange(201)} 100))"
    return ("".join(f"(declare-const x{i} Int)" for i in range(35))
            + "".join(f"(assert (or {difference()} {difference()}))" for _ in range(220)))


def narrow_functions(seed: int) -> str:
    """Functions on five bits that must be injective or increasing on 22 terms."""
    draw = random.Random(seed)
    others = [f"x{i}" for i in draw.sample(range(22), 22)]
    text = "(define-sort V () (_ BitVec 5))" + "".join(f"(declare-const x{i} V)" for i in range(22))
    for f in "fg":
        terms = " ".join(f"({f} (bvsub x{i} (bvshl {x} #b00001)))" for i, x in enumerate(others))
        text += f"(declare-fun {f} (V) V)(assert (distinct {terms}))"
    for f in "hklmno":
        text += f"(declare-fun {f} (V) V)" + "".join(
            f"(assert (bvult ({f} x{i}) (bvxor ({f} x{i + 1}) {draw.choice(others)})))"
            for i in range(21))
    return text


def shortcuts() -> None:
    generated = [("difference logic", temporal_problem, "--no-difference-logic"),
                 ("narrow functions", narrow_functions, "--no-ackermann")]
    sets = [(name, [make(seed) + "(check-sat)" for seed in range(4)], flag)
            for name, make, flag in generated]
    published = [file.read_text(errors="replace") for file in sorted(CORPUS.glob("bv/*.smt2"))]
    print(f"{'problems':<22} {'default':>9} {'without':>9}")
    for name, scripts, flag in [*sets, ("of the bv family", published, "--no-cadical")]:
        totals = [[solve_text(text, [flag] * off, SECONDS) for text in scripts] for off in (0, 1)]
        print(f"{f'{len(scripts)} {name}':<22}",
              *(f"{'>' if any(run.timed_out for run in runs) else ' '}"
                f"{sum(run.seconds for run in runs):>6.2f} s" for runs in totals), flag, flush=True)


def long_script(count: int) -> str:
    lines = (f"(declare-fun x{i + 1} () Int)(assert (= x{i + 1} (+ x{i} 1)))" for i in range(count))
    return "(declare-const x0 Int)" + "\n".join(lines)


def deep_term(count: int) -> str:
    return ("(declare-const p Bool)(declare-const q Bool)(assert "
            + "(let ((p (not p))) (and q (or p " * count + "p" + ")))" * count + ")")


def reading() -> None:
    print("Time for an input, and how it grows when the input doubles (2 is linear)")
    for make, count in [(long_script, 800_000), (deep_term, 100_000)]:
        for task, ending in [("read", ""), ("solved", "(check-sat)")]:
            half, whole = (solve_text(make(size) + ending, [], 600) for size in (count // 2, count))
            print(f"{make.__name__:<12} {len(make(count)) / 1e6:>5.1f} MB {task:<6} "
                  f"{whole.seconds:>6.2f} s  x{whole.seconds / half.seconds:.2f}", flush=True)


def small_queries() -> None:
    count = 5000
    query = ("(declare-const x (_ BitVec 8))(declare-const y (_ BitVec 8))"
             "(assert (bvult (bvor x y) (bvand x y)))(check-sat)(reset)")
    run = solve_text(query * count, [], 600)
    print(f"{count / run.seconds:.0f} small queries a second, each read and given a new solver")
