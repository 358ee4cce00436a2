"""Exports in the languages of compilers and e-graph tools, and how they are read back."""

import re
import subprocess

from support import Case, parse

BYTE = "(_ BitVec 8)"
GRAMMAR = f"""(synth-fun f ((x {BYTE})) {BYTE} ((V {BYTE})) ((V {BYTE}
    (x #x00 #xff (bvadd V V) (bvmul V V) (bvlshr V V) (bvand V V) (bvurem V V)))))"""
FORMATS = ["go", "isle", "halide", "alive", "llvm", "egg", "egg-rust", "egglog"]


class Export(Case):
    def setUp(self):
        super().setUp()
        self.run_command("rewrite-enum", self.write("g.sy", GRAMMAR), "--rewriter", "none",
                         "--max-size", "2", "--constants", "1", "--db", self.path)

    def export(self, language):
        return self.db("export", "--state", "new", "--format", language)

    def test_every_rule_is_read_back_as_sound_or_is_named_as_left_out(self):
        count = len(self.rules())
        for language in FORMATS:
            with self.subTest(language):
                exported = self.export(language)
                sort = ["--sort", BYTE] if language == "egg" else []
                checked = self.run_command("rewrite-check", self.write("exported", exported.stdout),
                                           "--steps", "100000", "--json", "-", *sort)
                results = parse("rewrite-check", checked.stdout)["results"]
                self.assertLessEqual({each["verdict"] for each in results}, {"proved", "tested"})
                left_out = exported.stderr.count("is left out")
                self.assertGreaterEqual(len(results) + left_out, count)
                self.assertLess(left_out, count * 0.75)

    def test_a_rule_for_every_width_has_minus_one(self):
        for language, rule in [("egg", r"\(& \?x -1\) ==> \?x"), ("alive", r"and %x, -1\n"),
                               ("go", r"\(And\S+ x \(Const\S+ \[-1\]\)\) => x"),
                               ("isle", r"ty\) x \(iconst_s ty -1\)\)"),
                               ("egglog", r"\(And x \(Num -1\)\) x")]:
            self.assertRegex(self.export(language).stdout, rule)

    def test_a_rule_that_needs_smt_libs_shift_is_not_written_with_cranelifts(self):
        self.assertRegex(self.export("isle").stderr,
                         re.escape("with the operators of isle it is unsound: (bvlshr x x)"))

    def test_llvm_verifies_the_pairs(self):
        verified = subprocess.run(["opt-22", "-passes=verify", "-disable-output"], text=True,
                                  input=self.export("llvm").stdout, capture_output=True,
                                  check=False)
        self.assertEqual((verified.returncode, verified.stderr), (0, ""))
