#include "enumerator/discover/width_survey.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "enumerator/prove/counterexample.h"
#include "enumerator/prove/strategies.h"
#include "enumerator/prove/widths/reformat.h"
#include "enumerator/prove/widths/resize.h"
#include "solver/term/transform.h"

namespace rulesmith {

WidthSurvey::WidthSurvey(const TermStore& terms, uint64_t steps, Workers& workers)
    : terms_(terms),
      initial_terms_(terms),
      workers_(workers),
      steps_per_width_(steps / 16),
      domains_(workers.budget()),
      strategy_(strategy_for_other_widths(steps_per_width_, domains_)) {}

void WidthSurvey::fill_in(std::span<Rule> rules) {
  constexpr double kNanosecondsPerRule = 2e6;  // An estimated time, for the progress bar.
  const double work = static_cast<double>(rules.size()) * kNanosecondsPerRule;
  workers_.expect_more(work);
  workers_.run(rules.size(), work, [&](size_t i, unsigned /*worker*/) {
    if (rules[i].status == Status::Proved && !rules[i].widths) rules[i].widths = survey(rules[i]);
  });
}

std::shared_ptr<const Widths> WidthSurvey::survey(const Rule& rule) const {
  TermStore terms = initial_terms_;
  const auto unfolded = [&](TermId part) {
    return inline_definitions(terms, copy_term(terms_, part, terms));
  };
  const TermId lhs = unfolded(rule.lhs);
  const TermId rhs = unfolded(rule.rhs);
  const Claim claim = rule.is_conditional()
                          ? make_claim(terms, {lhs, rhs}, unfolded(rule.condition))
                          : make_claim(terms, {lhs, rhs});
  if (const std::vector<FloatFormat> formats = formats_in(terms, claim); !formats.empty()) {
    Widths found = try_other_formats(terms, claim, formats.front());
    found.modes = try_other_modes(terms, claim);
    return std::make_shared<Widths>(std::move(found));
  }

  const Equation whole = as_equation(terms, claim);
  const std::vector<uint32_t> own_widths = widths_in(terms, whole);
  if (own_widths.empty()) return nullptr;
  const uint32_t own_width = own_widths.front();
  if (!is_resizable(terms, whole))
    return std::make_shared<Widths>(Widths{Widths::Checked, {own_width}});
  if (holds_at_every_width(terms, claim, 0)) return std::make_shared<Widths>(Widths{Widths::All});
  return std::make_shared<Widths>(try_other_widths(terms, claim, own_width));
}

bool WidthSurvey::holds_at_every_width(TermStore& terms, const Claim& claim, uint64_t steps) const {
  ProofBudget budget{workers_.budget(), steps};
  return is_proved(decide(terms, claim, strategy_for_every_width(steps), budget));
}

Widths WidthSurvey::try_other_widths(TermStore& terms, const Claim& claim,
                                     uint32_t own_width) const {
  constexpr uint32_t kFirstCostlyWidth = 7;

  std::vector<uint32_t> proved_at{own_width};
  uint64_t steps = steps_per_width_;
  for (const uint32_t width : kWidths) {
    // Most rules that fail at some width fail at a narrow one, so the solver is asked only now.
    if (width == kFirstCostlyWidth && holds_at_every_width(terms, claim, 2 * steps_per_width_))
      return {.scope = Widths::All};
    if (width == own_width) continue;
    const Claim resized = resize(terms, claim, width);
    Verdict verdict = try_variant(terms, resized, steps);
    if (Refuted* refuted = std::get_if<Refuted>(&verdict)) {
      Point& point = refuted->counterexample;
      return {.scope = Widths::Specific,
              .fails_at = width,
              .counterexample = confirm_counterexample(terms, resized, std::move(point))};
    }
    if (is_proved(verdict)) proved_at.push_back(width);
  }

  std::ranges::sort(proved_at);
  return {.scope = Widths::Checked, .checked = std::move(proved_at)};
}

Widths WidthSurvey::try_other_formats(TermStore& terms, const Claim& claim,
                                      FloatFormat own_format) const {
  Widths found{.scope = Widths::Checked, .formats = {own_format}};
  uint64_t steps = steps_per_width_;
  for (const FloatFormat format : kFormats) {
    const std::optional<Claim> variant =
        format == own_format ? std::nullopt : reformat(terms, claim, format);
    if (!variant) continue;
    Verdict verdict = try_variant(terms, *variant, steps);
    if (Refuted* refuted = std::get_if<Refuted>(&verdict)) {
      Point& point = refuted->counterexample;
      return {.scope = Widths::Specific,
              .fails_at = format.width(),
              .counterexample = confirm_counterexample(terms, *variant, std::move(point)),
              .formats = {format}};
    }
    if (is_proved(verdict)) found.formats.push_back(format);
  }

  std::ranges::sort(found.formats, {}, [](FloatFormat format) {
    return std::pair(format.width(), format.exponent_bits);
  });
  for (const FloatFormat format : found.formats) found.checked.push_back(format.width());
  return found;
}

std::vector<RoundingMode> WidthSurvey::try_other_modes(TermStore& terms, const Claim& claim) const {
  const std::vector<RoundingMode> own_modes = modes_in(terms, claim);
  if (own_modes.size() != 1) return {};

  std::vector<RoundingMode> proved_with;
  uint64_t steps = steps_per_width_;
  for (const RoundingMode mode : kRoundingModes) {
    if (mode == own_modes.front() ||
        is_proved(try_variant(terms, with_mode(terms, claim, mode), steps)))
      proved_with.push_back(mode);
  }
  return proved_with;
}

Verdict WidthSurvey::try_variant(TermStore& terms, const Claim& variant, uint64_t& steps) const {
  ProofBudget budget{workers_.budget(), steps};
  Verdict verdict = decide(terms, variant, strategy_, budget);
  if (is_undecided(verdict)) steps = 0;
  return verdict;
}

}  // namespace rulesmith
