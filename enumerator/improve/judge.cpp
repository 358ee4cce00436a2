#include "enumerator/improve/judge.h"

#include <algorithm>
#include <array>
#include <utility>

#include "enumerator/improve/shapes.h"
#include "enumerator/prove/widths/resize.h"
#include "solver/term/transform.h"

namespace rulesmith::improve {
namespace {

/// The width that compilers care most about.
constexpr uint32_t kWide = 32;

absl::flat_hash_map<TermId, TermId> make_wide_variables(TermStore& terms, Terms variables) {
  absl::flat_hash_map<TermId, TermId> wide;
  for (const TermId variable : variables) {
    const uint32_t width = terms.sort(variable).width();
    if (width == 0 || width >= kWide || terms.is_symbolic_constant(variable)) continue;
    wide[variable] = terms.variable(terms.name(variable) + "!wide", Sort::bit_vector(kWide));
  }
  return wide;
}

bool can_resize(TermStore& terms, const Claim& claim) {
  return is_resizable(terms, as_equation(terms, claim));
}

}  // namespace

bool fails_at_another_width(TermStore& terms, const Claim& claim, const Budget& budget) {
  const Equation sides{inline_definitions(terms, claim.lhs), inline_definitions(terms, claim.rhs)};
  const Claim unfolded = make_claim(terms, sides, inline_definitions(terms, claim.condition));
  if (!can_resize(terms, unfolded)) return false;
  const Strategy testing = strategy_for_testing();
  return std::ranges::any_of(std::array<uint32_t, 5>{1, 2, 3, 5, kWide}, [&](uint32_t width) {
    ProofBudget no_solver{budget, 0};
    return is_refuted(decide(terms, resize(terms, unfolded, width), testing, no_solver));
  });
}

Judge::Judge(Appraiser& appraiser, Terms variables, const ImprovingOptions& options,
             Workers& workers)
    : appraiser_(appraiser),
      terms_(appraiser.terms()),
      options_(options),
      workers_(workers),
      wide_variables_(make_wide_variables(terms_, variables)),
      initial_terms_(terms_),
      domains_(workers.budget()) {
  if (const std::optional<ProofOptions>& proof = options.discovery.proof) {
    proving_ = strategy_for_conditional_rules(*proof, domains_);
    survey_.emplace(terms_, proof->steps, workers);
  }
}

std::vector<std::optional<Rule>> Judge::judge(std::span<const Rule> rules) {
  constexpr double kNanosecondsPerRule = 2e6;
  std::vector<Rule> open;
  for (const Rule& rule : rules) {
    if (verdicts_.try_emplace(rule.parts()).second) open.push_back(rule);
  }

  const double work = static_cast<double>(open.size()) * kNanosecondsPerRule;
  workers_.expect_more(work);
  std::vector<Rule> passed =
      workers_.collect<Rule>(open.size(), 1, work, [&](size_t i, std::vector<Rule>& found) {
        const std::optional<Status> status = status_of(open[i]);
        if (!status) return;
        found.push_back(open[i]);
        found.back().status = *status;
      });
  if (!options_.this_width) passed = those_that_save_when_wide(passed);
  if (survey_) survey_->fill_in(passed);
  if (options_.discovery.keeps_defined) {
    workers_.run(passed.size(), Workers::kNoProgress, [&](size_t i, unsigned /*worker*/) {
      passed[i].widths = widths_where_defined(passed[i]);
    });
  }
  for (const Rule& rule : passed) {
    const bool is_specific = rule.widths && rule.widths->scope == Widths::Specific;
    if (is_specific && !options_.this_width) {
      has_met_specific_rule_ = true;
    } else {
      verdicts_[rule.parts()] = rule;
    }
  }

  std::vector<std::optional<Rule>> verdicts;
  verdicts.reserve(rules.size());
  for (const Rule& rule : rules) verdicts.push_back(verdicts_.at(rule.parts()));
  return verdicts;
}

/// Nothing if the rule fails. The cheap tests come first, and all work in a new store, so that no
/// verdict depends on how the threads shared the work.
std::optional<Status> Judge::status_of(const Rule& rule) {
  const bool is_bound =
      has_only_variables_of(terms_, rule.rhs, rule.lhs) &&
      (!rule.is_conditional() || has_only_variables_of(terms_, rule.condition, rule.lhs));
  if (!is_bound) return std::nullopt;

  TermStore terms = initial_terms_;
  const Claim claim = claim_of(terms, copy_rule(terms_, rule, terms));
  ProofBudget no_solver{workers_.budget(), 0};
  if (is_refuted(decide(terms, claim, testing_, no_solver))) return std::nullopt;
  // This spares most accidents of a narrow width their proofs.
  if (!options_.this_width && fails_at_another_width(terms, claim, workers_.budget())) {
    has_met_specific_rule_ = true;
    return std::nullopt;
  }

  if (const auto& keeps_defined = options_.discovery.keeps_defined) {
    if (!keeps_defined(terms, claim)) return std::nullopt;
    const bool has_wide_form = !options_.this_width && can_resize(terms, claim);
    if (has_wide_form && !keeps_defined(terms, resize(terms, claim, kWide))) return std::nullopt;
  }
  if (rule.status == Status::Proved || !proving_) return rule.status;

  ProofBudget budget{workers_.budget(), options_.discovery.proof->steps};
  const Verdict verdict = decide(terms, claim, *proving_, budget);
  if (is_refuted(verdict)) return std::nullopt;
  return is_proved(verdict) ? Status::Proved : Status::Tested;
}

/// The widths of `rule`, less those at which its right side may be undefined where its left side is
/// not. The survey compares only values, and a shift by 1, say, is undefined at one bit.
std::shared_ptr<const Widths> Judge::widths_where_defined(const Rule& rule) const {
  if (!rule.widths || rule.widths->scope == Widths::Specific) return rule.widths;
  if (!rule.widths->formats.empty()) return rule.widths;
  TermStore terms = initial_terms_;
  const Claim claim = claim_of(terms, copy_rule(terms_, rule, terms));
  const std::vector<uint32_t> own = widths_in(terms, as_equation(terms, claim));
  if (own.empty()) return rule.widths;

  const uint32_t own_width = own.front();
  if (!can_resize(terms, claim))
    return std::make_shared<Widths>(Widths{Widths::Checked, {own_width}});

  std::span<const uint32_t> claimed = rule.widths->checked;
  if (rule.widths->scope == Widths::All) claimed = WidthSurvey::kWidths;
  std::vector<uint32_t> defined{own_width};
  bool has_gap = false;
  for (const uint32_t width : claimed) {
    if (width == own_width) continue;
    if (options_.discovery.keeps_defined(terms, resize(terms, claim, width))) {
      defined.push_back(width);
    } else {
      has_gap = true;
    }
  }
  if (!has_gap) return rule.widths;
  std::ranges::sort(defined);
  return std::make_shared<Widths>(Widths{Widths::Checked, std::move(defined)});
}

/// `rule` at 32 bits. Nothing if it is that wide already, or is tied to its width.
std::optional<Rule> Judge::wide_form(const Rule& rule) {
  const Claim claim = claim_of(terms_, rule);
  if (!can_resize(terms_, claim)) return std::nullopt;
  if (widths_in(terms_, as_equation(terms_, claim)).front() >= kWide) return std::nullopt;

  // The rewriter's processes know the wide variables, and not those that `resize` makes.
  const Claim resized = resize(terms_, claim, kWide);
  TermList known(resized.variables.begin(), resized.variables.end());
  for (size_t i = 0; i < known.size(); ++i) {
    const auto wide = wide_variables_.find(claim.variables[i]);
    if (wide != wide_variables_.end()) known[i] = wide->second;
  }
  const auto renamed = [&](TermId term) {
    return substitute(terms_, term, resized.variables, known);
  };
  return Rule{.lhs = renamed(resized.lhs),
              .rhs = renamed(resized.rhs),
              .size = rule.size,
              .status = Status::Tested,
              .condition = rule.is_conditional() ? renamed(resized.condition) : kNoTerm};
}

std::vector<Rule> Judge::those_that_save_when_wide(const std::vector<Rule>& rules) {
  // The built-in rewriters treat all widths alike, and a tile has a price at its own width only.
  if (appraiser_.is_built_in() || appraiser_.costs().has_tiles()) return rules;
  std::vector<Rule> kept;
  std::vector<Rule> narrow;
  std::vector<Rule> wide;
  for (const Rule& rule : rules) {
    if (const std::optional<Rule> form = wide_form(rule)) {
      narrow.push_back(rule);
      wide.push_back(*form);
    } else {
      kept.push_back(rule);
    }
  }
  const std::vector<std::optional<Candidate>> savings = appraiser_.candidates_for(wide);
  for (size_t i = 0; i < narrow.size(); ++i) {
    if (savings[i]) kept.push_back(narrow[i]);
  }
  return kept;
}

}  // namespace rulesmith::improve
