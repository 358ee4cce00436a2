#include "enumerator/discover/width_survey.h"

#include <algorithm>

#include "enumerator/prove/widths/every_width.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

constexpr std::array<uint32_t, 11> kWidths{1, 2, 3, 4, 5, 6, 7, 8, 16, 32, 64};
constexpr uint32_t kMostCoveredBits = 16;
constexpr double kNanosecondsPerRule = 2e6;  // For the progress bar.

}  // namespace

WidthSurvey::WidthSurvey(const TermStore& terms, uint64_t steps, Workers& workers)
    : terms_(terms),
      first_terms_(terms),
      workers_(workers),
      domains_(workers.budget()),
      context_{{.steps = steps / 16}, workers.budget(), domains_} {}

void WidthSurvey::fill_in(std::span<Rule> rules) {
  const double work = static_cast<double>(rules.size()) * kNanosecondsPerRule;
  workers_.expect_more(work);
  workers_.run(rules.size(), work, [&](size_t i, unsigned /*worker*/) {
    if (rules[i].status == Status::Proved && !rules[i].widths) rules[i].widths = survey(rules[i]);
  });
}

std::shared_ptr<const Widths> WidthSurvey::survey(const Rule& rule) const {
  TermStore terms = first_terms_;
  const auto unfolded = [&](TermId side) {
    return inline_definitions(terms, copy_term(terms_, side, terms));
  };
  const Equation equation{unfolded(rule.lhs), unfolded(rule.rhs)};
  const std::vector<uint32_t> own = widths_in(terms, equation);
  if (own.empty()) return nullptr;
  const auto widths = std::make_shared<Widths>(Widths::Checked, std::vector{own.front()});
  if (!is_resizable(terms, equation)) return widths;
  if (holds_at_every_width(terms, equation)) return std::make_shared<Widths>(Widths::All);

  ProofContext context = context_;
  for (const uint32_t width : kWidths) {
    if (width == own.front()) continue;
    const Ruling ruling = decide_at(terms, resize(terms, equation, width), context);
    // A wider one is harder still, so it gets only what comes before the solver.
    if (ruling.kind == Ruling::Undecided) context.options.steps = 0;
    if (ruling.kind == Ruling::Proved) widths->checked.push_back(width);
    if (ruling.kind != Ruling::Refuted) continue;
    Widths specific{.verdict = Widths::Specific, .fails_at = width};
    for (const auto& [variable, value] : ruling.witness.values)
      specific.counterexample.emplace_back(to_smtlib(terms, variable), to_smtlib(value));
    return std::make_shared<Widths>(std::move(specific));
  }
  std::ranges::sort(widths->checked);
  return widths;
}

Ruling WidthSurvey::decide_at(TermStore& terms, Equation equation,
                              const ProofContext& context) const {
  if (!SmallDomains::covers(terms, equation, kMostCoveredBits))
    return decide(terms, equation, context);
  const std::optional<std::vector<Value>> values = domains_.counterexample(terms, equation);
  if (!values) return {Ruling::Proved};
  Ruling ruling{Ruling::Refuted};
  const std::vector<TermId> variables = variables_of(terms, std::array{equation.lhs, equation.rhs});
  for (size_t i = 0; i < variables.size(); ++i)
    ruling.witness.values.emplace_back(variables[i], (*values)[i]);
  return ruling;
}

}  // namespace rulesmith
