"""rewrite-check on Alive's rules and on pairs of LLVM functions."""

from command_case import CommandCase

ODD = "Pre: isOdd(C)\n%r = or C, 1\n=>\n%r = C"


def pair(parameters, source, target):
    """Two functions that return the i8 `%r`."""
    return "".join(f"define i8 @{name}({parameters}) {{\n{body}\nret i8 %r\n}}\n"
                   for name, body in (("src", source), ("tgt", target)))


class LlvmRules(CommandCase):
    def verdict(self, text, *words):
        _, report = self.report("rewrite-check", self.write("rule", text), *words)
        [result] = report["results"]
        return result["verdict"]

    def expect(self, verdict, *texts):
        for text in texts:
            with self.subTest(text):
                self.assertEqual(self.verdict(text), verdict)

    def test_true_rules_are_proved(self):
        self.expect("proved",
                    "%n = xor %x, -1\n%r = add %n, C\n=>\n%r = sub C - 1, %x",
                    "%w = zext %x\n%r = trunc %w\n=>\n%r = %x",
                    "Pre: MaskedValueIsZero(%x, C)\n%r = add %x, C\n=>\n%r = or %x, C",
                    "Pre: C1 & C2 == C1\n%r = or i8 C1, C2\n=>\n%r = C2",
                    "%c = icmp i4 %a, %b\n%r = and %c, %c\n=>\n%r = %c")

    def test_false_rules_are_unsound(self):
        self.expect("unsound",
                    "%r = sdiv %x, 2\n=>\n%r = ashr %x, 1",
                    "%r = add %x, %y\n=>\n%r = add nsw %x, %y",
                    "%r = and %x, 0\n=>\n%q = udiv %x, %x\n%r = 0",
                    "%r = icmp %a, %a\n=>\n%r = true",
                    "%r = and %x, 0\n=>\n%r = undef")

    def test_an_analysis_may_fail(self):
        self.expect("unsound", "Pre: !isPowerOf2(%x)\n%r = icmp eq %x, 1\n=>\n%r = false")
        self.expect("proved", "Pre: !isPowerOf2(C)\n%r = icmp eq i8 C, 1\n=>\n%r = false")

    def test_a_temporary_with_other_uses_must_be_refined(self):
        rule = "%t = or i8 %x, 2\n%r = and %t, 1\n=>\n%t = or %x, 4\n%r = and %t, 1"
        self.expect("unsound", rule)
        self.expect("proved", "Pre: hasOneUse(%t)\n" + rule)

    def test_a_helper_gets_its_meaning_from_a_file(self):
        self.expect("unsupported", ODD)
        odd = self.write("odd.sem", "(define-operator isOdd ((a ?BitVec)) (= (extract 0 0 a) #b1))")
        self.assertEqual(self.verdict(ODD.replace("or", "or i8"), "--semantics", odd), "proved")

    def test_an_argument_may_be_poison(self):
        bodies = ("%r = add i8 %x, 0", "%z = and i8 %y, 0\n%r = add i8 %x, %z")
        self.expect("unsound", pair("i8 %x, i8 %y", *bodies))
        self.expect("proved", pair("i8 %x, i8 noundef %y", *bodies))

    def test_an_assumption_holds_only_if_the_source_makes_it(self):
        assume = "%c = icmp ult i8 %x, 8\ncall void @llvm.assume(i1 %c)\n"
        masked = "%r = and i8 %x, 7"
        self.expect("proved", pair("i8 %x", assume + masked, "%r = or i8 %x, 0"))
        self.expect("unsound", pair("i8 %x", masked, assume + masked))
