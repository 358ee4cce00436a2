"""How fast terms go through LLVM's opt, and what rewrite-check says of its results."""

import json
import os
import shlex
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import ROOT, Run, measure, median_of

OPT = "opt-22"
PASSES = "-passes=instcombine<max-iterations=16;no-verify-fixpoint>"
LIMIT = 3600


def finished(command: list[str]) -> Run:
    run = measure(command, LIMIT)
    if run.exit_code != 0:
        sys.exit(f"{shlex.join(command)} failed:\n{run.output}{run.errors}")
    return run


def on_bytes(name: str, rewriter: str, *flags: str) -> list[str]:
    return [str(ROOT / "build/bin" / name), str(ROOT / "grammars/llvm-bytes.sy"), "-j", "1",
            "--rewriter", f"llvm:{rewriter}", *flags]


def compare(name: str, flags: list[str], repeats: int) -> None:
    """Times a command, and opt alone on the very modules that the command sends."""
    with tempfile.TemporaryDirectory() as folder:
        finished(on_bytes(name, f'tee "$(mktemp -p {shlex.quote(folder)})" | {OPT}', *flags))
        modules = list(Path(folder).iterdir())
        count = sum(module.read_text().count("\ndefine ") for module in modules)
        loop = f'for module; do {OPT} -S {shlex.quote(PASSES)} <"$module" >/dev/null; done'
        bare = median_of(repeats, lambda: finished(["sh", "-ec", loop, "sh", *map(str, modules)]))
    ours = median_of(repeats, lambda: finished(on_bytes(name, OPT, *flags)))
    print(f"{name}: {count} functions in {len(modules)} modules, {ours.megabytes:.0f} MB\n"
          f"  the whole run  {ours.cpu_seconds:6.2f} s  {count / ours.cpu_seconds:6.0f} a second\n"
          f"  opt alone      {bare.cpu_seconds:6.2f} s  {count / bare.cpu_seconds:6.0f} a second",
          flush=True)


def speed(repeats: int) -> None:
    """Times are processor times, user and system, of the command and all that it starts."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        compare("rewrite-enum", ["--max-size", "3"], repeats)
        compare("rewrite-check", ["--max-size", "2"], repeats)
    finally:
        os.sched_setaffinity(0, cores)


def refinement() -> None:
    for grammar in sorted((ROOT / "grammars").glob("llvm-*.sy")):
        run = measure([str(ROOT / "build/bin/rewrite-check"), str(grammar), "-j", "1",
                       "--json", "-", "--max-size", "3", "--rewriter", f"llvm:{OPT}"], LIMIT)
        if run.exit_code not in (0, 1):
            sys.exit(f"rewrite-check failed on {grammar.name}:\n{run.errors}")
        report = json.loads(run.output)
        print(f"{grammar.name:18} {report['checked']:9} terms, {report['unchecked']} unchecked, "
              f"{len(report['results'])} kinds of fault, {run.cpu_seconds:.0f} s", flush=True)
