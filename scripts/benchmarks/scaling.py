"""How the cost grows with the input, and how shards divide it."""

import json
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Callable

from benchmarks.measure import ROOT, Run, measure
from benchmarks.solving import long_script

BIN = ROOT / "build/bin"


def run(*words: object) -> Run:
    """Runs one of our commands under /usr/bin/time, which measures its peak memory. A direct child
    of this process would count the memory of Python as its own."""
    done = measure(["/usr/bin/time", "-f", "%M", str(BIN / str(words[0])), *map(str, words[1:])],
                   1800)
    if done.exit_code != 0:
        sys.exit(f"{words} failed:\n{done.errors}")
    return replace(done, megabytes=int(done.errors.split()[-1]) / 1024)


def rare_rules(count: int) -> str:
    return "".join(f"(define-rule r{i} ((x Int)) (* (+ x {i}) 2) (+ x x {2 * i}))\n"
                   for i in range(1, count + 1))


def egg_rules(count: int) -> str:
    return "".join(f"(* (+ ?x {i}) 2) ==> (+ (+ ?x ?x) {2 * i})\n" for i in range(1, count + 1))


def productions(count: int) -> str:
    """A grammar with `count` constants, and as many start terms of size at most 1."""
    constants = " ".join(map(str, range(count)))
    return f"(synth-fun f ((x Int)) Int ((Start Int ((+ x C))) (C Int ({constants}))))"


def non_terminals(count: int) -> str:
    names = "".join(f"(N{i} Int)" for i in range(count))
    rules = "".join(f"(N{i} Int (x (+ N{i} N{(i + 1) % count})))" for i in range(count))
    return f"(synth-fun f ((x Int)) Int ({names}) ({rules}))"


def examples(count: int) -> str:
    return "(synth-fun f ((x Int)) Int)" + "".join(
        f"(constraint (= (f {i}) {2 * i + 1}))" for i in range(count))


def growth() -> None:
    enumerate_ = ["rewrite-enum", "-j", "1", "--max-size", "1"]
    cases: list[tuple[str, Callable[[int], str], int, str, list[str]]] = [
        ("RARE rules to check", rare_rules, 1000, "rare", ["rewrite-check", "-j", "1"]),
        ("egg rules to check", egg_rules, 1000, "egg",
         ["rewrite-check", "-j", "1", "--sort", "Int"]),
        ("--rules", rare_rules, 1000, "rare",
         [*enumerate_, str(ROOT / "grammars/intterm.sy"), "--rules"]),
        ("productions", productions, 1000, "sy", enumerate_),
        ("non-terminals", non_terminals, 1000, "sy", enumerate_),
        ("assertions", lambda count: long_script(count) + "(check-sat)", 50000, "smt2",
         ["rewrite-solve"]),
        ("examples", examples, 10000, "sy", ["rewrite-solve", "-j", "1"])]
    print("Processor time and peak memory, and their growth at ten times the input")
    with tempfile.TemporaryDirectory() as folder:
        for name, make, count, suffix, command in cases:
            file = Path(folder) / f"input.{suffix}"
            runs = []
            for size in (count, 10 * count):
                file.write_text(make(size))
                runs.append(run(*command, file))
            usual, large = runs
            print(f"{name:<20} {count:>6} {usual.cpu_seconds:>6.2f} s {usual.megabytes:>5.0f} MB   "
                  f"x{large.cpu_seconds / usual.cpu_seconds:<5.1f} "
                  f"x{large.megabytes / usual.megabytes:.1f}", flush=True)


def shards() -> None:
    print("One process, and shards: their mean and largest time and their largest memory")
    for grammar, size, flags, counts in [
            ("bvterm4", 5, "--no-prove --filter order,congruence,match", [4, 64]),
            ("bvterm32", 3, "--rewriter std", [4]), ("strterm", 2, "", [4])]:
        command = ["rewrite-enum", ROOT / f"grammars/{grammar}.sy", "--max-size", size, "-j", 1,
                   *flags.split()]
        for count in [1, *counts]:
            with tempfile.TemporaryDirectory() as folder:
                files = [f"{folder}/{i}.db" for i in range(count)]
                runs = [run(*command, "--db", file, *(["--shard", f"{i}/{count}"] * (count > 1)))
                        for i, file in enumerate(files)]
                merge = run("rewrite-db", "--db", f"{folder}/all.db", "merge", "-j", 1, *files)
                [joined] = json.loads(run("rewrite-db", "--db", f"{folder}/all.db", "runs",
                                          "--json", "-").output)["runs"]
            times = [each.cpu_seconds for each in runs]
            print(f"{grammar}, {size} in {count:>2}: {sum(times) / count:>6.2f} s",
                  f"{max(times):>6.2f} s {max(each.megabytes for each in runs):>5.0f} MB;",
                  f"merge {merge.cpu_seconds:.2f} s;",
                  f"{joined['sizes'][-1]['classes']} classes, {joined['rules']} rules", flush=True)
