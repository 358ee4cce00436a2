#include "rewrite-db/review/evidence.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "enumerator/check/rule_check.h"
#include "enumerator/prove/search/point_search.h"
#include "enumerator/terms/columns/comparator.h"
#include "rewrite-db/review/coverage.h"
#include "rewrite-db/review/refutation.h"
#include "rewrite-db/review/rule_reader.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// A stored rule may come from another grammar, so `gather_evidence` first replaces its variables by
// the variables of the run's grammar, for which the sample points have values.

namespace rulesmith::db {
namespace {

/// The operators, sorts and variables of a grammar.
class Vocabulary {
 public:
  Vocabulary(const Grammar& grammar, const TermStore& terms) {
    for_each_operator_and_leaf(grammar, terms, [&](Operator head, TermId term) {
      has_operator_[static_cast<size_t>(head.op)] = true;
      if (head.op == Op::Constant) sorts_.push_back(terms.sort(term));
    });
    for (const Production* production : grammar.productions()) {
      if (grammar.is_variable(production->label) &&
          std::ranges::count(variables_, production->leaf) == 0)
        variables_.push_back(production->leaf);
    }
    for (const NonTerminal& symbol : grammar.symbols) sorts_.push_back(symbol.sort);
  }

  /// Returns a distinct variable of the grammar for each of `rule_variables`. Returns nothing if
  /// the grammar has too few variables, or lacks an operator or a sort that `sides` uses.
  std::optional<std::vector<TermId>> translate(const TermStore& terms, Equation sides,
                                               Terms rule_variables) const {
    bool is_in_grammar = true;
    for (const TermId side : {sides.lhs, sides.rhs}) {
      for_each_subterm(terms, side, [&](TermId term) {
        const bool is_leaf = terms.arguments(term).empty();
        const bool is_known = is_leaf ? std::ranges::count(sorts_, terms.sort(term)) > 0
                                      : has_operator_[static_cast<size_t>(terms.op(term))];
        if (!is_known) is_in_grammar = false;
      });
    }
    if (!is_in_grammar) return std::nullopt;

    // The first pass pairs variables of the same name, since a rewriter may order operands by name.
    std::vector<TermId> images(rule_variables.size(), kNoTerm);
    for (const bool by_name : {true, false}) {
      for (size_t i = 0; i < rule_variables.size(); ++i) {
        if (images[i] != kNoTerm) continue;
        const auto found = std::ranges::find_if(variables_, [&](TermId candidate) {
          const bool is_unused = std::ranges::count(images, candidate) == 0;
          return is_unused && terms.sort(candidate) == terms.sort(rule_variables[i]) &&
                 (!by_name || terms.name(candidate) == terms.name(rule_variables[i]));
        });
        if (found != variables_.end()) images[i] = *found;
      }
    }
    return std::ranges::count(images, kNoTerm) == 0 ? std::optional(images) : std::nullopt;
  }

 private:
  std::vector<bool> has_operator_ = std::vector<bool>(all_operators().size());
  std::vector<Sort> sorts_;
  std::vector<TermId> variables_;
};

/// What all threads share. The last two members are set only if some rule has the status `tested`.
struct SharedContext {
  const Grammar& grammar;
  const DiscoveryOptions& options;
  Vocabulary vocabulary;
  std::optional<Points> points{};
  std::optional<Comparator> comparator{};
};

/// The rules that one thread examines together, in a private copy of the term store.
class Batch {
 public:
  Batch(const SharedContext& context, TermStore terms)
      : context_(context), terms_(std::move(terms)) {}

  /// Adds `rule` if the grammar can express it. The later steps write to `evidence`.
  void add(const StoredRule& rule, Evidence& evidence) {
    const Equation written = reader_.as_written(rule);
    const Equation unfolded = reader_.unfolded(rule);
    const std::vector<TermId> rule_variables =
        variables_of(terms_, std::array{written.lhs, written.rhs});
    const auto images = context_.vocabulary.translate(terms_, unfolded, rule_variables);
    if (!images) return;
    const Equation translated{substitute(terms_, written.lhs, rule_variables, *images),
                              substitute(terms_, written.rhs, rule_variables, *images)};
    cases_.push_back({&rule, &evidence, translated, unfolded, rule_variables, *images});
  }

  /// Finds out which of the rules the run's rewriter covers.
  void rewrite() {
    std::vector<CoverageQuery> queries;
    queries.reserve(cases_.size());
    for (const Case& each : cases_) queries.push_back({each.translated, each.unfolded});
    const std::vector<bool> covered =
        coverage(terms_, queries, context_.options.rewriter, context_.options.rules);
    for (size_t i = 0; i < cases_.size(); ++i) cases_[i].evidence->covered = covered[i];
  }

  /// Evaluates the rules that are only tested at the sample points. If the points are exhaustive, a
  /// rule that holds at all of them is proved. This drops the other rules, so it must come last.
  void test() {
    std::erase_if(cases_, [](const Case& each) { return each.rule->status != kTested; });
    if (cases_.empty()) return;
    assert(context_.points.has_value() && context_.comparator.has_value());

    std::vector<TermId> left;
    std::vector<TermId> right;
    for (const Case& each : cases_) {
      left.push_back(each.translated.lhs);
      right.push_back(each.translated.rhs);
      each.evidence->proved = context_.points->exhaustive;
    }
    for (const auto [pair, point] : context_.comparator->compare(terms_, left, right))
      refute(cases_[pair], point);
  }

 private:
  struct Case {
    const StoredRule* rule;
    Evidence* evidence;
    Equation translated;  // In the grammar's variables.
    Equation unfolded;    // In the rule's variables, with definitions inlined.
    std::vector<TermId> variables;
    std::vector<TermId> images;  // The grammar's variable for each of `variables`.
  };

  /// Replaces the evidence on a rule by the sample point at which its sides differ.
  void refute(const Case& each, size_t point_index) {
    const Claim claim = make_claim(terms_, each.unfolded);
    const std::vector<TermId>& all = context_.grammar.variables;
    Point point{{}, zero_division(context_.points->seeds[point_index])};
    for (const TermId variable : claim.variables) {
      const auto position = std::ranges::find(each.variables, variable) - each.variables.begin();
      const auto column = std::ranges::find(all, each.images[position]) - all.begin();
      point.values.push_back(context_.points->values[column][point_index]);
    }
    Finding finding{.name = each.rule->id, .file = ""};
    record_fault(terms_, claim, std::move(point), finding);
    *each.evidence = {.refutation = refutation_of(*each.rule, *finding.counterexample)};
  }

  const SharedContext& context_;
  TermStore terms_;
  RuleReader reader_{terms_};
  std::vector<Case> cases_;
};

}  // namespace

std::vector<Evidence> gather_evidence(std::span<const StoredRule> rules, const Grammar& grammar,
                                      const TermStore& terms, const DiscoveryOptions& options,
                                      Workers& workers) {
  constexpr size_t kRulesPerBatch = 512;
  SharedContext context{grammar, options, Vocabulary(grammar, terms)};
  if (std::ranges::count(rules, kTested, &StoredRule::status) > 0) {
    // The sampler `Model` finds points for the run's own rules only, so the default is used here.
    const SamplingOptions sampling =
        options.sampling.sampler == Sampler::Model ? SamplingOptions() : options.sampling;
    context.points = sample_points(grammar, terms, sampling, workers.budget());
    context.comparator.emplace(grammar.variables, *context.points, workers.budget());
  }

  std::vector<Evidence> found(rules.size());
  const auto examine_range = [&](size_t begin, size_t end, unsigned /*worker*/) {
    Batch batch(context, terms);
    for (size_t i = begin; i < end; ++i) batch.add(rules[i], found[i]);
    batch.rewrite();
    batch.test();
  };
  workers.begin_phase(std::nullopt, Workers::kWholePhase);
  workers.run_ranges(rules.size(), kRulesPerBatch, Workers::kWholePhase, examine_range);
  return found;
}

void try_to_prove(std::span<const StoredRule> rules, const RuleCheckOptions& options,
                  Workers& workers, std::span<Evidence> found) {
  assert(found.size() >= rules.size());
  workers.begin_phase(std::nullopt, Workers::kWholePhase);
  workers.run(rules.size(), Workers::kWholePhase, [&](size_t i, unsigned /*worker*/) {
    TermStore terms;
    const Finding finding =
        check_rule(RuleReader(terms).pattern(rules[i]), options, workers.budget());
    const auto deferred = workers.budget().defer_cut_off();
    found[i].proved = finding.verdict == RuleVerdict::Proved;
    if (finding.counterexample)
      found[i].refutation = refutation_of(rules[i], *finding.counterexample);
  });
}

void record_evidence(Journal& journal, StoredRule rule, const Evidence& evidence,
                     StatusChanges& changes) {
  if (evidence.proved || evidence.refutation) {
    const bool is_new_verdict = journal.record_verdict(rule.number, evidence.refutation);
    if (is_new_verdict) {
      rule.status = evidence.refutation ? kRefuted : kProved;
      rule.refutation = evidence.refutation.value_or("");
      std::vector<StoredRule>& with_verdict =
          evidence.refutation ? changes.refuted : changes.proved;
      with_verdict.push_back(rule);
    }
  }

  if (!evidence.covered || *evidence.covered == rule.implemented) return;
  rule.implemented = *evidence.covered;
  journal.record(rule.number, rule.implemented ? "implemented" : "regressed",
                 {.implemented = rule.implemented});
  std::vector<StoredRule>& with_state = rule.implemented ? changes.implemented : changes.regressed;
  with_state.push_back(std::move(rule));
}

}  // namespace rulesmith::db
