"""What scripts/tidy and scripts/standalone share: the units of build/, and a cache of passes."""

import hashlib
import json
import os
import re
import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Callable, TypeVar

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "rulesmith"

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Unit:
    """Files that are compiled together."""
    files: list[Path]
    flags: list[str]


def compiler_flags(command: str) -> list[str]:
    """Those that bear on the meaning. Leaving out the precompiled header shows missing includes."""
    kept = ("-D", "-U", "-I", "-std=", "-Wall")
    return [word for word in shlex.split(command) if word.startswith(kept)]


def sources_of(unit: Path) -> list[Path]:
    """A precompiled header has none, and what CMake generates for a folder includes them."""
    names = re.findall(r'^#include "(.+\.cpp)"', unit.read_text(), re.MULTILINE)
    return [file.resolve() for file in (*map(Path, names), unit) if file.suffix == ".cpp"]


def units_of_build() -> list[Unit]:
    entries = json.loads((ROOT / "build" / "compile_commands.json").read_text())
    units = [Unit(sources_of(Path(entry["file"])), compiler_flags(entry["command"]))
             for entry in entries]
    return [unit for unit in units if unit.files]


@lru_cache(maxsize=None)
def own_includes(file: Path) -> list[Path]:
    return [ROOT / name for name in re.findall(r'^#include "(.+)"', file.read_text(), re.MULTILINE)]


def inputs_of(source: Path) -> set[Path]:
    """The files of the project on which a check of the source depends."""
    found = {source}
    pending = [source]
    while pending:
        new = set(own_includes(pending.pop())) - found
        found |= new
        pending += new
    settings = (folder / ".clang-tidy" for folder in source.parents if folder.is_relative_to(ROOT))
    return found | {file for file in settings if file.exists()}


def fingerprint(unit: Unit, version: str) -> str:
    """A hash of all that a check of the unit depends on, wherever the checkout is."""
    names = [str(file) for file in unit.files]
    digest = hashlib.sha256(repr([version, unit.flags, names]).replace(str(ROOT), "").encode())
    for file in sorted(set().union(*map(inputs_of, unit.files))):
        digest.update(repr((str(file.relative_to(ROOT)), file.read_bytes())).encode())
    return digest.hexdigest()


def in_parallel(function: Callable[[Item], Result], items: list[Item]) -> list[Result]:
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return list(pool.map(function, items))


def unchecked(tool: str, units: list[Unit]) -> dict[Unit, Path]:
    """The units that have not passed the tool as they are, each with the file to record a pass."""
    cache = CACHE / tool
    cache.mkdir(parents=True, exist_ok=True)
    version = subprocess.check_output([tool, "--version"], text=True)
    records = {unit: cache / fingerprint(unit, version) for unit in units}
    return {unit: record for unit, record in records.items() if not record.exists()}


def count_failures(records: dict[Unit, Path], command: Callable[[Unit], list[str]]) -> int:
    """Runs the command of each unit, records the passes and prints the failures."""
    def fails(unit: Unit) -> bool:
        result = subprocess.run(command(unit), capture_output=True, text=True)
        if result.returncode != 0:
            print(result.stdout or result.stderr, flush=True)
            return True
        records[unit].touch()
        return False

    return sum(in_parallel(fails, list(records)))
