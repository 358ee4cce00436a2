"""Z3 reads what is written for other solvers, and finds in it the meaning that we do."""

import itertools
import subprocess

from command_case import CommandCase, z3

WORDS = ['""', '"a"', '"aZ@[`{z"', '"Abab"']
NUMBERS = ["(- 3)", "0", "1", "2", "3", "4", "6", "8"]
BITS = ["#x0", "#x3", "#x7", "#x8", "#xf"]
VALUES = {"s": WORDS, "t": WORDS, "n": NUMBERS, "m": ["0", "3"], "v": BITS, "w": BITS}
PARAMETERS = "(s String) (t String) (n Int) (m Int) (v (_ BitVec 4)) (w (_ BitVec 4))"
TERMS = {
    "Bool": ["((_ divisible 3) n)", "(int.ispow2 n)", '(str.< s t "b")', '(str.<= "A" s t)',
             "(bvnego v)", *(f"(bv{name}o v w)" for name in
                             ["uadd", "sadd", "usub", "ssub", "umul", "smul", "sdiv"])],
    "Int": ["(int.pow2 (mod n 9))", "(int.pow2 (- (mod n 9)))", "(int.log2 n)", "(div_total n m)",
            "(mod_total n m)", "(sbv_to_int v)", '(str.indexof_re s (re.+ (str.to_re "b")) n)',
            '(str.indexof_re s (re.* (str.to_re "b")) n)'],
    "String": ["(str.rev s)", "(str.to_lower s)", "(str.to_upper s)", "(str.update s n t)"]}


class PortableTerms(CommandCase):
    def test_z3_gives_a_counterexample_the_value_that_we_do(self):
        rules = []
        for term in itertools.chain(*TERMS.values()):
            names = [name for name in VALUES if name in term.replace(")", " ").split()]
            for values in itertools.product(*(VALUES[name] for name in names)):
                point = " ".join(f"(= {name} {value})" for name, value in zip(names, values))
                other = ('(str.++ "x" {})' if term in TERMS["String"] else
                         "(+ 1 {})" if term in TERMS["Int"] else "(not {})").format(term)
                rules.append(f"(define-cond-rule r ({PARAMETERS}) (and {point}) {term} {other})")
        _, report = self.report("rewrite-check", self.write("a.rare", "\n".join(rules)))
        definitions = {command for fault in report["results"]
                       for command in fault.get("definitions", [])}
        script = "".join(definitions)
        for fault in report["results"]:
            point = "".join(f"({name} {value})" for name, value in fault["counterexample"].items())
            script += (f"(push)(assert (let ({point}) (distinct {fault['lhs']} "
                       f"{fault['lhs_value']})))(check-sat)(pop)\n")
        self.assertEqual(z3(script).split(), ["unsat"] * len(rules))

    def test_queries_and_reports_of_every_such_operator_are_read(self):
        for sort, terms in TERMS.items():
            same = "(ite (= n n) {0} {0})"
            productions = " ".join(f"{term} {same.format(term)}" for term in terms)
            grammar = self.write("g.sy", f"(synth-fun f ({PARAMETERS}) {sort} ((S {sort})) "
                                         f"((S {sort} ({productions}))))")
            _, report = self.report("rewrite-enum", grammar, "--rewriter=none", "--no-prove",
                                    "--max-size=10", "--filter=none", "--queries", sort)
            self.assertGreaterEqual(len(report["rules"]), len(terms))
            declarations = "".join(f"(declare-const {each['name']} {each['sort']})"
                                   for each in report["variables"])
            for rule in report["rules"]:
                sides = rule.get("portable", rule)
                self.assertEqual(z3(f"{declarations}{''.join(sides.get('definitions', []))}"
                                    f"(assert (= {sides['lhs']} {sides['rhs']}))"), "")
            for query in (self.folder / sort).iterdir():
                script = query.read_text().replace("(check-sat)", "")
                self.assertEqual(z3(script), "", script)
                cvc5 = subprocess.run(["cvc5", "--lang=smt2", "--parse-only"], input=script,
                                      text=True, capture_output=True, check=False)
                self.assertEqual(cvc5.returncode, 0, cvc5.stdout)

    def test_the_functions_of_a_query_mean_what_the_operators_do(self):
        grammar = self.write("g.sy", """(synth-fun f () Int ((S Int)) ((S Int (3 (+
            (str.indexof_re (str.rev "abcc") (str.to_re (str.to_lower "B")) 0)
            (str.indexof_re "abcb" (str.to_re "b") 0))))))""")
        self.command("rewrite-enum", grammar, "--rewriter=none", "--max-size=7", "--queries=q")
        self.assertEqual([z3(query.read_text()) for query in (self.folder / "q").iterdir()],
                         ["unsat\n"])

    def test_z3_proves_a_rule_with_divisible(self):
        grammar = self.write("g.sy", """(synth-fun f ((n Int)) Bool ((B Bool))
            ((B Bool (((_ divisible 6) n) (and ((_ divisible 2) n) ((_ divisible 3) n))))))""")
        words = [grammar, "--rewriter=none", "--steps=0", "--max-size=3"]
        self.assertIn("(candidate-rewrite", self.command("rewrite-enum", *words).stdout)
        self.assertIn("(rewrite",
                      self.command("rewrite-enum", *words, "--prover=cmd:z3 -in").stdout)
