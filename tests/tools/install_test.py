"""What `cmake --install` and the Debian package give a user."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["RULESMITH_BIN_DIR"]).parent
SANITIZERS = os.environ.get("RULESMITH_SANITIZE", "")
COMMANDS = ["rewrite-check", "rewrite-db", "rewrite-enum", "rewrite-solve"]


class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.prefix = cls.folder / "prefix"
        cls.output("cmake", "--install", BUILD, "--prefix", cls.prefix)

    @classmethod
    def output(cls, *command):
        done = subprocess.run(command, cwd=cls.folder, text=True, capture_output=True, check=False)
        if done.returncode != 0:
            raise AssertionError(f"{command}: {done.stdout}{done.stderr}")
        return done.stdout

    def test_a_command_runs_on_an_installed_grammar(self):
        self.assertIn("(rewrite (bvlshr s s) #x0)", self.output(
            self.prefix / "bin/rewrite-enum", self.prefix / "share/rulesmith/grammars/bvterm4.sy",
            "--rewriter", "std", "--max-size", "1"))

    @unittest.skipIf(SANITIZERS, "the sanitizers need the shared C++ runtime")
    def test_the_quick_commands_load_no_cpp_library(self):
        for name in ["rewrite-check", "rewrite-enum", "rewrite-solve"]:
            self.assertNotIn("libstdc++", self.output("ldd", self.prefix / "bin" / name))

    def test_there_is_one_header(self):
        self.assertEqual([file.name for file in self.prefix.rglob("*.h")], ["rulesmith.h"])

    def test_the_example_finds_the_package(self):
        flags = [f"-DCMAKE_CXX_FLAGS=-fsanitize={SANITIZERS}"] if SANITIZERS else []
        self.output("cmake", "-G", "Ninja", "-S", self.prefix / "share/doc/rulesmith/docs/example",
                    "-B", "example", f"-DCMAKE_PREFIX_PATH={self.prefix}", *flags)
        self.output("cmake", "--build", "example")
        report = self.output("example/check-my-rewriter")
        self.assertIn("missing: (bvand x x) = x\n", report)
        self.assertIn("unsound: (bvudiv x x) -> #x01, x = #x00\n", report)
        self.assertNotIn("(bvadd x #x00)", report)

    def test_a_man_page_has_each_flag_of_the_help(self):
        for name in COMMANDS:
            page = (self.prefix / f"share/man/man1/{name}.1").read_text().replace("\\-", "-")
            for word in self.output(self.prefix / "bin" / name, "--help").split():
                if word.startswith("--"):
                    self.assertIn(word.split("{")[0].strip(",.;'"), page)

    def test_completion(self):
        def complete(*words):
            return self.output(
                "bash", "-c", 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                '"_${1//-/_}" "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"',
                self.prefix / "share/bash-completion/completions" / words[0], *words).split()
        self.assertEqual(complete("rewrite-enum", "--max"), ["--max-size"])
        self.assertEqual(complete("rewrite-enum", "--rewriter", ""), ["none", "std", "ext"])
        self.assertEqual(complete("rewrite-db", "re"), ["reject", "reopen", "report"])
        self.assertEqual(complete("rewrite-db", "export", "--format", "i"), ["isle"])
        self.assertEqual(complete("rewrite-db", "merge", ""), [])

    def test_the_package_has_the_commands_and_needs_no_other_solver(self):
        self.output("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", "package")
        [package] = (self.folder / "package").glob("*.deb")
        for name in COMMANDS:
            self.assertIn(f"./usr/bin/{name}", self.output("dpkg-deb", "--contents", package))
        needs = self.output("dpkg-deb", "--field", package, "Depends")
        self.assertIn("libgmp10", needs)
        self.assertNotRegex(needs, "z3|cvc|-dev")
