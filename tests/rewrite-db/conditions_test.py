"""Rules with conditions and symbolic constants, from the database to the export and back."""

import subprocess

from planted import (BYTE, MASK, MERGE, OVERSHIFT, POWER, RULES, SMALL, TO_SHIFT, plant,
                     plant_all)
from support import Case, parse

OTHER = "a" * 16
ANOTHER = "b" * 16
BYTES = f"""(synth-fun f ((x {BYTE})) {BYTE} ((V {BYTE})) ((V {BYTE}
    (x #x00 (bvand V V) (bvshl V V) (bvlshr V V) (bvmul V V) (bvurem V V)))))"""
INTEGERS = "(synth-fun f ((x Int) (y Int)) Int ((I Int)) ((I Int (x y (mod I I) (abs I)))))"


def z3(script):
    return subprocess.run(["z3", "-in", "-T:60"], input=script, text=True, capture_output=True,
                          check=False).stdout.split()


class Planted(Case):
    def setUp(self):
        super().setUp()
        self.store(size=0)
        plant_all(self.path)


class Browsing(Planted):
    def test_the_condition_is_listed_shown_and_searched(self):
        self.assertEqual(self.db("list", "--search", "(< x y)").stdout,
                         f"{SMALL}  new          proved   (mod x y) -> x if {RULES[SMALL][3]}\n")
        shown = self.db("show", MASK).stdout
        self.assertIn(f"-> (bvand x (bvsub c0 #x01)) if {POWER}\n", shown)
        self.assertIn(f"x: {BYTE}\n             c0: {BYTE}, a constant\n", shown)
        self.assertNotIn("condition", self.rule(MERGE))

    def test_z3_reads_the_json_and_confirms_each_rule(self):
        for rule in self.rules():
            script = "".join(f"(declare-const {each['name']} {each['sort']})"
                             for each in rule["variables"]) + "".join(rule.get("definitions", []))
            script += f"(assert (distinct {rule['lhs']} {rule['rhs']}))(check-sat)"
            script += f"(assert {rule.get('condition', 'true')})(check-sat)"
            self.assertEqual(z3(script), ["sat" if "condition" in rule else "unsat", "unsat"])

    def test_a_merge_keeps_conditions_and_constants(self):
        self.db("--db", "copy.db", "merge", "rules.db")
        self.assertEqual(self.rules("--db", "copy.db"), self.rules())

    def test_a_refutation_brings_its_own_condition_into_a_merge(self):
        self.db("--db", "copy.db", "merge", "rules.db")
        plant(self.path, OTHER, "Int", "(abs x)", "x", "(< x 1)", "tested")
        plant(self.folder / "copy.db", OTHER, "Int", "(abs y)", "y", "(< y 1)", "tested")
        self.db("--db", "copy.db", "prove", code=1)
        self.db("merge", "copy.db")
        rule = self.rule(OTHER)
        self.assertEqual((rule["status"], rule["lhs"], rule["condition"]),
                         ("refuted", "(abs y)", "(< y 1)"))

    def test_prove_assumes_the_condition(self):
        self.sql("UPDATE rules SET status = 'tested'")
        plant(self.path, OTHER, "Int", "(mod x y)", "x", "(< x y)", "tested")
        self.db("prove", code=1)
        self.assertEqual(self.ids("--status", "proved"), list(RULES))
        self.assertIn("(- ", self.rule(OTHER)["counterexample"]["x"])


class Deciding(Planted):
    def test_a_side_that_computes_a_constant_cannot_be_the_left_one(self):
        self.assertIn("the left side computes (bvsub c0 #x01), which matches no literal; the other "
                      "direction works", self.db("accept", MASK, "--flip", code=2).stderr)
        self.assertEqual(self.ids("--state", "accepted"), [])

    def test_the_left_side_must_bind_the_condition(self):
        plant(self.path, OTHER, "Int", "(abs x)", "x", "(and (<= 0 y) (<= y x))")
        self.assertIn("the condition has the variable y", self.db("accept", OTHER, code=2).stderr)

    def test_an_accepted_rule_is_known_only_where_its_condition_holds(self):
        self.write("g.sy", f"""(synth-fun f ((x {BYTE})) {BYTE} ((V {BYTE})) ((V {BYTE}
            ((bvand x #x03) (bvurem x #x04) (bvand x #x01) (bvurem x #x02)))))""")
        self.assertIn("(bvurem x #x04)", self.enumerate(grammar="g.sy").stdout)
        plant(self.path, OTHER, BYTE, *RULES[MASK][1:3], "(= (bvadd c0 #x01) #x05)")
        self.db("accept", OTHER)
        self.assertEqual(self.store(grammar="g.sy").stdout,
                         "(rewrite (bvurem x #x02) (bvand x #x01))\n")

    def test_only_rules_whose_conditions_can_both_hold_loop(self):
        self.assertNotIn("loop", self.db("accept", *RULES).stderr)
        plant(self.path, OTHER, BYTE, "(bvshl x c0)", "(bvmul x (bvshl #x01 c0))",
              "(bvuge c0 #x08)")
        self.assertNotIn("loop", self.db("accept", OTHER).stderr)
        plant(self.path, ANOTHER, BYTE, "(bvshl x c0)", "(bvmul x (bvshl #x01 c0))", "")
        self.assertRegex(self.db("accept", ANOTHER).stderr,
                         f"loop: .* by {ANOTHER} and {TO_SHIFT}")


class Retrying(Planted):
    def run_on(self, grammar, *words, **options):
        self.write("g.sy", grammar)
        return self.store(*words, grammar="g.sy", size=0, **options)

    def test_a_rule_with_constants_is_implemented_if_all_its_instances_are(self):
        self.run_on(BYTES, rewriter="std")
        self.assertEqual(self.ids("--state", "implemented"), [])
        self.run_on(BYTES, "--conditions", rewriter="std")
        self.assertIn(MERGE, self.ids("--state", "implemented"))
        self.assertIn(MERGE, self.run_on(BYTES, "--conditions").stderr)
        self.assertEqual(self.ids("--state", "implemented"), [])

        one = f"(define-rule r ((x {BYTE})) (bvurem x #x04) (bvand x #x03))"
        self.run_on(BYTES, "--conditions", "--rules", self.write("a.rare", one))
        self.assertEqual(self.ids("--state", "implemented"), [])
        self.write("a.rare", self.db("export", "--state", "new").stdout)
        self.run_on(BYTES, "--conditions", "--rules", "a.rare")
        self.assertEqual(self.ids("--state", "implemented"), [MASK, TO_SHIFT, MERGE, OVERSHIFT])
        self.run_on(BYTES)
        self.assertEqual(self.ids("--state", "implemented"), [MASK, TO_SHIFT, MERGE, OVERSHIFT])

    def test_a_condition_on_variables_needs_a_rule_that_asks_for_no_more(self):
        for condition, state in [("(and (> x 0) (< x y))", "new"),
                                 ("(and (< x y) (<= 0 x))", "implemented")]:
            self.write("a.rare", f"(define-cond-rule r ((x Int) (y Int)) {condition} (mod x y) x)")
            self.run_on(INTEGERS, "--conditions", "--rules", "a.rare")
            self.assertEqual(self.rule(SMALL)["state"], state)

    def test_only_points_that_meet_the_condition_refute(self):
        self.sql("UPDATE rules SET status = 'tested'")
        plant(self.path, OTHER, "Int", "(mod x y)", "x", "(and (> y 0) (< x y))", "tested")
        self.run_on(INTEGERS)
        self.assertEqual(self.ids("--status", "refuted"), [])
        self.run_on(INTEGERS, "--conditions")
        self.assertEqual(self.ids("--status", "refuted"), [OTHER])
        point = self.rule(OTHER)["counterexample"]
        self.assertRegex(f"{point['x']} {point['y']}", r"^\(- \d+\) [1-9]")


class Discovered(Case):
    def find(self, grammar, *words):
        self.write("g.sy", grammar)
        done = self.run_command("rewrite-enum", "g.sy", "--max-size=1", "--rewriter=none",
                                "--json=-", *words)
        return parse("rewrite-enum", done.stdout)

    def test_z3_confirms_the_report_and_the_queries(self):
        report = self.find(BYTES, "--constants=1", "--queries=q")
        self.assertEqual(report["variables"][-1], {"name": "c0", "sort": BYTE, "const": True})
        self.assertIn("(bvshl x (log2 c0))", [rule["rhs"] for rule in report["rules"]])
        script = "".join(f"(declare-const {each['name']} {each['sort']})"
                         for each in report["variables"]) + "".join(report["definitions"])
        for rule in report["rules"]:
            for form in [rule, rule.get("portable", rule)]:
                script += (f"(push)(assert {form.get('condition', 'true')})(check-sat)"
                           f"(assert (distinct {form['lhs']} {form['rhs']}))(check-sat)(pop)")
            self.assertEqual(z3((self.folder / f"q/{rule['id']}.smt2").read_text()), ["unsat"])
        self.assertEqual(z3(script), ["sat", "unsat"] * 2 * len(report["rules"]))

    def test_the_survey_takes_the_condition_to_other_widths(self):
        widths = {(rule["lhs"], rule["rhs"]): rule["widths"]
                  for rule in self.find(BYTES, "--constants=1")["rules"]}
        self.assertEqual(widths["(bvlshr x c0)", "#x00"], {"verdict": "all"})
        self.assertEqual(widths["(bvmul x c0)", "(bvshl x (log2 c0))"]["checked"][:8],
                         [1, 2, 3, 4, 5, 6, 7, 8])

    def test_a_constant_and_a_condition_are_demands(self):
        self.find(BYTES, "--constants=1", "--db=rules.db")
        # The operator, the constant and the condition. The folded right side is no shorter.
        self.assertEqual(self.rule(self.id_of("(bvurem x c0)"))["promise"], 1 / 2 ** 3)

    def test_a_stored_rule_is_the_reported_one_and_is_hidden_once_decided(self):
        keys = ["id", "lhs", "rhs", "condition", "widths"]
        for grammar, flag in [(BYTES, "--constants=1"), (INTEGERS, "--conditions")]:
            self.path.unlink(missing_ok=True)
            found = self.find(grammar, flag, "--db=rules.db")["rules"]
            self.assertEqual([[rule.get(key) for key in keys] for rule in self.rules()],
                             [[rule.get(key) for key in keys] for rule in found])
            conditional = [rule["id"] for rule in found if "condition" in rule]
            self.db("reject", conditional[0])
            self.db("accept", conditional[-1])
            again = [rule["id"] for rule in self.find(grammar, flag, "--db=rules.db")["rules"]]
            self.assertEqual({conditional[0], conditional[-1]} & set(again), set())
            self.assertEqual(self.ids("--state", "implemented"), [])


class Ranking(Planted):
    def matches(self, sort, *terms, flags=()):
        problem = f"(declare-const a {sort})(declare-const b {sort})"
        problem += "".join(f"(assert (= a {term}))" for term in terms)
        rules = self.json("rank", self.write("p.smt2", problem), *flags)["rules"]
        return {rule["id"]: rule["score"]["matches"] for rule in rules if rule["score"]["matches"]}

    def test_a_constant_matches_the_literals_that_meet_the_condition(self):
        self.assertEqual(
            self.matches(BYTE, "(bvurem a #x04)", "(bvurem b #x80)", "(bvurem a #x06)",
                         "(bvurem a #x00)", "(bvurem a b)", "(bvurem a (bvadd #x01 #x01))",
                         "(bvmul #x10 a)", "(bvand (bvand a b) #x03)"), {MASK: 2, TO_SHIFT: 1})

    def test_a_condition_on_variables_must_be_shown(self):
        self.assertEqual(self.matches("Int", "(mod a b)", "(mod a 5)", "(mod 7 5)"), {})
        self.assertEqual(self.matches("Int", "(mod 3 5)"), {SMALL: 1})

    def test_the_width_in_a_condition_grows_with_the_rule(self):
        terms = ["(bvlshr a #x0008)", "(bvlshr a #x0010)", "(bvurem a #x0100)", "(bvmul a #x0200)"]
        self.assertEqual(self.matches("(_ BitVec 16)", *terms), {})
        self.assertEqual(self.matches("(_ BitVec 16)", *terms, flags=["--any-width"]),
                         {OVERSHIFT: 1, MASK: 1, TO_SHIFT: 1})


class Exporting(Planted):
    def export(self, *words):
        return self.db("export", "--state", "new", *words)

    def test_rare_has_only_what_cvc5_has(self):
        text = self.export().stdout
        self.assertNotRegex(text, ":const|bvpopcount|#x")
        self.assertIn("(bvshl x (int_to_bv 8 (int.log2 (ubv_to_int c0))))", text)
        self.assertIn(f";; rulesmith-constants: c0\n(define-cond-rule rule-{OVERSHIFT} "
                      "((x ?BitVec) (c0 ?BitVec)) (bvuge c0 (@bv (@bvsize x) (@bvsize x))) "
                      "(bvlshr x c0) (@bv 0 (@bvsize x)))\n", text)
        check = self.run_command("rewrite-check", self.write("a.rare", text), "--json", "-")
        verdicts = {each["name"][5:]: each["verdict"]
                    for each in parse("rewrite-check", check.stdout)["results"]}
        self.assertIn(verdicts.pop(OVERSHIFT), ["proved", "tested"])
        self.assertEqual(verdicts, dict.fromkeys(RULES.keys() - {OVERSHIFT}, "proved"))

    def test_a_count_that_is_no_logarithm_is_expanded(self):
        plant(self.path, OTHER, BYTE, "(bvlshr x c0)", "(bvlshr x (log2 (bvshl #x01 c0)))", "")
        plant(self.path, ANOTHER, BYTE, "(bvor x c0)", "c0", "(= (bvpopcount c0) #x08)")
        text = self.export("--search", OTHER).stdout + self.export("--search", ANOTHER).stdout
        self.assertNotRegex(text, "bvpopcount|log2")
        check = self.run_command("rewrite-check", self.write("a.rare", text), "--json", "-")
        results = parse("rewrite-check", check.stdout)["results"]
        self.assertEqual([each["verdict"] for each in results], ["proved", "proved"])

    def test_exported_constants_match_only_literals_and_are_folded(self):
        self.write("a.rare", self.export().stdout)
        for sort, term, result in [
                (BYTE, "(bvurem a #x10)", "(bvand a #x0f)"),
                (BYTE, "(bvmul a #x10)", "(bvshl a #x04)"),
                (BYTE, "(bvmul a #x11)", "(bvmul a #x11)"),
                (BYTE, "(bvand (bvand a #x0f) #x3c)", "(bvand a #x0c)"),
                ("(_ BitVec 16)", "(bvlshr a #x0010)", "#x0000"),
                ("(_ BitVec 16)", "(bvlshr a #x000f)", "(bvlshr a #x000f)"),
                ("String", '(str.++ (str.++ a "A") "B")', '(str.++ a "AB")'),
                ("Real", "(abs (+ (abs a) 0.5 1.5))", "(+ (abs a) 2.0)")]:
            script = self.write("s.smt2", f"(declare-const a {sort})(simplify {term})")
            done = self.run_command("rewrite-solve", script, "--rewriter", "none",
                                    "--rules", "a.rare")
            self.assertEqual(done.stdout, result + "\n")

    def test_a_note_cannot_make_a_variable_a_constant(self):
        self.db("accept", SMALL, "-m", "; rulesmith-constants: nothing\n;; rulesmith-constants: no")
        self.run_command("rewrite-check", self.write("a.rare", self.db("export").stdout))

    def test_a_comment_that_names_no_parameter_is_an_error(self):
        self.write("a.rare", ";; rulesmith-constants: c d\n(define-rule r ((c Int)) (+ c 0) c)")
        self.assertIn("a.rare:1:27", self.run_command("rewrite-check", "a.rare", code=2).stderr)

    def test_egg_writes_conditions_and_constants(self):
        exported = self.export("--format", "egg", "--sort", "Int")
        self.assertIn("(mod ?x ?y) ==> ?x if (and (>= ?x 0) (< ?x ?y))\n", exported.stdout)
        self.assertIn(f"{MASK} is left out, since egg cannot say it at Int", exported.stderr)
        self.assertIn("(bvurem ?x ?c0) ==> (& ?x (-- ?c0 1)) if (and (is_const ?c0) (and ",
                      self.export("--format", "egg", "--sort", BYTE).stdout)

    def test_the_queries_assume_the_conditions(self):
        self.assertEqual(z3(self.export("--format", "smt2").stdout), ["unsat"] * len(RULES))
