"""Whether the semantics `llvm` agrees with LLVM's `opt` on random ground instructions.

The constant folder of `opt` may ignore a flag, since a value refines poison. So each flag is
tested as LLVM's Language Reference words it, by further instructions that `opt` folds.
"""

import json
import random
import re
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

WIDTHS = (1, 2, 3, 8, 16, 32, 33, 64, 128)
DIVISIONS = ("udiv", "sdiv", "urem", "srem")
FLAGS = {"add": ("nsw", "nuw"), "sub": ("nsw", "nuw"), "mul": ("nsw", "nuw"),
         "shl": ("nsw", "nuw"), "lshr": ("exact",), "ashr": ("exact",), "udiv": ("exact",),
         "sdiv": ("exact",), "urem": (), "srem": (), "and": (), "or": ("disjoint",), "xor": ()}
COMPARISONS = ("eq", "ne", "ult", "ule", "ugt", "uge", "slt", "sle", "sgt", "sge")
ARITIES = {"umin": 2, "umax": 2, "smin": 2, "smax": 2, "uadd.sat": 2, "usub.sat": 2,
           "sadd.sat": 2, "ssub.sat": 2, "ctpop": 1, "fshl": 3, "fshr": 3, "abs": 1, "ctlz": 1,
           "cttz": 1, "bswap": 1, "bitreverse": 1}


@dataclass(frozen=True)
class Sample:
    """One instruction, as a term and in LLVM IR, where it lacks its flags."""

    term: str
    width: int
    instruction: str
    # For each flag, instructions whose last result says that the flag is violated. `%v` is the
    # value of `instruction`, and `%#` is the result of the step before.
    violations: tuple[tuple[str, ...], ...] = ()


def draw_value(rng: random.Random, width: int) -> int:
    power = 1 << rng.randrange(width)
    choices = (rng.randint(-2, 2), power, -power, power - 1, 1 << (width - 1),
               rng.randint(0, width), rng.getrandbits(width))
    return rng.choice(choices) % (1 << width)


def bits(value: int, width: int) -> str:
    return f"(@bv {value} {width})"


def violation(opcode: str, flag: str, kind: str, a: int, b: int) -> tuple[str, ...]:
    if opcode in ("add", "sub", "mul"):
        pair = f"{{{kind}, i1}}"
        return (f"call {pair} @llvm.{flag[1]}{opcode}.with.overflow.{kind}({kind} {a}, {kind} {b})",
                f"extractvalue {pair} %#, 1")
    if opcode == "or":
        return (f"and {kind} {a}, {b}", f"icmp ne {kind} %#, 0")
    if opcode in DIVISIONS:
        return (f"mul {kind} %v, {b}", f"icmp ne {kind} %#, {a}")
    back = {"nsw": "ashr", "nuw": "lshr", "exact": "shl"}[flag]
    return (f"{back} {kind} %v, {b}", f"icmp ne {kind} %#, {a}")


def draw_binary(rng: random.Random, width: int) -> Sample:
    opcode = rng.choice(list(FLAGS))
    if opcode in ("sdiv", "srem"):
        # On i1, `opt` refines the overflow of -1 / -1 to a value.
        width = max(width, 2)
    flags = [flag for flag in FLAGS[opcode] if rng.random() < 0.5]
    a, b = draw_value(rng, width), draw_value(rng, width)
    return Sample(f"({'.'.join([opcode, *flags])} {bits(a, width)} {bits(b, width)})", width,
                  f"{opcode} i{width} {a}, {b}",
                  tuple(violation(opcode, flag, f"i{width}", a, b) for flag in flags))


def draw_comparison(rng: random.Random, width: int) -> Sample:
    name = rng.choice(COMPARISONS)
    a, b = draw_value(rng, width), draw_value(rng, width)
    operands = f"{bits(a, width)} {bits(b, width)}"
    instruction = f"icmp {name} i{width} {a}, {b}"
    if rng.random() < 0.7:
        return Sample(f"(icmp.{name} {operands})", 1, instruction)
    return Sample(f"(icmp.samesign.{name} {operands})", 1, instruction,
                  ((f"xor i{width} {a}, {b}", f"icmp slt i{width} %#, 0"),))


def draw_conversion(rng: random.Random, width: int) -> Sample:
    result = rng.choice([other for other in WIDTHS if other != width])
    a = draw_value(rng, width)
    opcode = "trunc" if result < width else rng.choice(("zext", "sext"))
    tests: dict[str, tuple[str, ...]] = {}
    if opcode == "zext":
        tests = {"nneg": (f"icmp slt i{width} {a}, 0",)}
    if opcode == "trunc":
        tests = {flag: (f"{back} i{result} %v to i{width}", f"icmp ne i{width} %#, {a}")
                 for flag, back in (("nsw", "sext"), ("nuw", "zext"))}
    flags = [flag for flag in tests if rng.random() < 0.5]
    return Sample(f"({'.'.join([opcode, *flags])} {result} {bits(a, width)})", result,
                  f"{opcode} i{width} {a} to i{result}", tuple(tests[flag] for flag in flags))


def draw_select(rng: random.Random, width: int) -> Sample:
    operands = [(each, None if rng.random() < 0.25 else draw_value(rng, each))
                for each in (1, width, width)]
    # A poison arm that is chosen may be folded to the other arm, which refines it.
    if operands[0][1] is not None:
        operands[2 - operands[0][1]] = (width, draw_value(rng, width))
    terms = [f"(poison {each})" if value is None else bits(value, each) for each, value in operands]
    texts = [f"i{each} {'poison' if value is None else value}" for each, value in operands]
    return Sample(f"(select {' '.join(terms)})", width, f"select {', '.join(texts)}")


def draw_intrinsic(rng: random.Random, width: int) -> Sample:
    name = rng.choice(list(ARITIES))
    if name in ("bswap", "bitreverse"):
        width = rng.choice((16, 32, 64))
    operands = [(width, draw_value(rng, width)) for _ in range(ARITIES[name])]
    if name in ("abs", "ctlz", "cttz"):
        operands.append((1, rng.randrange(2)))
    terms = " ".join(bits(value, each) for each, value in operands)
    texts = ", ".join(f"i{each} {value}" for each, value in operands)
    return Sample(f"({name} {terms})", width, f"call i{width} @llvm.{name}.i{width}({texts})")


def functions_for(number: int, sample: Sample) -> str:
    """A function for the value, and one for each flag."""
    start = f"  %v = {sample.instruction}\n"
    text = f"define i{sample.width} @f{number}() {{\n{start}  ret i{sample.width} %v\n}}\n"
    for flag, steps in enumerate(sample.violations):
        body = "".join(f"  %s{i} = {step.replace('%#', f'%s{i - 1}')}\n"
                       for i, step in enumerate(steps))
        text += f"define i1 @f{number}.{flag}() {{\n{start}{body}  ret i1 %s{len(steps) - 1}\n}}\n"
    return text


def fold(opt: str, samples: list[Sample]) -> list[int | None]:
    """The value of each sample, or None if it has none."""
    module = "".join(functions_for(number, sample) for number, sample in enumerate(samples))
    folded = subprocess.run([opt, "-S", "-passes=instsimplify"], input=module, text=True,
                            capture_output=True, check=True).stdout
    results = dict(re.findall(r"@(f[\d.]+)\(\) \{\n  ret i\d+ (\S+)\n", folded))
    values: list[int | None] = []
    for number, sample in enumerate(samples):
        text = results[f"f{number}"]
        flags = [results[f"f{number}.{flag}"] for flag in range(len(sample.violations))]
        if text == "poison" or "true" in flags:
            values.append(None)
        else:
            values.append(int({"true": "1", "false": "0"}.get(text, text)) % (1 << sample.width))
    return values


def claims_for(number: int, sample: Sample, value: int | None) -> list[tuple[str, str]]:
    """Rules, each with the verdict that it must get."""
    if value is not None:
        literal = bits(value, sample.width)
        return [(f"(define-rule to-{number} () {sample.term} {literal})", "proved"),
                (f"(define-rule from-{number} () {literal} {sample.term})", "proved")]
    # No rule applies to a term without a value, and such a term spoils an `or` with all ones.
    zero = bits(0, sample.width)
    anything = f"(or {sample.term} (bvnot {zero}))"
    return [(f"(define-rule to-{number} () {sample.term} (poison {sample.width}))", "vacuous"),
            (f"(define-rule from-{number} () (bvnot {zero}) {anything})", "unsound")]


def compare_with_opt(rewrite_check: Path, count: int = 2000, seed: int = 1,
                     opt: str = "opt-22") -> Counter[str]:
    """Counts the samples that `agree` and `disagree`, and those that are `undefined` among all."""
    rng = random.Random(seed)
    kinds = (draw_binary, draw_binary, draw_binary, draw_comparison, draw_conversion, draw_select,
             draw_intrinsic, draw_intrinsic)
    samples = [rng.choice(kinds)(rng, rng.choice(WIDTHS)) for _ in range(count)]
    values = fold(opt, samples)
    claims = [claim for number, (sample, value) in enumerate(zip(samples, values))
              for claim in claims_for(number, sample, value)]
    with tempfile.TemporaryDirectory() as folder:
        rules, report = Path(folder, "ground.rare"), Path(folder, "report.json")
        rules.write_text("".join(f"{rule}\n" for rule, _ in claims))
        subprocess.run([str(rewrite_check), str(rules), "--semantics", "llvm", "-j1", "--json",
                        str(report)], stdout=subprocess.DEVNULL, check=False)
        verdicts = [each["verdict"] for each in json.loads(report.read_text())["results"]]

    counts = Counter(agree=0, disagree=0, undefined=values.count(None))
    for number, sample in enumerate(samples):
        pair = slice(2 * number, 2 * number + 2)
        agrees = verdicts[pair] == [verdict for _, verdict in claims[pair]]
        counts["agree" if agrees else "disagree"] += 1
        if not agrees:
            print(f"opt folds {sample.term} to {values[number]}, but: {verdicts[pair]}")
    return counts
