"""What the Python tests of rewrite-check and rewrite-enum share."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import jsonschema

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ["RULESMITH_BIN_DIR"])


def z3(script):
    return subprocess.run(["z3", "-in", "-t:2000", "-T:60"], input=script, text=True,
                          capture_output=True, check=False).stdout


class CommandCase(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def command(self, name, *words):
        return subprocess.run([BIN / name, *map(str, words)], cwd=self.folder, text=True,
                              capture_output=True, check=False)

    def report(self, name, *words):
        """The outcome of a command, and its JSON report, which must fit its schema."""
        outcome = self.command(name, *words, "--json", "report.json")
        self.assertNotEqual(outcome.returncode, 2, outcome.stderr)
        report = json.loads((self.folder / "report.json").read_text())
        jsonschema.validate(report, json.loads((ROOT / f"docs/schemas/{name}.json").read_text()))
        return outcome, report
