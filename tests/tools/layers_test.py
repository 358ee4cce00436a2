"""A layer's compile command finds the headers of the layers below it, and of no other."""

import json
import os
import shlex
import subprocess
import unittest
from pathlib import Path

BUILD = Path(os.environ["RULESMITH_BIN_DIR"]).parent


def can_include(layer, header):
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    command = next(entry["command"] for entry in entries
                   if f" -o {layer}" in entry["command"].replace("CMakeFiles/rulesmith_", ""))
    paths = [word for word in shlex.split(command) if word.startswith("-I")]
    test = f'#if !__has_include("{header}")\n#error\n#endif\n'
    return subprocess.run(["c++", "-E", *paths, "-x", "c++", "-"], input=test, cwd=BUILD, text=True,
                          capture_output=True, check=False).returncode == 0


class Layers(unittest.TestCase):
    def test_includes_run_one_way(self):
        order = [("solver/term", "term_store.h"), ("solver/formats", "registry.h"),
                 ("solver/rewriter", "rewriter.h"), ("enumerator/prove", "decide.h"),
                 ("enumerator/discover", "discovery.h"), ("enumerator/check", "rule_check.h"),
                 ("rewrite-db/review", "evidence.h")]
        for place, (layer, _) in enumerate(order):
            for other, (folder, header) in enumerate(order):
                with self.subTest(layer=layer, header=header):
                    self.assertEqual(can_include(f"{layer}.dir", f"{folder}/{header}"),
                                     other <= place)
