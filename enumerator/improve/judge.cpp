#include "enumerator/improve/judge.h"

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
  if (!options_.this_width) keep_those_that_save_when_wide(passed);
  if (survey_) survey_->fill_in(passed);
  for (const Rule& rule : passed) {
    const bool is_specific = rule.widths && rule.widths->scope == Widths::Specific;
    if (options_.this_width || !is_specific) verdicts_[rule.parts()] = rule;
  }

  std::vector<std::optional<Rule>> verdicts;
  verdicts.reserve(rules.size());
  for (const Rule& rule : rules) verdicts.push_back(verdicts_.at(rule.parts()));
  return verdicts;
}

/// Nothing if the rule fails. The cheap tests come first, and all work in a new store, so that no
/// verdict depends on how the threads shared the work.
std::optional<Status> Judge::status_of(const Rule& rule) const {
  const bool is_bound =
      has_only_variables_of(terms_, rule.rhs, rule.lhs) &&
      (!rule.is_conditional() || has_only_variables_of(terms_, rule.condition, rule.lhs));
  if (!is_bound) return std::nullopt;

  TermStore terms = initial_terms_;
  const Claim claim = claim_of(terms, copy_rule(terms_, rule, terms));
  ProofBudget no_solver{workers_.budget(), 0};
  if (is_refuted(decide(terms, claim, testing_, no_solver))) return std::nullopt;
  if (!options_.this_width && fails_at_another_width(terms, claim)) return std::nullopt;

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

/// Only samples. This spares most accidents of a narrow width their proofs, and it is all that a
/// rule without a proof gets.
bool Judge::fails_at_another_width(TermStore& terms, const Claim& claim) const {
  const Equation sides{inline_definitions(terms, claim.lhs), inline_definitions(terms, claim.rhs)};
  const Claim unfolded = make_claim(terms, sides, inline_definitions(terms, claim.condition));
  if (!can_resize(terms, unfolded)) return false;
  for (const uint32_t width : std::array<uint32_t, 5>{1, 2, 3, 5, kWide}) {
    ProofBudget no_solver{workers_.budget(), 0};
    if (is_refuted(decide(terms, resize(terms, unfolded, width), testing_, no_solver))) return true;
  }
  return false;
}

void Judge::keep_those_that_save_when_wide(std::vector<Rule>& rules) {
  // The built-in rewriters treat all widths alike, and a tile has a price at its own width only.
  if (appraiser_.is_built_in() || appraiser_.costs().has_tiles()) return;
  std::vector<TermId> sides;
  std::vector<size_t> asked;
  for (size_t i = 0; i < rules.size(); ++i) {
    const Claim claim = make_claim(terms_, {rules[i].lhs, rules[i].rhs});
    if (!can_resize(terms_, claim) || has_symbolic_constant(terms_, claim.lhs)) continue;
    if (widths_in(terms_, claim.sides()).front() >= kWide) continue;

    // The rewriter's processes know the wide variables, and not those that `resize` makes.
    TermList known;
    for (const TermId variable : claim.variables) {
      const auto wide = wide_variables_.find(variable);
      known.push_back(wide == wide_variables_.end() ? variable : wide->second);
    }
    const Claim resized = resize(terms_, claim, kWide);
    for (const TermId side : {resized.lhs, resized.rhs})
      sides.push_back(substitute(terms_, side, resized.variables, known));
    asked.push_back(i);
  }

  const std::vector<Priced> results = appraiser_.results_of(sides);
  for (size_t k = 0; k < asked.size(); ++k) {
    const Priced& left = results[2 * k];
    const Priced& right = results[2 * k + 1];
    const bool saves_nothing = left.is_readable() && right.is_readable() && left.cost <= right.cost;
    if (saves_nothing) rules[asked[k]].lhs = kNoTerm;
  }
  std::erase_if(rules, [](const Rule& rule) { return rule.lhs == kNoTerm; });
}

}  // namespace rulesmith::improve
