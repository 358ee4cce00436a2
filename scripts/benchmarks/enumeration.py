"""rewrite-enum and rewrite-check beside CVC4 and cvc5."""

import re
import statistics
import subprocess
import sys
import time

from benchmarks.measure import ROOT, Run, measure, median_of

OURS = ["--no-prove", "--filter", "order,congruence,match"]
PEER = ["--lang=sygus2", "--sygus-rr-synth", "--sygus-samples=1000"]
PEERS = {"cvc4": PEER, "cvc5": [*PEER, "--no-sygus-rr-synth-check"]}


class Bench:
    """Runs rewrite-enum and its peers. The runs of the peers are slow, so they are cached."""
    def __init__(self, repeats: int, limit: float) -> None:
        self.repeats = repeats
        self.limit = limit
        self.peer_runs: dict[tuple[str, str, int, tuple[str, ...]], Run] = {}

    def once(self, grammar: str, size: int, threads: int) -> Run:
        run = measure([str(ROOT / "build/bin/rewrite-enum"), str(ROOT / f"grammars/{grammar}.sy"),
                       "--max-size", str(size), "-j", str(threads), *OURS], 3600)
        if run.exit_code != 0:
            sys.exit(f"rewrite-enum failed on {grammar}:\n{run.errors}")
        return run

    def ours(self, grammar: str, size: int, threads: int = 1) -> Run:
        return median_of(self.repeats, lambda: self.once(grammar, size, threads))

    def peer(self, name: str, grammar: str, size: int, flags: tuple[str, ...] = ()) -> Run:
        """Runs a peer once. One that fails would look fast, so it must report reaching the size."""
        key = (name, grammar, size, flags)
        if key not in self.peer_runs:
            run = measure([name, *PEERS[name], *flags, f"--sygus-abort-size={size}",
                           str(ROOT / f"grammars/{grammar}.sy")], self.limit)
            reached = re.search(r"Maximum term size.*exceeded", run.output + run.errors)
            if not run.timed_out and not reached:
                sys.exit(f"{name} did not reach size {size} of {grammar}:\n{run.errors}")
            self.peer_runs[key] = run
        return self.peer_runs[key]


def bound(run: Run) -> str:
    """The sign that marks the time of a run that timed out as a lower bound."""
    return ">" if run.timed_out else ""


def classes_in(run: Run, size: int) -> int:
    """Reads the count from the summary, whose columns begin with size, terms, built, classes."""
    for line in run.errors.splitlines():
        row = line.replace(",", "").split()
        if row[:1] == [str(size)] and row[1].isdigit():
            return int(row[3])
    sys.exit(f"rewrite-enum did not finish size {size}:\n{run.errors}")


def against_peers(bench: Bench) -> None:
    print(f"{'one thread':<12} {'ours':>9} {'cvc4':>9} {'cvc5':>9} {'faster peer / ours':>20}")
    for grammar, size in [("bvterm4", 3), ("bvterm32", 3), ("strterm", 2), ("strpred", 2)]:
        ours = bench.ours(grammar, size)
        peers = [bench.peer(name, grammar, size) for name in PEERS]
        best = min(peers, key=lambda run: run.seconds)
        times = " ".join(f"{bound(run) + f'{run.seconds:.2f} s':>9}" for run in peers)
        ratio = f"{bound(best)}{best.seconds / ours.seconds:.0f}x"
        print(f"{f'{grammar} {size}':<12} {ours.seconds:>7.3f} s {times} {ratio:>20}", flush=True)


def larger_sizes(bench: Bench) -> None:
    baseline = bench.peer("cvc4", "bvterm4", 3)
    print(f"{'one thread':<12} {'ours':>9} {'memory':>9} {'ours / cvc4 on bvterm4 3':>30}")
    for grammar, size in [("bvterm4", 4), ("bvterm4", 5), ("strterm", 3), ("strpred", 3)]:
        run = bench.ours(grammar, size)
        print(f"{f'{grammar} {size}':<12} {run.seconds:>7.2f} s {run.megabytes:>6.0f} MB "
              f"{run.seconds / baseline.seconds:>30.2f}", flush=True)


def largest_size(bench: Bench) -> None:
    unit = bench.peer("cvc4", "bvterm4", 3)
    run = bench.once("bvterm4", 6, 2)
    classes = classes_in(run, 6)
    print(f"bvterm4 6 on two threads: {classes:,} classes in {run.seconds:.0f} s, which is "
          f"{run.seconds / unit.seconds:.1f} times cvc4 on bvterm4 3, and {run.megabytes:.0f} MB")


def checking(bench: Bench) -> None:
    command = [str(ROOT / "build/bin/rewrite-check"), str(ROOT / "grammars/bvterm32.sy"),
               "--max-size", "3", "-j", "1"]
    ours = median_of(bench.repeats, lambda: measure(command, 3600))
    if ours.exit_code != 0 or "110583 terms" not in ours.errors:
        sys.exit(f"rewrite-check failed:\n{ours.output}{ours.errors}")
    peer = bench.peer("cvc4", "bvterm32", 3)
    print(f"bvterm32 3: checking every term takes {ours.seconds:.2f} s, and cvc4 enumerates in "
          f"{bound(peer)}{peer.seconds:.1f} s: {bound(peer)}{peer.seconds / ours.seconds:.0f}x")


def plain_loops(count: int) -> float:
    """Times `count` parallel busy loops, which shows what a second core can gain at best."""
    start = time.perf_counter()
    loop = [sys.executable, "-c", "sum(i * i for i in range(20_000_000))"]
    for child in [subprocess.Popen(loop) for _ in range(count)]:
        child.wait()
    return time.perf_counter() - start


def two_threads(bench: Bench) -> None:
    pairs = [(bench.once("bvterm4", 5, 1), bench.once("bvterm4", 5, 2))
             for _ in range(bench.repeats)]
    gain = statistics.median(one.seconds / two.seconds for one, two in pairs)
    machine = statistics.median(2 * plain_loops(1) / plain_loops(2) for _ in range(bench.repeats))
    print(f"bvterm4 5: two threads gain {gain:.2f}x; two plain processes gain {machine:.2f}x")
    if len({run.digest for pair in pairs for run in pair}) != 1:
        sys.exit("the outputs differ")
    print("the outputs are the same bytes")
