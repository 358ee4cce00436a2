"""How many published rules rewrite-check proves for every width, sort and list."""

import json
import os
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.measure import ROOT, measure

CORPUS = Path(os.environ.get("RULESMITH_CORPUS", ROOT.parent / "shared")) / "widths"
VERDICTS = ("proved", "tested", "unsound", "vacuous", "unsupported")


def report(name: str, inputs: list[str]) -> None:
    with tempfile.NamedTemporaryFile("r") as file:
        run = measure([str(ROOT / "build/bin/rewrite-check"), "-q", "-j", "1", "--json", file.name,
                       *inputs], 3600)
        results = json.loads(Path(file.name).read_text())["results"]
    counts = Counter(result["verdict"] for result in results)
    without_proof = sum(result["verdict"] == "tested" and not result.get("proved_on")
                        for result in results)
    print(f"{name:<16} {len(results):>5}", *(f"{counts[each]:>11}" for each in VERDICTS),
          f"{without_proof:>17} {run.cpu_seconds:>6.1f} s {run.megabytes:>4.0f} MB", flush=True)


def verdicts() -> None:
    """$RULESMITH_CVC5 may name a checkout of cvc5, whose rules are then checked too."""
    print(f"{'':<16} {'rules':>5}", *(f"{each:>11}" for each in VERDICTS), "no instance proved")
    report("built in", ["--builtin"])
    for file in sorted(CORPUS.glob("*.rare")):
        report(file.stem, [str(file)])
    if checkout := os.environ.get("RULESMITH_CVC5"):
        files = sorted(Path(checkout).glob("src/theory/*/rewrites*"))
        report("cvc5", ["--format", "rare", *(str(file) for file in files if not file.suffix)])
