#include "rewrite-db/review/evidence.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "enumerator/check/rule_check.h"
#include "enumerator/prove/search/point_search.h"
#include "enumerator/terms/columns/comparator.h"
#include "rewrite-db/review/coverage.h"
#include "rewrite-db/review/direction.h"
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

  /// Whether the grammar has each operator of `term`, and the sort of each of its leaves. A subterm
  /// that will be folded to a literal counts as a leaf.
  bool can_express(const TermStore& terms, TermId term) const {
    bool is_in_grammar = true;
    absl::flat_hash_set<TermId> seen;
    const auto is_done = [&](TermId part) {
      const bool is_leaf =
          terms.arguments(part).empty() || constness_of(terms, part) == Constness::Symbolic;
      if (is_leaf) is_in_grammar &= std::ranges::count(sorts_, terms.sort(part)) > 0;
      return is_leaf || seen.contains(part);
    };
    walk_up(terms, term, is_done, [&](TermId part) {
      seen.insert(part);
      if (!has_operator_[static_cast<size_t>(terms.op(part))]) is_in_grammar = false;
    });
    return is_in_grammar;
  }

  /// Returns a distinct variable of the grammar for each of `rule_variables`, or nothing if the
  /// grammar has too few.
  std::optional<std::vector<TermId>> translate(const TermStore& terms, Terms rule_variables) const {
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

  /// Adds `rule` if the run could have found it. The later steps write to `evidence`.
  void add(const StoredRule& rule, Evidence& evidence) {
    const Rule written = reader_.as_written(rule);
    const Rule unfolded = reader_.unfolded(rule);
    std::vector<TermId> variables = variables_of(terms_, written.parts());
    const auto is_constant = [&](TermId each) { return terms_.is_symbolic_constant(each); };
    const bool has_constants = std::erase_if(variables, is_constant) > 0;
    if ((has_constants || written.is_conditional()) && !context_.options.vocabulary) return;

    const Vocabulary& vocabulary = context_.vocabulary;
    if (!vocabulary.can_express(terms_, unfolded.lhs)) return;
    if (!vocabulary.can_express(terms_, unfolded.rhs)) return;
    const auto images = vocabulary.translate(terms_, variables);
    if (!images) return;
    Case added{&rule, &evidence, written, unfolded, variables, *images};

    const bool must_turn_back = rule.flipped && has_constants;
    for (CoverageQuery query :
         coverage_queries(terms_, must_turn_back ? reversed(written) : written)) {
      query.asked = translated(added, query.asked);
      queries_.push_back(query);
      query_evidence_.push_back(&evidence);
    }
    // The sample points have no values for symbolic constants, and no `ite` of regular expressions.
    const bool needs_ite = written.is_conditional() && terms_.sort(written.lhs) == Sort::regex();
    if (rule.status == kTested && !has_constants && !needs_ite) tested_.push_back(std::move(added));
  }

  /// Finds out which of the rules the run's rewriter covers.
  void rewrite() {
    const std::vector<bool> covered =
        coverage(terms_, queries_, context_.options.rewriter, context_.options.rules);
    for (size_t i = 0; i < queries_.size(); ++i) {
      std::optional<bool>& all_covered = query_evidence_[i]->covered;
      all_covered = all_covered.value_or(true) && covered[i];
    }
  }

  /// Evaluates the rules that are only tested at the sample points that meet their conditions. If
  /// the points are exhaustive, a rule that holds at all of them is proved. A refutation replaces
  /// the other evidence, so this must come last.
  void test() {
    if (tested_.empty()) return;
    assert(context_.points.has_value() && context_.comparator.has_value());

    std::vector<TermId> left;
    std::vector<TermId> right;
    for (const Case& each : tested_) {
      const auto [lhs, rhs] = translated(each, as_equation(terms_, claim_of(terms_, each.written)));
      left.push_back(lhs);
      right.push_back(rhs);
      each.evidence->proved = context_.points->exhaustive;
    }
    for (const auto [pair, point] : context_.comparator->compare(terms_, left, right))
      refute(tested_[pair], point);
  }

 private:
  struct Case {
    const StoredRule* rule;
    Evidence* evidence;
    Rule written;
    Rule unfolded;
    std::vector<TermId> variables;  // The rule's ordinary variables.
    std::vector<TermId> images;     // The grammar's variable for each of `variables`.
  };

  /// `sides`, which are over the variables of a rule, in the grammar's variables.
  Equation translated(const Case& each, Equation sides) {
    return {substitute(terms_, sides.lhs, each.variables, each.images),
            substitute(terms_, sides.rhs, each.variables, each.images)};
  }

  /// Replaces the evidence on a rule by the sample point at which its sides differ.
  void refute(const Case& each, size_t point_index) {
    const Claim claim = claim_of(terms_, each.unfolded);
    const std::vector<TermId>& all = context_.grammar.variables;
    Point point{{}, seeded_open_results(context_.points->seeds[point_index])};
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
  std::vector<CoverageQuery> queries_;
  std::vector<Evidence*> query_evidence_;  // For each query, the evidence on its rule.
  std::vector<Case> tested_;               // The rules to evaluate at the sample points.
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
