"""What rewrite-check --survey finds in real solvers, how soon, and whether the others agree."""

import json
import os
import re
import subprocess
import sys
from typing import Any

from benchmarks.measure import ROOT


def solvers() -> list[str]:
    """Debian's solvers, after the Z3 whose path is in $RULESMITH_OTHER_Z3, if that is set."""
    other = [f"{path} -in" for path in [os.environ.get("RULESMITH_OTHER_Z3")] if path]
    return [*other, "cvc5 --lang smt2 -i --strings-exp", "z3 -in"]


def version_of(solver: str) -> str:
    printed = subprocess.check_output([solver.split()[0], "--version"], text=True)
    return " ".join(re.findall(r"(\w+) version ([\d.]+)", printed)[0])


def confirms(judge: str, fault: dict[str, Any]) -> bool:
    """Whether `judge` finds that the ground sides have the values that the report gives them."""
    script = "(set-logic ALL)" + "".join(
        f"(define-fun {each['name']} () {each['sort']} {fault['counterexample'][each['name']]})"
        for each in fault["variables"])
    values = " ".join(f"(= {fault[side]} {fault[side + '_value']})" for side in ("lhs", "rhs"))
    script += f"(assert (not (and {values})))(check-sat)"
    try:
        done = subprocess.run(judge.split(), input=script, text=True, capture_output=True,
                              timeout=10, check=False)
    except subprocess.TimeoutExpired:
        return False
    return done.stdout.split() == ["unsat"]


def survey(solver: str, seconds: float) -> None:
    done = subprocess.run([ROOT / "build/bin/rewrite-check", "--survey", "-j", "1", "--json", "-",
                           "--rewriter", f"cmd:{solver}", "--time-limit", str(seconds)],
                          text=True, capture_output=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"rewrite-check failed on {solver}:\n{done.stderr}")
    report = json.loads(done.stdout)
    coverage = report["survey"]
    pairs, terms = coverage["pairs"], coverage["terms"]
    print(f"{version_of(solver)}: {len(coverage['operators']['accepted'])} operators, "
          f"{pairs['covered']} of {pairs['possible']} pairs, {terms['systematic']} of "
          f"{terms['planned']} systematic terms, {terms['random']} random, "
          f"{report['unchecked']} unchecked")

    times = re.findall(r"^survey: a fault after (\d+) s", done.stderr, re.MULTILINE)
    for fault, time in zip(report["results"], times):
        judges = [version_of(judge) for judge in solvers()
                  if judge != solver and confirms(judge, fault)]
        print(f"  {time:>4} s  {fault['lhs']} gives {fault['rhs']}\n"
              f"          confirmed by {', '.join(judges) or 'no other solver'}")
    for breakdown in coverage["breakdowns"]:
        print(f"          {breakdown['term']}: {breakdown['detail']}")
    sys.stdout.flush()


def real_solvers(seconds: float) -> None:
    for solver in solvers():
        survey(solver, seconds)
