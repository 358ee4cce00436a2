#include <gtest/gtest.h>

#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "tests/support/fixtures.h"
#include "tests/support/random_terms.h"

// Tests that terms are read in every spelling, and printed so that they read back.

namespace rulesmith::test {
namespace {

TEST(TermSyntax, EverySpellingPrintsAsStandardSmtLib) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"-1", "(- 1)"},
      {"2.50", "(/ 5.0 2.0)"},
      {"(/ (- 1) 3)", "(- (/ 1.0 3.0))"},
      {"(_ bv5 3)", "#b101"},
      {"#xAB", "#xab"},
      {"(_ char #x41)", R"("A")"},
      {R"("a""b\u0041\u{1F600}\u{30000}\n")", R"("a""bA\u{1f600}\u{5c}u{30000}\u{5c}n")"},
      {"\"\xc3\xa9\"", R"("\u{e9}")"},
      {"(int.to.str (str.to.int x))", "(str.from_int (str.to_int x))"},
      {"(str.in.re x re.nostr)", "(str.in_re x re.none)"},
      {"(+ a 1 i)", "(+ a 1.0 (to_real i))"},
      {"(let ((i j) (j i)) (- i j))", "(- j i)"},
      {"(+ (let ((i Int 2)) i) i)", "(+ 2 i)"},
      {"(! (and p) :named n)", "p"},
      {"(bvredor s)", "(distinct s #x00)"},
      {"|p|", "p"}};
  Workbench bench(Dialect::Sygus);
  for (const auto& [written, printed] : cases) {
    EXPECT_EQ(to_smtlib(bench.terms, bench.parse(written)), printed);
  }
}

TEST(TermSyntax, OddNamesAreQuoted) {
  for (const char* name : {"a b", "1x", "-1", "let", "", "a;b", "\xc3\xa9"}) {
    EXPECT_EQ(quote_symbol(name), "|" + std::string(name) + "|");
  }
  EXPECT_EQ(quote_symbol("x!1"), "x!1");
}

TEST(TermSyntax, PrintedTermsReadBack) {
  Workbench bench;
  RandomTerms random(bench.terms, 2, {});
  for (int round = 0; round < 30; ++round) {
    for (const Op op : every_operator()) {
      const TermId term = random.application(op);
      const std::string text = to_smtlib(bench.terms, term);
      const TermId back = bench.parse(text);
      // A sign or a fraction bar on numbers reads as part of a literal.
      if (text.find("(- ") == std::string::npos && text.find("(/ ") == std::string::npos) {
        ASSERT_EQ(back, term) << text;
      }
      ASSERT_EQ(bench.terms.sort(back), bench.terms.sort(term)) << text;
    }
  }
}

TEST(TermSyntax, AnOutlineHasWholeLevels) {
  Workbench bench;
  const TermId term = bench.parse("(+ i (* j (- k)))");
  const auto place_of = [&](const char* text) {
    return '@' + std::to_string(index(bench.parse(text)));
  };
  EXPECT_EQ(to_outline(bench.terms, term, 6), "(+ i (* j (- k)))");
  EXPECT_EQ(to_outline(bench.terms, term, 5), "(+ i (* j " + place_of("(- k)") + "))");
  EXPECT_EQ(to_outline(bench.terms, term, 1), "(+ i " + place_of("(* j (- k))") + ")");
}

TEST(TermSyntax, DepthIsNoLimit) {
  constexpr size_t kDepth = 100000;
  std::string text;
  for (size_t i = 0; i < kDepth; ++i) text += "(let ((p (not p))) ";
  Workbench bench;
  const TermId term = bench.parse(text + "p" + std::string(kDepth, ')'));
  EXPECT_EQ(to_smtlib(bench.terms, term).size(), 6 * kDepth + 1);
  EXPECT_EQ(make_std_rewriter(bench.terms)->rewrite(term), bench.parse("p"));
}

TEST(TermSyntax, ADefinitionThatSharesMuchStaysShort) {
  Workbench bench;
  const TermId i = bench.parse("i");
  TermId body = i;
  for (int level = 0; level < 60; ++level) body = bench.terms.make(Op::Add, {body, body});
  const std::string text =
      definition_to_smtlib(bench.terms, define_function(bench.terms, "f", {&i, 1}, body));
  const std::string head = "(define-fun f ((i Int)) Int ";
  ASSERT_TRUE(text.starts_with(head));
  EXPECT_LT(text.size(), 50000U);
  EXPECT_EQ(bench.parse(text.substr(head.size(), text.size() - head.size() - 1)), body);
}

}  // namespace
}  // namespace rulesmith::test
