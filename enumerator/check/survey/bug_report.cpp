#include "enumerator/check/survey/bug_report.h"

#include <algorithm>
#include <cassert>
#include <vector>

#include <fmt/core.h>

#include "enumerator/prove/search/bounded_regexes.h"
#include "enumerator/prove/search/shrink.h"
#include "solver/eval/regex_matching.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"

// A ground term is the most convincing evidence, since any solver can evaluate it. But many
// rewrites apply only where there are variables, and a rewriter folds the ground instance
// correctly. So the rewriter is asked about that instance, and the script has it only if it fails
// too. Likewise, two regular expressions are shown to differ by the membership of a word.
//
// A script first has the rewriter simplify the term. It then asserts the right value, which is
// plain SMT-LIB, so that another solver can confirm the expected answer.

namespace rulesmith {
namespace {

std::string script_preamble(const TermStore& terms, TermId term) {
  std::string text = "(set-logic ALL)\n";
  for (const TermId variable : variables_of(terms, {&term, 1})) {
    text += fmt::format("(declare-const {} {})\n", to_smtlib(terms, variable),
                        terms.sort(variable).name());
  }
  return text + fmt::format("(simplify {})\n", to_shared_smtlib(terms, term));
}

/// A shortest word that only one of two different languages has, printable if that is easy.
String separating_word(const Regex& a, const Regex& b) {
  const String word = try_same_language(a, b, UINT64_MAX).word;
  String printable = word;
  std::ranges::replace_if(printable, [](char32_t each) { return each < ' '; }, U'A');
  return accepts(a, printable) != accepts(b, printable) ? printable : word;
}

/// A wrong answer, at a shrunk counterexample.
class WrongAnswer {
 public:
  WrongAnswer(TermStore& terms, const Trial& failure)
      : terms_(terms), claim_(claim_of(terms, failure)) {
    assert(failure.outcome == Trial::Outcome::Differs);
    ClaimEvaluator evaluator(terms, claim_);
    point_ = shrink(evaluator, failure.point);
    evaluator.run(point_);
    expected_ = evaluator.lhs_value();
    if (expected_.kind() != SortKind::RegLan) return;
    word_ = separating_word(expected_.regex(), evaluator.rhs_value().regex());
  }

  /// For a regular expression, the membership of a word on which the answer differs. Else the term.
  TermId observable() const {
    if (expected_.kind() != SortKind::RegLan) return claim_.lhs;
    return terms_.make(Op::StrInRe, {terms_.constant(word_), claim_.lhs});
  }

  /// The term with the values of the counterexample in place of its variables.
  TermId ground_term() const {
    std::vector<TermId> values;
    values.reserve(point_.values.size());
    for (const Value& value : point_.values) values.push_back(terms_.constant(value));
    return substitute(terms_, claim_.lhs, claim_.variables, values);
  }

  void record(Finding& finding) const { record_wrong_rewrite(terms_, claim_, point_, finding); }

  std::string script() const {
    Assignment assignment{.values = {}, .open_results = point_.open_results};
    std::string where;
    std::string assertions;
    const TermId shown = observable();
    for (size_t i = 0; i < claim_.variables.size(); ++i) {
      assignment.values[claim_.variables[i]] = point_.values[i];
      const std::string name = to_smtlib(terms_, claim_.variables[i]);
      const std::string value = to_smtlib(point_.values[i]);
      where += fmt::format("{}{} = {}", i == 0 ? " where " : ", ", name, value);
      assertions += fmt::format("(assert (= {} {}))\n", name, value);
    }
    const Value truth = evaluate(terms_, shown, assignment);
    assertions +=
        fmt::format("(assert (= {} {}))\n", to_shared_smtlib(terms_, shown), to_smtlib(truth));

    std::string expected = to_smtlib(truth);
    if (shown != claim_.lhs) {
      expected = fmt::format("an expression that {} {}", truth.boolean() ? "accepts" : "rejects",
                             to_smtlib(Value(word_)));
    } else if (!where.empty()) {
      expected = "a term that is " + expected;
    }
    return fmt::format("{}; expected: {}{}\n; actual:   {}\n{}(check-sat)\n; expected: sat\n",
                       script_preamble(terms_, claim_.lhs), expected, where,
                       to_shared_smtlib(terms_, claim_.rhs), assertions);
  }

 private:
  TermStore& terms_;
  Claim claim_;
  Point point_;
  Value expected_;
  String word_;  // If the sides are regular expressions: a word that only one of them accepts.
};

/// The trial of `variant` if its answer is wrong too, and otherwise `failure`.
Trial prefer_variant(const Examiner& examiner, const Trial& failure, TermId variant) {
  if (variant == failure.term) return failure;
  Trial trial = examiner.examine_alone(variant);
  if (trial.outcome != Trial::Outcome::Differs) return failure;
  return trial;
}

}  // namespace

void report_wrong_answer(const Examiner& examiner, const Trial& failure, Finding& finding) {
  TermStore& terms = examiner.terms();
  const Trial observed =
      prefer_variant(examiner, failure, WrongAnswer(terms, failure).observable());
  const WrongAnswer general(terms, observed);
  general.record(finding);
  const Trial plainest = prefer_variant(examiner, observed, general.ground_term());
  finding.script = WrongAnswer(terms, plainest).script();
}

BreakdownReport report_breakdown(const TermStore& terms, const Trial& failure) {
  assert(failure.outcome == Trial::Outcome::BrokeDown);
  const std::string detail = to_smtlib(terms, failure.answer);
  return {.name = "",
          .detail = detail,
          .term = to_shared_smtlib(terms, failure.term),
          .script = fmt::format("{}; expected: a term\n; actual:   the program {}\n",
                                script_preamble(terms, failure.term), detail)};
}

}  // namespace rulesmith
