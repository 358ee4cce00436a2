"""rewrite-check on rules whose faults, or whose only instances, are far from the small sizes."""

from command_case import ROOT, CommandCase

DATA = ROOT / "tests/data"


class FarFaults(CommandCase):
    def results(self, *words):
        _, report = self.report("rewrite-check", *words)
        return {each["name"]: each for each in report["results"]}

    def test_every_false_rule_is_refuted(self):
        results = self.results(DATA / "far-unsound.rare")
        self.assertGreater(len(results), 60)
        self.assertEqual([name for name, each in results.items() if each["verdict"] != "unsound"],
                         [])
        least = {"loop-is-star": "n = 5", "loop-cap": "n = 5", "loop-by-product": "n = 43",
                 "only-wide": "x: (_ BitVec 2001)", "large-bound": "x: (_ BitVec 129)",
                 "very-wide": "x: (_ BitVec 1000000)", "one-width": "x: (_ BitVec 1367)",
                 "high-bit": "x: (_ BitVec 1502), i = 1501",
                 "beyond-a-word": "n = 18446744073709551617"}
        self.assertEqual({name: results[name]["detail"] for name in least}, least)
        self.assertEqual(len(results["long-palindrome"]["counterexample"]["s"]), len('""') + 501)

    def test_true_rules_raise_no_alarm_and_are_not_vacuous(self):
        results = self.results(DATA / "far-sound.rare", "--steps=1000000")
        self.assertEqual({each["verdict"] for each in results.values()} - {"proved"}, {"tested"})
        self.assertEqual(results["only-wide"]["verdict"], "proved")

    def test_an_index_that_its_definition_leaves_open_is_not_proved(self):
        # The rule has no proof for every index, so it is proved only if it has one instance.
        rules = self.write("a.rare", "".join(
            f"(define-cond-rule {name} ((x (_ BitVec 4)) (n Int)) (= n {value}) "
            "(bvpopcount (rotate_left n x)) (bvpopcount x))"
            for name, value in [("circular", "(@bvsize (@bv 0 n))"), ("open", "(div 1 0)"),
                                ("fixed", "(- (@bvsize x) 1)")]))
        self.assertEqual({name: each["verdict"] for name, each in self.results(rules).items()},
                         {"circular": "tested", "open": "tested", "fixed": "proved"})

    def test_a_cached_proof_that_cut_a_shift_amount_is_not_trusted(self):
        rule = self.write("a.rare", """(define-rule shift-past-width ((x (_ BitVec 128)))
          (and (= (bvmul x (_ bv3 128)) (_ bv123456789123456789123 128))
               (not (= (bvshl x (_ bv18446744073709551616 128)) x)))
          false)""")
        # What a solver with that fault stored for this rule.
        cache = self.write("a.json",
                           '{"format": 1, "proved": ["f6c6853981326dcaa650bfcdd01d63bb"]}')
        results = self.results(rule, "--cache", cache)
        self.assertEqual(results["shift-past-width"]["verdict"], "unsound")
