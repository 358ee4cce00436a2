"""rewrite-enum with conditions: its speed, whether Z3 agrees, and what its rules can derive."""

import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any, Optional

from benchmarks.derivation import Rule, is_derivable
from benchmarks.measure import ROOT, Run, measure
from benchmarks.sygus_check import Expr, parse, show

CAVIAR_RESULTS = "original-eval/run_one/full/baseline/full_baseline_against_caviar.json"
SPELLINGS = {"==": "=", "!=": "distinct", "&&": "and", "/": "div", "%": "mod", '"%"': "mod"}
MIRRORED = {">": "<", ">=": "<="}


def run_enum(grammar: Path, size: int, *flags: str) -> Run:
    run = measure([str(ROOT / "build/bin/rewrite-enum"), str(grammar), "--max-size", str(size),
                   *flags], 3600)
    if run.exit_code != 0:
        sys.exit(f"rewrite-enum failed on {grammar}:\n{run.errors}")
    return run


def report_of(grammar: Path, size: int, *flags: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        run_enum(grammar, size, *flags, "--json", f"{folder}/report.json")
        return json.loads(Path(folder, "report.json").read_text())


def speed() -> None:
    print(f"{'one thread':<30} {'rules':>6} {'with :if':>8} {'time':>8} {'memory':>8} same on two")
    for name, flags in [("bvterm4", ["--conditions"]), ("intterm", ["--conditions"]),
                        ("byte-ops", ["--constants", "2"])]:
        for size in (2, 3):
            one, two = (run_enum(ROOT / f"grammars/{name}.sy", size, *flags, "-j", jobs)
                        for jobs in ("1", "2"))
            title = " ".join([name, str(size), *flags])
            print(f"{title:<30} {len(one.output.splitlines()):>6} {one.output.count(':if'):>8} "
                  f"{one.seconds:>6.1f} s {one.megabytes:>5.0f} MB",
                  "yes" if one.digest == two.digest else "NO", flush=True)


def ask_z3(preamble: str, formula: str) -> str:
    try:
        answer = subprocess.run(["z3", "-in", "-T:1"], text=True, capture_output=True, timeout=5,
                                input=f"{preamble}(assert {formula})(check-sat)").stdout.strip()
    except subprocess.TimeoutExpired:
        return "unknown"
    if "error" in answer:
        sys.exit(f"Z3 cannot read {formula}: {answer}")
    return answer if answer in ("sat", "unsat") else "unknown"


def against_z3(*flags: str) -> None:
    """Asks Z3 whether each proved conditional rule is true, whether its condition can be met, and
    whether the rule is false without it."""
    print(f"{' '.join(flags):<16} {'proved':>6} {'refuted':>8} {'vacuous':>8} {'needless':>8} "
          f"{'unknown':>8}")
    for grammar in sorted((ROOT / "grammars").glob("*.sy")):
        report = report_of(grammar, 2, *flags)
        declared = "".join(f"(declare-const {each['name']} {each['sort']})"
                           for each in report["variables"])
        counts: Counter[str] = Counter()
        for rule in report["rules"]:
            if "condition" not in rule or rule["status"] != "proved":
                continue
            counts["proved"] += 1
            spelled = rule.get("portable", rule)
            preamble = declared + "".join(spelled.get("definitions", report.get("definitions", [])))
            condition = spelled["condition"]
            differ = f"(distinct {spelled['lhs']} {spelled['rhs']})"
            for formula, bad, fault in [(f"(and {condition} {differ})", "sat", "refuted"),
                                        (condition, "unsat", "vacuous"),
                                        (differ, "unsat", "needless")]:
                answer = ask_z3(preamble, formula)
                counts[fault] += answer == bad
                counts["unknown"] += answer == "unknown"
        print(f"{grammar.stem:<16} {counts['proved']:>6}",
              *(f"{counts[key]:>8}" for key in ("refuted", "vacuous", "needless", "unknown")),
              flush=True)


def respelled(expr: Expr) -> Expr:
    """A term of ours or of Chompy's, with one name for each operator and no `>` or `>=`."""
    if isinstance(expr, str):
        return expr.replace("?", "v_")
    head, parts = str(expr[0]), tuple(map(respelled, expr[1:]))
    if head in MIRRORED:
        return (MIRRORED[head], *reversed(parts))
    return (SPELLINGS.get(head, head), *parts)


def rule_of(lhs: str, rhs: str, condition: Optional[str]) -> Rule:
    left, right = (respelled(parse(side)[0]) for side in (lhs, rhs))
    if left[0] in ("<", "<=", "=", "distinct", "and"):  # Chompy writes truth values as numbers.
        right = {"0": "false", "1": "true"}.get(show(right), right)
    return Rule(left, right, respelled(parse(condition)[0]) if condition else None)


def caviar() -> None:
    """Counts the conditional rules of Caviar, from Chompy's evaluation, that ours derive."""
    results = Path(os.environ.get("CHOMPY", "chompy"), CAVIAR_RESULTS)
    if not results.exists():
        print("caviar: skipped. Set CHOMPY to a checkout of github.com/ninehusky/chompy.")
        return
    forwards = json.loads(results.read_text())["forwards"]
    goals = []
    for text in forwards["can"] + forwards["cannot"]:
        sides, condition = text.split(" if ")
        lhs, rhs = sides.split(" ==> ")
        goals.append(rule_of(lhs, rhs, condition))

    rules: dict[Rule, None] = {}
    seconds = 0.0
    for grammar in sorted((ROOT / "scripts/benchmarks/grammars/caviar").glob("*.sy")):
        run = run_enum(grammar, 3, "--conditions", "--rewriter", "none", "-j", "1")
        seconds += run.cpu_seconds
        for line in parse(run.output):
            if line[0] == "rewrite":
                condition_text = show(line[4]) if len(line) > 3 else None
                rules[rule_of(show(line[1]), show(line[2]), condition_text)] = None
        print(f"{grammar.stem:<20} {len(run.output.splitlines()):>5} rules",
              f"{run.cpu_seconds:>6.1f} s")
    print(f"{len(rules)} distinct proved rules in {seconds:.0f} s. "
          f"Chompy derives {len(forwards['can'])} of {len(goals)}.", flush=True)

    missed = goals
    for only_on_leaves, tried_on in [(True, "variables and literals"), (False, "any terms")]:
        missed = [goal for goal in missed if not is_derivable(goal, list(rules), only_on_leaves)]
        print(f"We derive {len(goals) - len(missed)} with conditions on {tried_on}.", flush=True)
    for goal in missed:
        print(f"  Not derived: {show(goal.lhs)} = {show(goal.rhs)}")
