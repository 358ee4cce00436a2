"""What storing, listing and reviewing cost with over 100,000 rules.

It is a program of its own, because Debian's Selenium is for Debian's Python.
"""

import statistics
import sys
import tempfile
from pathlib import Path
from typing import Callable

from benchmarks.browser import chromium, serving
from benchmarks.measure import ROOT, Run, measure

BIN = ROOT / "build/bin"
ENUMERATE = [str(BIN / "rewrite-enum"), str(ROOT / "grammars/bvterm4.sy"), "--max-size", "4",
             "--rewriter", "none", "--filter", "order,congruence", "--no-prove", "-q"]
LEAST_RULES = 100_000
SEARCH = "bvshl bvneg"

# Each script reports, in milliseconds, when the frame with its result has been drawn.
AFTER_PAINT = """
const done = arguments[arguments.length - 1];
const afterPaint = start =>
  requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
"""
FIRST_VIEW = AFTER_PAINT + """
const poll = () => document.querySelector(".rule") ? afterPaint(0) : setTimeout(poll, 2);
poll();
"""
TYPE_SEARCH = AFTER_PAINT + """
const box = document.getElementById("search");
const start = performance.now();
box.value = arguments[0];
box.dispatchEvent(new Event("input"));
afterPaint(start);
"""


def run_or_exit(*command: str | Path) -> Run:
    run = measure([str(word) for word in command], 600)
    if run.exit_code != 0:
        sys.exit(f"{command[0]} failed:\n{run.errors}")
    return run


def print_row(label: str, seconds: list[float]) -> None:
    print(f"{label:<34} {statistics.median(seconds):>6.2f} s {max(seconds):>6.2f} s", flush=True)


def time_page(database: Path, report: Path, repeats: int) -> None:
    with chromium() as browser, serving(BIN, database) as (url, _):
        time_script: Callable[..., float] = browser.execute_async_script
        command: list[str | Path] = [BIN / "rewrite-db", "--db", database]
        some_rule = run_or_exit(*command, "list", "--ids", "--limit", "1").output.strip()

        def visit(address: str) -> tuple[float, float]:
            browser.get("about:blank")
            browser.get(address)
            view, search = time_script(FIRST_VIEW), time_script(TYPE_SEARCH, SEARCH)
            if " of " not in browser.find_element("id", "count").text:
                sys.exit("the search did not narrow the list")
            return view / 1000, search / 1000

        def visit_after_a_change(note: str) -> tuple[float, float]:
            """Changes a rule first, so that the server cannot use its cached data."""
            run_or_exit(*command, "reject", some_rule, "-m", note)
            return visit(url)

        for name, visits in [
            ("served page", [visit(url) for _ in range(repeats)]),
            ("after a change", [visit_after_a_change(str(i)) for i in range(repeats)]),
            ("offline page", [visit(report.as_uri()) for _ in range(repeats)]),
        ]:
            print_row(f"{name}, first view", [view for view, _ in visits])
            print_row(f"{name}, search", [search for _, search in visits])


def large_database(repeats: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        database, report = Path(folder, "rules.db"), Path(folder, "report.html")
        first, second = [], []
        for _ in range(repeats):
            database.unlink(missing_ok=True)
            alone = run_or_exit(*ENUMERATE).seconds
            first.append(run_or_exit(*ENUMERATE, "--db", database).seconds - alone)
            second.append(run_or_exit(*ENUMERATE, "--db", database).seconds - alone)
        command: list[str | Path] = [BIN / "rewrite-db", "--db", database]
        rules = int(run_or_exit(*command, "runs").output.splitlines()[1].split()[4])
        if rules < LEAST_RULES:
            sys.exit(f"the run stored only {rules} rules")
        print(f"{f'{rules:,} rules':<34} {'median':>8} {'worst':>8}")
        print_row("storing adds", first)
        print_row("storing them again adds", second)
        for words in (["list"], ["list", "--json", "-"], ["list", "--search", "bvshl"]):
            print_row(" ".join(words),
                      [run_or_exit(*command, *words).seconds for _ in range(repeats)])
        run_or_exit(*command, "report", "--html", report)
        time_page(database, report, repeats)


if __name__ == "__main__":
    large_database(int(sys.argv[1]))
