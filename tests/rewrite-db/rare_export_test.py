"""The RARE export says what was proved, in the spelling that cvc5 compiles."""

import re

from support import Case, parse

BITS = "(_ BitVec 4)"
GRAMMARS = {
    "bool": "((a Bool) (b Bool)) Bool ((B Bool)) ((B Bool (a b (not B) (xor B B) (=> B B))))",
    "bits": f"""((s {BITS})) {BITS} ((V {BITS})) ((V {BITS} (s #x0 #x8 #xf #x5 (bvadd V V)
        ((_ rotate_left 1) V) ((_ zero_extend 2) ((_ extract 2 1) V)))))""",
    "ints": """((x Int)) Int ((I Int)) ((I Int (x 0 (- 1) 36893488147419103232 (- I) (+ I I)
        (twice I) (ite ((_ divisible 2) I) I I))))""",
    "reals": "((x Real)) Real ((R Real)) ((R Real (x 0.0 0.5 (- 1.5) (- R) (* R R))))",
    "strings": r"""((x String)) String ((S String)) ((S String (x "" "a""b" "\u{5c}n" "\u{1f600}"
        "; )" (str.++ S S) (str.at S (str.len S)))))""",
    "regexes": r"""((x String)) RegLan ((R RegLan)) ((R RegLan ((str.to_re x) re.none re.allchar
        (re.range "\u{0}" "~") (re.* R) ((_ re.loop 1 2) R) (re.union R R))))""",
    "names": """((|a b| Int) (def Int) (_ Int) (c1 Int) (|1| Int)) Int ((I Int))
        ((I Int (|a b| def _ c1 |1| (- I I))))"""}
TOKEN = re.compile(r'[()]|"[ !#-\[\]-~]*"|\d+(/\d+)?(?![\w.])|[A-Za-z=_+<>*.@/^?-][\w=+<>*.@/^-]*')


class RareExport(Case):
    def export(self, grammar, size, *flags):
        self.path.unlink(missing_ok=True)
        self.write("g.sy", f"(define-fun twice ((v Int)) Int (+ v v))(synth-fun f {grammar})")
        self.store(*flags, grammar="g.sy", size=size)
        return self.db("export", "--state", "new")

    def verdicts(self, text):
        check = self.run_command("rewrite-check", self.write("a.rare", text), "--steps", 100000,
                                 "--json", "-")
        return {each["verdict"] for each in parse("rewrite-check", check.stdout)["results"]}

    def test_every_theory_is_in_the_tokens_of_cvc5_and_reads_back(self):
        for name, grammar in GRAMMARS.items():
            with self.subTest(name):
                exported = self.export(grammar, 2, "--filter", "order,congruence,match,derive")
                rules = [line for line in exported.stdout.splitlines() if line.startswith("(")]
                self.assertEqual(TOKEN.sub("", "".join(rules)).strip(), "")
                self.assertNotRegex(exported.stdout, r'\(str\.len "|\(- \(- \d+\)')
                self.assertEqual(len(rules) + exported.stderr.count("is left out"), len(self.ids()))
                self.assertLessEqual(self.verdicts(exported.stdout), {"proved", "tested"})
                again = self.enumerate("--rules", "a.rare", "--filter",
                                       "order,congruence,match,derive", grammar="g.sy")
                # The rewriter none does not fold the negation of a negative constant.
                left = [line for line in again.stdout.splitlines() if "(- (- " not in line]
                self.assertLessEqual(len(left), exported.stderr.count("is left out"))

    def test_a_variable_that_is_only_on_the_right_is_reported(self):
        exported = self.export("((a Int) (b Int)) Int ((I Int)) ((I Int ((- a a) (- b b))))", 1)
        self.assertEqual(exported.stdout, "")
        self.assertIn(f"{self.ids()[0]} is left out, since its right side has a variable",
                      exported.stderr)

    def test_a_rule_too_deep_for_cvc5_is_reported(self):
        deep = "(not " * 60 + "a" + ")" * 60
        exported = self.export(f"((a Bool)) Bool ((B Bool)) ((B Bool (a {deep})))", 60)
        self.assertEqual(exported.stdout, "")
        self.assertIn("nests more than 50 deep", exported.stderr)

    def test_widths_that_could_differ_are_made_equal(self):
        # Both conjuncts hold just if the width is 1, so the rule is false at two widths.
        def is_one_bit(x):
            return f"(= (bvadd {x} (bvnot {x})) (bvneg (bvadd {x} (bvnot {x}))))"

        for left, right in [(f"(= {is_one_bit('s')} {is_one_bit('t')})", "true"),
                            ("(= (bvule s s) (bvule t t))", "(= (bvule t t) (bvule s s))")]:
            exported = self.export(f"((s {BITS}) (t {BITS})) Bool ((B Bool)) "
                                   f"((B Bool ({right} {left})))", 13)
            rule = exported.stdout.splitlines()[-1]
            self.assertRegex(rule, r"\?BitVec\)\) \(= \(@bvsize .\) \(@bvsize .\)\)")
            self.assertEqual(self.verdicts(rule), {"proved"})
            self.enumerate("--rules", "a.rare", grammar="g.sy", size=13)
