"""The lists of --improving for LLVM and for Z3. LLVM's is checked here without Rulesmith's code."""

import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

from benchmarks.measure import ROOT
from benchmarks.opt import OPT, PASSES, finished, on_bytes
from benchmarks.solving import CORPUS
from benchmarks.sygus_check import Expr, parse

WIDE = 32


def number_of(literal: str, width: int) -> int:
    """A byte as a signed number, with the two extremes carried over to `width`."""
    byte = int(literal[2:], 16)
    extremes = {0x80: -(1 << width - 1), 0x7F: (1 << width - 1) - 1}
    return extremes.get(byte, byte - 256 if byte > 127 else byte)


def instruction(operator: str, operands: list[str]) -> str:
    if operator == "ite":
        return f"select i1 {operands[0]}, i{WIDE} {operands[1]}, i{WIDE} {operands[2]}"
    opcode = {"=": "icmp eq", "distinct": "icmp ne"}.get(operator, operator.removeprefix("bv"))
    return f"{opcode} i{WIDE} {operands[0]}, {operands[1]}"


def wide_function(name: str, term: Expr) -> str:
    registers: dict[Expr, str] = {}
    lines = []

    def operand(part: Expr) -> str:
        if isinstance(part, str):
            return str(number_of(part, WIDE)) if part.startswith("#x") else f"%{part}"
        if part not in registers:
            operands = [operand(each) for each in part[1:]]
            registers[part] = f"%t{len(registers)}"
            lines.append(f"  {registers[part]} = {instruction(str(part[0]), operands)}\n")
        return registers[part]

    result = operand(term)
    return (f"define i{WIDE} @{name}(i{WIDE} %x, i{WIDE} %y) {{\n{''.join(lines)}"
            f"  ret i{WIDE} {result}\n}}\n")


def instruction_counts(terms: list[Expr]) -> list[int]:
    module = "".join(wide_function(f"f{i}", term) for i, term in enumerate(terms))
    output = subprocess.check_output([OPT, "-S", PASSES], input=module, text=True)
    return [body.count(" = ") for body in re.findall(r"^define .*?^}", output, re.M | re.S)]


def at_width(term: Expr, width: int) -> str:
    if isinstance(term, tuple):
        return f"({' '.join(at_width(part, width) for part in term)})"
    return f"(_ bv{number_of(term, width) % 2**width} {width})" if term.startswith("#x") else term


def is_poison(term: Expr, width: int) -> str:
    if isinstance(term, str):
        return f"{term}.poison" if term in ("x", "y") else "false"
    causes = [is_poison(part, width) for part in term[1:]]
    if term[0] == "ite":
        return f"(or {causes[0]} (ite {at_width(term[1], width)} {causes[1]} {causes[2]}))"
    if term[0] in ("bvshl", "bvlshr", "bvashr"):
        causes.append(f"(bvuge {at_width(term[2], width)} (_ bv{width} {width}))")
    return f"(or {' '.join(causes)})"


def count_new_poison(rules: list[tuple[Expr, Expr]], width: int) -> int:
    """The rules for which Z3 does not show that the right side is poison only if the left is."""
    script = "".join(f"(declare-const {name} (_ BitVec {width})) (declare-const {name}.poison Bool)"
                     for name in "xy")
    script += "".join(f"(push) (assert (and {is_poison(rhs, width)} (not {is_poison(lhs, width)})))"
                      " (check-sat) (pop)\n" for lhs, rhs in rules)
    answers = subprocess.check_output(["z3", "-in", "-t:10000"], input=script, text=True)
    return len(rules) - answers.split().count("unsat")


def for_llvm() -> None:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.json"
        run = finished(on_bytes("rewrite-enum", OPT, "--max-size", "3", "--improving",
                                "--json", str(report)))
        entries = json.loads(report.read_text())["rules"]
    variants = [variant for entry in entries for variant in entry.get("variants", [])]
    print(f"llvm-bytes.sy, size 3: {run.cpu_seconds:.1f} s, {run.megabytes:.0f} MB")
    for label, listed in (("rules", entries), ("variants", variants)):
        rules = [(parse(rule["lhs"])[0], parse(rule["rhs"])[0]) for rule in listed]
        counts = instruction_counts([side for rule in rules for side in rule])
        saving = sum(left > right for left, right in zip(counts[::2], counts[1::2]))
        print(f"  {len(rules)} {label}, of which {saving} save an instruction at {WIDE} bits; "
              f"new poison in {count_new_poison(rules, 8)} at 8 bits and "
              f"{count_new_poison(rules, WIDE)} at {WIDE}", flush=True)


def for_z3() -> None:
    """The Z3 is the one whose path is in $RULESMITH_OTHER_Z3, or else Debian's."""
    if not CORPUS.is_dir():
        print(f"skipped, since there is no {CORPUS}")
        return
    common = [str(CORPUS), "--rewriter", f"cmd:{os.environ.get('RULESMITH_OTHER_Z3', 'z3')} -in"]
    with tempfile.TemporaryDirectory() as folder:
        common += ["--db", str(Path(folder) / "rules.db")]
        mining = finished([str(ROOT / "build/bin/rewrite-enum"), *common])
        ranking = finished([str(ROOT / "build/bin/rewrite-db"), "rank", *common, "--json", "-"])
    files = [rule["score"]["files"] for rule in json.loads(ranking.output)["rules"]]
    print(f"mining: {mining.cpu_seconds:.0f} s, {mining.megabytes:.0f} MB; "
          f"ranking: {ranking.cpu_seconds:.0f} s\n"
          f"  {len(files)} rules, of which {sum(count > 1 for count in files)} shrink two files or "
          f"more; the first 20 shrink {files[:20]}")
