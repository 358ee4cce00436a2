"""Whether go.sem agrees with the Go compiler on random ground terms of its generic operators."""

import json
import random
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

WIDTHS = (8, 16, 32, 64)
DEEPEST = 3
# The name of the operator, Go's symbol, and the type that it computes in.
ARITHMETIC = (("Add{}", "+", "uint"), ("Sub{}", "-", "uint"), ("Mul{}", "*", "uint"),
              ("And{}", "&", "uint"), ("Or{}", "|", "uint"), ("Xor{}", "^", "uint"))
DIVISIONS = (("Div{}", "/", "int"), ("Div{}u", "/", "uint"),
             ("Mod{}", "%", "int"), ("Mod{}u", "%", "uint"))
SHIFTS = (("Lsh{}x{}", "<<", "uint"), ("Rsh{}x{}", ">>", "int"), ("Rsh{}Ux{}", ">>", "uint"))
COMPARISONS = (("Eq{}", "==", "uint"), ("Neq{}", "!=", "uint"), ("Less{}", "<", "int"),
               ("Less{}U", "<", "uint"), ("Leq{}", "<=", "int"), ("Leq{}U", "<=", "uint"))
CONNECTIVES = (("AndB", "&&"), ("OrB", "||"), ("EqB", "=="), ("NeqB", "!="))
COUNTS = (("Ctz", "TrailingZeros"), ("BitLen", "Len"), ("PopCount", "OnesCount"))
# Every constant goes through `hide`, so that machine instructions compute the terms, and the rules
# that fold constants do not.
PRELUDE = """package main

import "math/bits"

//go:noinline
func hide(x uint64) uint64 { return x }

func choose[T any](a, b T, c bool) T { if c { return a }; return b }
func first(a, _ uint64) uint64 { return a }
func second(_, b uint64) uint64 { return b }

var _ = bits.Len
"""


@dataclass(frozen=True)
class Term:
    """One term in both languages. In Go, an integer has an unsigned type."""
    ssa: str
    go: str


class Terms:
    def __init__(self, seed: int) -> None:
        self.draw = random.Random(seed)

    def constant(self, width: int) -> Term:
        half = 1 << (width - 1)
        edges = [0, 1, -1, width - 1, width, -half, half - 1]
        value = self.draw.choice([self.draw.choice(edges), self.draw.randrange(-70, 70),
                                  self.draw.randrange(-half, half)])
        return Term(f"(Const{width} [{value}])", f"uint{width}(hide({value % (1 << 64)}))")

    def integer(self, width: int, depth: int) -> Term:
        if depth == 0:
            return self.constant(width)
        kinds: list[Callable[[int, int], Term]] = [
            self.arithmetic, self.arithmetic, self.division, self.shift, self.unary, self.resized,
            self.rotation, self.selection]
        if width == 64:
            kinds += [self.count, self.wide]
        return self.draw.choice(kinds)(width, depth - 1)

    def arithmetic(self, width: int, depth: int) -> Term:
        name, symbol, _ = self.draw.choice(ARITHMETIC)
        a, b = self.integer(width, depth), self.integer(width, depth)
        return Term(f"({name.format(width)} {a.ssa} {b.ssa})", f"({a.go} {symbol} {b.go})")

    def division(self, width: int, depth: int) -> Term:
        name, symbol, kind = self.draw.choice(DIVISIONS)
        a, b = self.integer(width, depth), self.integer(width, depth)
        bit = 1 << self.draw.randrange(3)  # Keeps the divisor from being zero.
        return Term(f"({name.format(width)} {a.ssa} (Or{width} {b.ssa} (Const{width} [{bit}])))",
                    f"uint{width}({kind}{width}({a.go}) {symbol} {kind}{width}({b.go} | {bit}))")

    def shift(self, width: int, depth: int) -> Term:
        name, symbol, kind = self.draw.choice(SHIFTS)
        other = self.draw.choice(WIDTHS)
        a, count = self.integer(width, depth), self.integer(other, self.draw.choice([0, depth]))
        return Term(f"({name.format(width, other)} {a.ssa} {count.ssa})",
                    f"uint{width}({kind}{width}({a.go}) {symbol} {count.go})")

    def unary(self, width: int, depth: int) -> Term:
        choices = [("Neg", "-"), ("Com", "^"), ("BitRev", f"bits.Reverse{width}")]
        if width > 8:
            choices.append(("Bswap", f"bits.ReverseBytes{width}"))
        name, function = self.draw.choice(choices)
        a = self.integer(width, depth)
        return Term(f"({name}{width} {a.ssa})", f"({function}({a.go}))")

    def resized(self, width: int, depth: int) -> Term:
        other = self.draw.choice([each for each in WIDTHS if each != width])
        name = "Trunc" if other > width else self.draw.choice(["ZeroExt", "SignExt"])
        a = self.integer(other, depth)
        operand = f"int{other}({a.go})" if name == "SignExt" else a.go
        return Term(f"({name}{other}to{width} {a.ssa})", f"uint{width}({operand})")

    def rotation(self, width: int, depth: int) -> Term:
        a, count = self.integer(width, depth), self.integer(self.draw.choice(WIDTHS), depth)
        return Term(f"(RotateLeft{width} {a.ssa} {count.ssa})",
                    f"bits.RotateLeft{width}({a.go}, int({count.go}))")

    def selection(self, width: int, depth: int) -> Term:
        a, b, test = self.integer(width, depth), self.integer(width, depth), self.boolean(depth)
        return Term(f"(CondSelect {a.ssa} {b.ssa} {test.ssa})",
                    f"choose({a.go}, {b.go}, {test.go})")

    def count(self, _width: int, depth: int) -> Term:
        name, function = self.draw.choice(COUNTS)
        other = self.draw.choice(WIDTHS)
        a = self.integer(other, depth)
        # The sum fixes the width of the count, which is that of a word.
        return Term(f"(Add64 (Const64 [0]) ({name}{other} {a.ssa}))",
                    f"uint64(bits.{function}{other}({a.go}))")

    def wide(self, _width: int, depth: int) -> Term:
        a, b = self.integer(64, depth), self.integer(64, depth)
        carry = self.draw.randrange(2)
        name, function = self.draw.choice(
            [("Mul64uhilo", "Mul64"), ("Add64carry", "Add64"), ("Sub64borrow", "Sub64")])
        ssa, go = f"{a.ssa} {b.ssa}", f"{a.go}, {b.go}"
        if function != "Mul64":
            ssa, go = f"{ssa} (Const64 [{carry}])", f"{go}, hide({carry})"
        index, part = self.draw.choice([(0, "first"), (1, "second")])
        return Term(f"(Select{index} ({name} {ssa}))", f"{part}(bits.{function}({go}))")

    def boolean(self, depth: int) -> Term:
        if depth > 0 and self.draw.randrange(2) == 0:
            name, symbol = self.draw.choice(CONNECTIVES)
            p, q = self.boolean(depth - 1), self.boolean(depth - 1)
            return Term(f"({name} {p.ssa} (Not {q.ssa}))", f"({p.go} {symbol} !{q.go})")
        name, symbol, kind = self.draw.choice(COMPARISONS)
        width = self.draw.choice(WIDTHS)
        a, b = self.integer(width, depth), self.integer(width, depth)
        return Term(f"({name.format(width)} {a.ssa} {b.ssa})",
                    f"({kind}{width}({a.go}) {symbol} {kind}{width}({b.go}))")


def compare_with_go(rewrite_check: str, go: str = "go", count: int = 2000,
                    seed: int = 0) -> Counter[str]:
    """The verdicts on `count` rules `term => value`, whose values Go has computed. Each that is
    `proved` is an agreement."""
    terms = Terms(seed)
    widths = [terms.draw.choice(WIDTHS) for _ in range(count)]
    drawn = [terms.integer(width, terms.draw.randint(1, DEEPEST)) for width in widths]
    functions = "".join(f"func() int64 {{ return int64(int{width}({term.go})) }},\n"
                        for width, term in zip(widths, drawn))
    with tempfile.TemporaryDirectory() as folder:
        program, rules = Path(folder) / "terms.go", Path(folder) / "generic.rules"
        program.write_text(f"{PRELUDE}var terms = []func() int64{{\n{functions}}}\n"
                           "func main() { for _, term := range terms { println(term()) } }\n")
        values = subprocess.run([go, "run", program], text=True, capture_output=True,
                                check=True).stderr.split()
        rules.write_text("".join(f"{term.ssa} => (Const{width} [{value}])\n" for width, term, value
                                 in zip(widths, drawn, values, strict=True)))
        report = subprocess.run([rewrite_check, rules, "-j1", "--json", "-"], text=True,
                                capture_output=True, check=False).stdout
    return Counter(result["verdict"] for result in json.loads(report)["results"])
