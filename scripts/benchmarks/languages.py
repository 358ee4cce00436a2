"""rewrite-check on the rule files of other projects. $RULESMITH_PROJECTS names a folder that has
their sources, in the folders go, wasmtime, Halide, alive, alive-nj and caviar. One that is absent
is skipped.
"""

import json
import os
import random
import re
import shutil
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

from benchmarks import go_oracle, llvm_oracle
from benchmarks.measure import ROOT, Run, measure
from benchmarks.rule_proofs import VERDICTS

CHECK = ROOT / "build/bin/rewrite-check"
GO_RULES = "go/src/cmd/compile/internal/ssa/_gen"

# Words of a language that take the same operands, so that one may stand for another.
RELATIONS = [["<", "<=", ">", ">="], ["==", "!="], ["+", "-"]]
GO_WORDS = [["Add", "Sub", "And", "Or", "Xor"], ["Less", "Leq"], ["Eq", "Neq"],
            ["ZeroExt", "SignExt"], ["ADD", "AND", "XOR"], ["SHL", "SHR", "SAR"]]
ISLE_WORDS = [["iadd", "isub", "band", "bor", "bxor"], ["smin", "smax", "umin", "umax"],
              ["eq", "ne", "ult", "ule", "slt", "sle", "ugt", "sgt"], ["ishl", "ushr", "sshr"],
              ["uextend", "sextend"]]
ALIVE_WORDS = [["and", "or", "xor"], ["add", "sub"], ["lshr", "ashr"], ["udiv", "sdiv"],
               ["ult", "ule", "slt", "ugt", "sgt", "eq", "ne"], ["zext", "sext"]]


@dataclass(frozen=True)
class RuleSet:
    name: str
    folder: str
    files: str
    comment: str
    words: list[list[str]]


SETS = [RuleSet("Go generic", GO_RULES, "generic.rules", "//", GO_WORDS + RELATIONS),
        RuleSet("Go AMD64", GO_RULES, "AMD64.rules", "//", GO_WORDS + RELATIONS),
        RuleSet("Go ARM64", GO_RULES, "ARM64.rules", "//", GO_WORDS + RELATIONS),
        RuleSet("Cranelift", "wasmtime/cranelift/codegen/src", "opts/*.isle", ";", ISLE_WORDS),
        RuleSet("Halide", "Halide/src", "Simplify_*.cpp", "//", [["min", "max"], *RELATIONS]),
        RuleSet("Alive", "alive/tests/instcombine", "*.opt", ";", ALIVE_WORDS),
        RuleSet("Alive floats", "alive-nj/tests/floating", "*.opt", ";", [["fadd", "fsub"]]),
        RuleSet("Caviar", "caviar/src/rules", "*.rs", "//", [["min", "max"], *RELATIONS])]


def present_sets() -> Iterator[tuple[RuleSet, Path]]:
    projects = Path(os.environ.get("RULESMITH_PROJECTS", ROOT / "no projects"))
    for rules in SETS:
        if (projects / rules.folder).is_dir():
            yield rules, projects / rules.folder
        else:
            print(f"{rules.name}: skipped, since $RULESMITH_PROJECTS has no {rules.folder}")


def check(files: list[Path], *flags: str) -> tuple[list[dict[str, Any]], Run]:
    with tempfile.NamedTemporaryFile("r") as report:
        run = measure([str(CHECK), "-q", "-j", "2", "--json", report.name, *flags,
                       *map(str, files)], 3600)
        if run.exit_code > 1:
            raise ValueError(run.errors)
        return json.loads(Path(report.name).read_text())["results"], run


def verdicts() -> None:
    print(f"{'':<12} {'rules':>5}", *(f"{each:>11}" for each in VERDICTS))
    for rules, folder in present_sets():
        results, run = check(sorted(folder.glob(rules.files)))
        counts = Counter(result["verdict"] for result in results)
        print(f"{rules.name:<12} {len(results):>5}", *(f"{counts[each]:>11}" for each in VERDICTS),
              f"{run.seconds:>6.0f} s {run.megabytes:>4.0f} MB", flush=True)


def mutate_line(line: str, rules: RuleSet, rng: random.Random) -> str:
    """Changes one word, variable or small number of `line`, if it has any."""
    code = line.split(rules.comment)[0]
    changes = []
    for words in [*rules.words, ["x", "y"], ["0", "1"]]:
        for word in words:
            if not word[0].isalnum():
                form = rf"(?<= ){re.escape(word)}(?= )"
            else:
                form = rf"\b{word}" + (r"(?![a-z])" if word[0].isupper() else r"\b")
            changes += [(found, other) for found in re.finditer(form, code)
                        for other in words if other != word]
    if not changes:
        return line
    found, other = rng.choice(changes)
    return line[:found.start()] + other + line[found.end():]


def mutants_of(rules: RuleSet, folder: Path, count: int) -> Counter[str]:
    """Mutates the first line of `count` sound rules, or for Alive one of the next two."""
    rng = random.Random(1)
    files = sorted(folder.glob(rules.files))
    originals = [result for result in check(files, "--steps", "0")[0]
                 if result["verdict"] in ("proved", "tested")]
    chosen = rng.sample(originals, min(count, len(originals)))
    changes = {}
    with tempfile.TemporaryDirectory() as scratch:
        for file in [*folder.glob("prelude*.isle"), *files]:
            lines = file.read_text().split("\n")
            for start in (each["line"] for each in chosen if each["file"] == str(file)):
                number = start - 1 + (rng.randrange(1, 3) if rules.name.startswith("Alive") else 0)
                lines[number] = mutate_line(lines[number], rules, rng)
                changes[file.name, start] = lines[number].strip()
            copy = Path(scratch) / file.relative_to(folder)
            copy.parent.mkdir(exist_ok=True)
            copy.write_text("\n".join(lines))

        copies = sorted(Path(scratch).glob(rules.files))
        ids = {(Path(each["file"]).name, each["line"]): each["id"] for each in chosen}
        mutants = [each for each in check(copies)[0]
                   if ids.get((Path(each["file"]).name, each["line"]), each["id"]) != each["id"]]
    for each in mutants:
        if each["verdict"] != "unsound":
            place = Path(each["file"]).name, each["line"]
            print(f"  {place[0]}:{place[1]}: {each['verdict']}: {changes[place]}")
    return Counter(each["verdict"] for each in mutants)


def mutants(count: int = 100) -> None:
    """Lists each mutant that is not refuted, since it may or may not mean the same."""
    for rules, folder in present_sets():
        counts = mutants_of(rules, folder, count)
        print(f"{rules.name:<12} {counts.total():>4} mutants:",
              ", ".join(f"{counts[each]} {each}" for each in VERDICTS), flush=True)


def semantics() -> None:
    """Compares the shipped semantics with opt-22, and with the `go` on the path."""
    if shutil.which("opt-22"):
        print("LLVM:", llvm_oracle.compare_with_opt(CHECK, 20000))
    if shutil.which("go"):
        print("Go:", go_oracle.compare_with_go(str(CHECK)))
