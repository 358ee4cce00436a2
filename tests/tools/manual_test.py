"""Runs the `console` blocks of the manual. In what a command prints, `...` stands for anything."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ["RULESMITH_BIN_DIR"])


def steps_of(page):
    """Each command, with its continuation lines, and what the page says it prints."""
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S):
        for step in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command = re.match(r".*<<'END'\n(?s:.*?)\nEND\n|(.*\\\n)*.*\n", step)[0]
            yield command, step[len(command):]


class Manual(unittest.TestCase):
    def check(self, page):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name in ("grammars", "scripts"):
            (folder / name).symlink_to(ROOT / name)
        settings = {**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}",
                    "RULESMITH_BUILD_DIR": str(BIN.parent)}
        for command, shown in steps_of(page):
            if command.startswith("scripts/test"):  # That is what runs this.
                continue
            done = subprocess.run(["bash", "-c", command], cwd=folder, env=settings, text=True,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
            pattern = "(?s:.*?)".join(map(re.escape, re.split(r"\.\.\.\n?", shown)))
            self.assertRegex(done.stdout, rf"\A{pattern}\Z", command)
            self.assertEqual(done.returncode, 1 if ": unsound: " in shown else 0, command)

    def test_the_commands_print_what_the_pages_say(self):
        pages = [page for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
                 if any(steps_of(page))]
        self.assertLessEqual({"README.md", "tutorial.md"}, {page.name for page in pages})
        for page in pages:
            with self.subTest(page.name):
                self.check(page)

    def test_links_lead_somewhere(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
            for name, anchor in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", page.read_text()):
                target = page.parent / name if name else page
                self.assertTrue(target.exists(), f"{page.name}: {name}")
                titles = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
                self.assertIn(anchor, [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
                                       for title in titles], f"{page.name}: {name}")

    def test_the_architecture_names_the_folders_of_the_tree(self):
        named = re.findall(r"^\| `([\w/-]+)` \|", (ROOT / "docs/architecture.md").read_text(), re.M)
        there = [f"{layer}/{folder.name}"
                 for layer in ("solver", "enumerator", "rewrite-db", "tools")
                 for folder in (ROOT / layer).iterdir() if folder.is_dir()]
        self.assertCountEqual([name for name in named if "/" in name], there)
