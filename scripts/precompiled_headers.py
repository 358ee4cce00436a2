"""Precompiles the headers that many checks share, as a tree: each set extends that of its parent.

A header is named as it is included, with its quotes or angle brackets.
"""

import re
import subprocess
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Iterable, Optional

from translation_units import ROOT, Unit, in_parallel

# It parses faster than GCC, and is a second opinion on what the build compiles.
COMPILER = "clang++-22"

# Rough times to parse a header, where one of the project's takes 1. They bear only on the speed.
COSTS = {"<nlohmann/": 40, "<CLI/": 60, "<httplib": 60, "<gtest/": 25, "<gmock/": 35,
         "<absl/container/": 8, "<fmt/": 6, "<chrono>": 5, "<filesystem>": 5, "<algorithm>": 3,
         "<functional>": 3}
# What a set must save, in the same measure, to be worth writing and loading.
LEAST_SAVING = 25

Headers = frozenset[str]


def name_of(header: Path) -> str:
    return f'"{header.relative_to(ROOT)}"'


def path_of(name: str) -> Optional[Path]:
    """None for the header of a library."""
    return ROOT / name.strip('"') if name.startswith('"') else None


@lru_cache(maxsize=None)
def opening_includes(file: Path) -> list[str]:
    """Those before any code, macro or condition, which could change what an include means."""
    names = []
    for line in file.read_text().splitlines():
        if include := re.match(r'#include (<.+?>|".+?")', line):
            names.append(include[1])
        elif line and not line.startswith(("//", "#pragma once")):
            break
    return names


@lru_cache(maxsize=None)
def headers_of(file: Path) -> Headers:
    """Those that `file` opens with, itself or through the project's headers."""
    found: set[str] = set()
    pending = [file]
    while pending:
        new = set(opening_includes(pending.pop())) - found
        found |= new
        pending += filter(None, map(path_of, new))
    return frozenset(found)


@lru_cache(maxsize=None)
def cost_of_header(name: str) -> int:
    return next((cost for start, cost in COSTS.items() if name.startswith(start)), 1)


def cost_of(headers: Iterable[str]) -> int:
    return sum(map(cost_of_header, headers))


@dataclass(eq=False)
class HeaderSet:
    headers: Headers
    flags: list[str]
    parent: Optional["HeaderSet"]
    # Stays None if the headers do not compile. The checks then read them, and report the fault.
    file: Optional[Path] = None


def loading(header_set: Optional[HeaderSet]) -> list[str]:
    """The arguments that load the set, or else the nearest above it that compiled."""
    if header_set is None:
        return []
    return ["-include-pch", str(header_set.file)] if header_set.file else loading(header_set.parent)


def best_group(wanted: dict[Unit, Headers]) -> list[Unit]:
    """The units that share one header, and save the most by a set of all that they share."""
    counts = Counter(name for headers in wanted.values() for name in headers)
    best: list[Unit] = []
    best_saving = LEAST_SAVING
    for name in sorted(name for name, count in counts.items() if count > 1):
        group = [unit for unit, headers in wanted.items() if name in headers]
        shared = frozenset.intersection(*(wanted[unit] for unit in group))
        saving = (len(group) - 1) * cost_of(shared)
        if saving > best_saving:
            best = group
            best_saving = saving
    return best


def shared_flags(units: list[Unit]) -> list[str]:
    """The include path of any unit finds the headers that all of them include."""
    return [flag for flag in units[0].flags
            if flag.startswith("-I") or all(flag in unit.flags for unit in units)]


def plan(allowed: dict[Unit, Headers], parent: Optional[HeaderSet] = None) -> dict[Unit, HeaderSet]:
    """Gives each unit a set of none but its allowed headers, if one is worth making."""
    present = parent.headers if parent else frozenset()
    wanted = {unit: headers - present for unit, headers in allowed.items()}
    chosen = {unit: parent for unit in allowed if parent}
    while group := best_group(wanted):
        shared = frozenset.intersection(*(wanted.pop(unit) for unit in group))
        child = HeaderSet(present | shared, shared_flags(group), parent)
        chosen |= plan({unit: allowed[unit] for unit in group}, child)
    return chosen


def compile_set(header_set: HeaderSet, text: Path) -> None:
    libraries_first = sorted(header_set.headers, key=lambda name: (name.startswith('"'), name))
    text.write_text("".join(f"#include {name}\n" for name in libraries_first))
    file = text.with_suffix(".pch")
    command = [COMPILER, "-w", *header_set.flags, *loading(header_set.parent),
               "-fpch-instantiate-templates", "-x", "c++-header", str(text), "-o", str(file)]
    if subprocess.run(command, capture_output=True).returncode == 0:
        header_set.file = file


def precompile(sets: Iterable[HeaderSet], folder: Path) -> None:
    """Compiles the sets and those above them, parents first."""
    texts: dict[HeaderSet, Path] = {}
    pending = list(sets)
    while pending:
        each = pending.pop()
        texts.setdefault(each, folder / f"{len(texts)}.h")
        pending += [each.parent] if each.parent else []
    level = [each for each in texts if each.parent is None]
    while level:
        in_parallel(lambda each: compile_set(each, texts[each]), level)
        level = [each for each in texts if each.parent in level]
