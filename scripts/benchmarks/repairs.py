"""How many published conditions rewrite-check --repair finds again, with Z3 as the judge."""

import itertools
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.measure import ROOT, measure
from benchmarks.sygus_check import parse, show

CORPUS = Path(os.environ.get("RULESMITH_CORPUS", ROOT.parent / "shared")) / "conditions"
MOST_SYMBOLS = 40
BOX = range(-12, 13)
TUPLES_DRAWN = 20_000
TUPLES_ASKED = 200


@dataclass(frozen=True)
class Rule:
    name: str
    sorts: dict[str, str]
    constants: list[str]
    condition: str
    equation: str


def read_rules(file: Path) -> list[Rule]:
    """Reads a file in which each rule is a define-cond-rule of fixed sorts."""
    rules = []
    for command in parse(file.read_text()):
        name, parameters, condition, lhs, rhs = (command[i] for i in range(1, 6))
        rules.append(Rule(show(name), {show(each[0]): show(each[1]) for each in parameters},
                          [show(each[0]) for each in parameters if each[-1] == ":const"],
                          show(condition), f"(= {show(lhs)} {show(rhs)})"))
    return rules


def ask_z3(script: str, seconds: int) -> list[str]:
    done = subprocess.run(["z3", "-in", f"-T:{seconds}"], input=script, text=True,
                          capture_output=True, check=False)
    if "(error" in done.stdout:
        sys.exit(f"Z3 cannot read this:\n{script[:2000]}\n{done.stdout[:2000]}")
    return done.stdout.split()


def implication(rule: Rule, premise: str, conclusion: str) -> str:
    """Whether `premise`, which is about the constants, implies `conclusion`: "proved", "refuted",
    "undecided", or "sampled" if Z3 proves it only for some fixed integer constants."""
    declarations = "".join(f"(declare-const {name} {sort})" for name, sort in rule.sorts.items())
    answer = ask_z3(f"{declarations}(assert {premise})(assert (not {conclusion}))(check-sat)", 2)
    if answer in (["unsat"], ["sat"]):
        return "proved" if answer == ["unsat"] else "refuted"
    if any(rule.sorts[name] != "Int" for name in rule.constants):
        return "undecided"

    # With fixed constants the question is linear.
    draw = random.Random(0)
    drawn = {tuple(draw.choices(BOX, k=len(rule.constants))) for _ in range(TUPLES_DRAWN)}
    tuples = [" ".join(str(n) if n >= 0 else f"(- {-n})" for n in each) for each in sorted(drawn)]
    draw.shuffle(tuples)
    parameters = " ".join(f"({name} Int)" for name in rule.constants)
    definitions = (f"{declarations}(define-fun premise ({parameters}) Bool {premise})"
                   f"(define-fun conclusion ({parameters}) Bool {conclusion})")
    truths = ask_z3(definitions + "".join(f"(simplify (premise {each}))" for each in tuples), 60)
    asked = list(itertools.compress(tuples, (truth != "false" for truth in truths)))[:TUPLES_ASKED]
    answers = ask_z3(definitions + "".join(
        f"(push)(assert (premise {each}))(assert (not (conclusion {each})))(check-sat)(pop)"
        for each in asked), 60)
    if "sat" in answers:
        return "refuted"
    return "sampled" if asked and answers == ["unsat"] * len(asked) else "undecided"


def judge(rule: Rule, result: dict[str, Any]) -> str:
    """What became of a rule. It is a success if this is "proved" or "sampled"."""
    if result["verdict"] == "unsound" and "repair" not in result:
        return "no repair"
    condition = result["repair"]["condition"] if "repair" in result else "true"
    if len(re.findall(r"[^\s()]+", condition)) > MOST_SYMBOLS:
        return "too long"
    sound = implication(rule, condition, rule.equation)
    if sound == "refuted":
        return "unsound"
    as_weak = implication(rule, rule.condition, condition)
    if as_weak == "refuted":
        return "too strong"
    return next(word for word in ("undecided", "sampled", "proved") if word in (sound, as_weak))


def measure_file(published: Path) -> None:
    """Repairs the rules of the file beside `published` whose name ends in -bare."""
    with tempfile.NamedTemporaryFile(suffix=".json") as report:
        run = measure([str(ROOT / "build/bin/rewrite-check"), "--repair", "-j", "1", "--json",
                       report.name, str(published.with_stem(published.stem + "-bare"))], 3600)
        if run.exit_code not in (0, 1):
            sys.exit(f"rewrite-check failed on {published}:\n{run.errors}")
        text = Path(report.name).read_text()

    results = {each["name"]: each for each in json.loads(text)["results"]}
    outcomes = {rule.name: judge(rule, results[rule.name]) for rule in read_rules(published)}
    counts = Counter(outcomes.values())
    repairs = [each["repair"] for each in results.values() if "repair" in each]
    print(f"{published.stem:<10} {len(outcomes):>5} {counts['proved'] + counts['sampled']:>5} "
          f"{counts['sampled']:>8} {counts['unsound']:>7} "
          f"{sum(each['status'] == 'proved' for each in repairs):>6} "
          f"{sum(each['weakest'] for each in repairs):>7} {run.cpu_seconds:>7.1f} s", flush=True)
    for name, outcome in outcomes.items():
        if outcome not in ("proved", "sampled"):
            print(f"  {name}: {outcome}")


def published_conditions() -> None:
    if not CORPUS.exists():
        print(f"skipped: {CORPUS} is absent")
        return
    print(f"{'':<10} rules found  sampled unsound proved weakest processor")
    for name in ("bits", "integers"):
        measure_file(CORPUS / f"{name}.rare")
