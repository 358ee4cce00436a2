"""Runs a command and records what it cost."""

import hashlib
import os
import statistics
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

ROOT = Path(__file__).resolve().parent.parent.parent


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float
    exit_code: int
    timed_out: bool
    digest: str  # A hash of the whole standard output.
    output: str  # Only the end, if it is long.
    errors: str


def measure(command: list[str], limit: float) -> Run:
    """Runs `command`, and kills it after `limit` seconds."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
        timer = threading.Timer(limit, child.kill)
        timer.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        # A child starts with the peak memory of this process, so a long output is not read whole.
        out.seek(0)
        digest = hashlib.sha256()
        while block := out.read(1 << 20):
            digest.update(block)
        out.seek(max(out.tell() - (1 << 20), 0))
        printed = out.read().decode(errors="replace")
        err.seek(0)
        errors = err.read()[-2000:].decode(errors="replace")
    return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, child.returncode,
               seconds >= limit, digest.hexdigest(), printed, errors)


def median_of(count: int, once: Callable[[], Run]) -> Run:
    """Calls `once` `count` times, and returns the run with the median wall-clock time."""
    runs = [once() for _ in range(count)]
    middle = statistics.median_low(run.seconds for run in runs)
    return next(run for run in runs if run.seconds == middle)
