"""Alive's rules, and pairs of LLVM functions."""

from command_case import CommandCase


class Case(CommandCase):
    def assert_verdicts(self, expected, *flags):
        """`expected` has the verdict of each rule, by its lines with a semicolon between them."""
        text = "".join(self.text_of(rule, number) for number, rule in enumerate(expected))
        results = self.report("rewrite-check", self.write("rules", text), *flags)[1]["results"]
        self.assertEqual({rule: result["verdict"]
                          for rule, result in zip(expected, results, strict=True)}, expected)
        return results


class Alive(Case):
    @staticmethod
    def text_of(rule, number):
        return f"Name: {number}\n" + rule.replace("; ", "\n").replace(" => ", "\n=>\n") + "\n\n"

    def test_flags_and_traps(self):
        self.assert_verdicts({
            "%r = add nsw %x, %y => %r = add %y, %x": "proved",
            "%r = add %x, %y => %r = add nuw %x, %y": "unsound",
            "%a = lshr exact i8 %x, C; %r = shl %a, C => %r = %x": "proved",
            "%a = lshr i8 %x, C; %r = shl %a, C => %r = %x": "unsound",
            "%r = sub i8 0, %x => %r = sdiv %x, -1": "unsound",
            "%r = sdiv i8 %x, -1 => %r = sub nsw 0, %x": "proved",
            "%r = load %p => %r = 0": "unsupported"})

    def test_preconditions(self):
        self.assert_verdicts({
            "Pre: C1 & C2 == 0; %a = and i8 %x, C1; %r = and %a, C2 => %r = 0": "proved",
            "Pre: !C u< 8; %r = udiv i8 7, C => %r = 0": "proved",
            "Pre: C u>= 8; %r = sdiv i8 7, C => %r = 0": "unsound",
            "Pre: C == -1 >> 1; %r = and i8 %x, C => %r = %x": "proved",
            "Pre: C == -1 u>> 1; %r = and i8 %x, C => %r = %x": "unsound",
            "Pre: MaskedValueIsZero(%x, 1); %r = and i8 %x, 1 => %r = 0": "proved",
            "Pre: !MaskedValueIsZero(%x, 1); %r = and i8 %x, 1 => %r = 1": "unsound",
            "Pre: isOdd(C); %r = and i8 C, 1 => %r = 1": "unsupported"})

    def test_a_temporary_that_is_defined_anew(self):
        rule = "%a = xor i8 %x, 1; %r = xor %a, 1 => %a = %x; %r = %a"
        self.assert_verdicts({rule: "unsound", f"Pre: hasOneUse(%a); {rule}": "proved"})

    def test_a_result_names_the_widths_that_a_literal_excludes(self):
        results = self.assert_verdicts({"%r = add %x, %x => %r = shl %x, 1": "proved",
                                        "%r = add i1 %x, %x => %r = shl %x, true": "unsound",
                                        "%r = xor %x, -1 => %r = sub -1, %x": "proved"})
        self.assertEqual(results[0]["leaves_out"], "widths too narrow for a literal")
        self.assertFalse(results[2].get("leaves_out"))

    def test_a_repair_is_a_precondition(self):
        result = self.assert_verdicts({"%r = sub nsw i8 %x, C => %r = add nsw %x, -C": "unsound"},
                                      "--repair")[0]
        self.assertIn("\nPre: C != -128\n", result["repair"]["rule"])


class Llvm(Case):
    @staticmethod
    def text_of(rule, number):
        """A rule is "PARAMETERS: SOURCE => TARGET", and each side returns the i8 %r."""
        parameters, sides = rule.split(": ")
        bodies = [side.replace("; ", "\n") for side in sides.split(" => ")]
        return "".join(f"define i8 @{role}_{number}({parameters}) {{\n{body}\nret i8 %r\n}}\n"
                       for role, body in zip(["src", "tgt"], bodies, strict=True))

    def test_poison_and_traps(self):
        self.assert_verdicts({
            "i8 %x, i8 %y: %r = add i8 %x, 0 => %z = and i8 %y, 0; %r = or i8 %x, %z": "unsound",
            "i8 %x, i8 noundef %y: %r = add i8 %x, 0 => %z = and i8 %y, 0; %r = or i8 %x, %z":
                "proved",
            "i8 %x: %r = add i8 %x, 0 => %r = freeze i8 %x": "proved",
            "i8 %x: %r = freeze i8 %x => %r = add i8 %x, 0": "unsupported",
            "i8 %x: %r = add i8 %x, 0 => %d = udiv i8 1, %x; %r = add i8 %x, 0": "unsound",
            "i8 %x: %r = or disjoint i8 %x, 1 => %r = add nuw nsw i8 %x, 1": "proved",
            "i8 %x: %r = or i8 %x, 1 => %r = or disjoint i8 %x, 1": "unsound"})

    def test_a_counterexample_names_the_argument_that_is_poison(self):
        self.write("a.ll", self.text_of("i8 %y: %r = add i8 0, 0 => %r = and i8 %y, 0", 0))
        self.assertIn("is_poison(%y) = true", self.command("rewrite-check", "a.ll").stdout)

    def test_a_repair_is_an_assumption_that_is_read_back(self):
        result = self.assert_verdicts(
            {"i8 %x, i8 %y: %r = add i8 %x, %y => %r = or i8 %x, %y": "unsound"}, "--repair")[0]
        self.assertIn("call void @llvm.assume", result["repair"]["rule"])
        self.write("b.ll", result["repair"]["rule"])
        self.assertEqual(self.command("rewrite-check", "b.ll", "--strict").returncode, 0)
