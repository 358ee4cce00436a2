"""The rules of Halide's simplifier."""

from command_case import CommandCase

VISITOR = """Expr Simplify::visit(const {root} *op, ExprInfo *info) {{
    Expr a = mutate(op->a), b = mutate(op->b);
    auto rewrite = IRMatcher::rewriter(IRMatcher::{name}(a, b), op->type);
    if (
"""


class Case(CommandCase):
    def assert_verdicts(self, expected, *flags, root=None):
        """`expected` has the verdict of each rule, by its text. Without `root` it is a snippet."""
        text = "".join(f"{rule} ||\n" for rule in expected) + "false"
        if root:
            text = VISITOR.format(root=root, name=root.lower()) + text + ") return a;\n}\n"
        results = self.report("rewrite-check", self.write("a.cpp", text), *flags)[1]["results"]
        self.assertEqual({rule: result["verdict"]
                          for rule, result in zip(expected, results, strict=True)}, expected)
        return results


class Snippets(Case):
    def test_arithmetic(self):
        self.assert_verdicts({
            "rewrite(x / 0, 0)": "proved",
            "rewrite(x / x, 1)": "unsound",
            "rewrite(x / x, 1, can_prove(x != 0, this))": "proved",
            "rewrite(x / x, 1, !can_prove(x == 0, this))": "unsound",
            "rewrite(x % -3 < 0, false)": "proved",
            "rewrite((0 - x) / 2, 0 - x / 2)": "unsound",
            "rewrite(x - y - z, x - (y + z))": "proved",
            "rewrite(x - y - z, x - (y - z))": "unsound",
            "rewrite(min(x + c0, x), x, c0 > 0 || c0 == 0 && true)": "proved",
            "rewrite(min(x + c0, x), x /* , c0 > 0 */)": "unsound",
            "rewrite(x * c0 / c0, x)": "unsound"})

    def test_the_guards_around_a_call(self):
        self.assert_verdicts({
            "(no_overflow(op->type) && rewrite(min(x + 1, x), x))": "proved",
            "(!no_overflow(op->type) && rewrite(min(x + 1, x), x))": "unsound",
            "(!op->type.is_int() || rewrite(max(x + 1, x), x + 1))": "unsound",
            "(no_overflow_int(op->type) && rewrite(x < x + 1, true))": "proved",
            "(is_lucky && rewrite(x + 1, x))": "unsupported"})

    def test_vectors(self):
        self.assert_verdicts({
            "rewrite(ramp(x, y, c0) - broadcast(z, c0), ramp(x - z, y, c0))": "proved",
            "rewrite(broadcast(z, c0) - ramp(x, y, c0), ramp(z - x, y, c0))": "unsound",
            "rewrite(broadcast(x, c0) + broadcast(y, c1), broadcast(x + y, c0))": "unsound"})

    def test_a_helper_is_unknown_until_it_is_defined(self):
        rule = "rewrite((x + c0) % 2, x % 2, is_even(c0))"
        self.assert_verdicts({rule: "unsupported"})
        self.write("even.sem", "(define-operator is_even ((c Int)) (= (mod c 2) 0))")
        self.assert_verdicts({rule: "proved"}, "--semantics", "even.sem")

    def test_a_repair_is_a_predicate(self):
        result = self.assert_verdicts({"rewrite(min(x + c0, x), x)": "unsound"}, "--repair")[0]
        self.assertEqual(result["repair"]["rule"], "rewrite(min(x + c0, x), x, 0 <= c0)")


class Visitors(Case):
    def test_a_rule_without_a_guard_meets_types_that_wrap_around(self):
        self.assert_verdicts({
            "rewrite(min(x + 2, x), b)": "unsound",
            "(no_overflow(op->type) && rewrite(min(x + 2, x), b))": "proved",
            "(rewrite(min(x + 2, x), b) && no_overflow(op->type))": "proved"}, root="Min")

    def test_no_overflow_admits_floats(self):
        results = self.assert_verdicts({
            "(no_overflow(a.type()) && rewrite(x < y + 1, x <= y))": "unsound",
            "(no_overflow_int(a.type()) && rewrite(x < y + 1, x <= y))": "proved",
            "(no_overflow(a.type()) && rewrite(x % 2 < 1, x % 2 == 0))": "unsound",
            # A float is divided by a constant only until that is simplified.
            "(no_overflow(a.type()) && rewrite(x / 2 < 1, x <= 1))": "proved"}, root="LT")
        self.assertIn("float", results[3]["leaves_out"])

    def test_operands_are_simplified(self):
        self.assert_verdicts({
            "(op->type.is_uint() && rewrite(c0 / c1 + x, x, c1 == 0 || c0 == 0))": "proved",
            "(op->type.is_int() && rewrite(x % c0 + y, y + 1, c0 == 1 || c0 == 0))": "vacuous",
            "(op->type.is_int() && rewrite(x / y + z, z + 1, can_prove(y == 0, this)))": "unsound"},
            root="Add")

    def test_the_root_may_divide_by_zero_unless_an_earlier_rule_takes_that(self):
        self.assert_verdicts({
            "(no_overflow_int(op->type) && rewrite(c0 / c0, 1))": "unsound",
            "(is_lucky && rewrite(x / 0, 0))": "proved",
            "(no_overflow_int(op->type) && rewrite(c1 / c1, 1))": "unsound",
            "(!op->type.is_float() && rewrite(x / 0, 0))": "proved",
            "(no_overflow_int(op->type) && rewrite(c2 / c2, 1))": "proved"}, root="Div")
