#include "rewrite-db/review/evidence.h"

#include <algorithm>

#include "enumerator/check/rule_check.h"
#include "enumerator/prove/search/point_search.h"
#include "enumerator/terms/columns/comparator.h"
#include "rewrite-db/review/coverage.h"
#include "rewrite-db/review/refutation.h"
#include "rewrite-db/review/rule_reader.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith::db {
namespace {

/// Says which rules a grammar speaks of, and puts them in its variables.
class Vocabulary {
 public:
  Vocabulary(const Grammar& grammar, const TermStore& terms) {
    for_each_ingredient(grammar, terms, [&](Operator head, TermId term) {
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

  /// A variable of the grammar for each of `own`, if it has them and all that `sides` uses.
  std::optional<std::vector<TermId>> translate(const TermStore& terms, Sides sides,
                                               Terms own) const {
    bool is_ours = true;
    for (const TermId side : {sides.lhs, sides.rhs}) {
      for_each_subterm(terms, side, [&](TermId term) {
        is_ours &= terms.arguments(term).empty()
                       ? std::ranges::count(sorts_, terms.sort(term)) > 0
                       : has_operator_[static_cast<size_t>(terms.op(term))];
      });
    }
    if (!is_ours) return std::nullopt;
    std::vector<TermId> images(own.size(), kNoTerm);
    // Namesakes first, since a rewriter may order operands by name.
    for (const bool by_name : {true, false}) {
      for (size_t i = 0; i < own.size(); ++i) {
        const auto found = std::ranges::find_if(variables_, [&](TermId ours) {
          return terms.sort(ours) == terms.sort(own[i]) && std::ranges::count(images, ours) == 0 &&
                 (!by_name || terms.name(ours) == terms.name(own[i]));
        });
        if (images[i] == kNoTerm && found != variables_.end()) images[i] = *found;
      }
    }
    return std::ranges::count(images, kNoTerm) == 0 ? std::optional(images) : std::nullopt;
  }

 private:
  std::vector<bool> has_operator_ = std::vector<bool>(all_operators().size());
  std::vector<Sort> sorts_;
  std::vector<TermId> variables_;
};

/// What all threads share.
struct Bench {
  const Grammar& grammar;
  const DiscoveryOptions& options;
  Vocabulary vocabulary;
  std::optional<Points> points{};
  std::optional<Comparator> comparator{};
};

/// Some rules, in a store of their own.
class Batch {
 public:
  Batch(const Bench& bench, TermStore terms) : bench_(bench), terms_(std::move(terms)) {}

  void add(const StoredRule& rule, Evidence& evidence) {
    const Sides written = reader_.as_written(rule);
    const Sides unfolded = reader_.unfolded(rule);
    const std::vector<TermId> own = variables_of(terms_, std::array{written.lhs, written.rhs});
    const auto images = bench_.vocabulary.translate(terms_, unfolded, own);
    if (!images) return;
    const Sides translated{substitute(terms_, written.lhs, own, *images),
                           substitute(terms_, written.rhs, own, *images)};
    cases_.push_back({&rule, &evidence, translated, unfolded, own, *images});
  }

  void rewrite() {
    std::vector<Equality> equalities;
    equalities.reserve(cases_.size());
    for (const Case& each : cases_) equalities.push_back({each.translated, each.unfolded});
    const std::vector<bool> covered =
        coverage(terms_, equalities, bench_.options.rewriter, bench_.options.rules);
    for (size_t i = 0; i < cases_.size(); ++i) cases_[i].evidence->covered = covered[i];
  }

  void test() {
    std::erase_if(cases_, [](const Case& each) { return each.rule->status != kTested; });
    if (cases_.empty()) return;
    std::vector<TermId> left;
    std::vector<TermId> right;
    for (const Case& each : cases_) {
      left.push_back(each.translated.lhs);
      right.push_back(each.translated.rhs);
      each.evidence->proved = bench_.points->exhaustive;
    }
    for (const auto [pair, point] : bench_.comparator->compare(terms_, left, right))
      refute(cases_[pair], point);
  }

 private:
  struct Case {
    const StoredRule* rule;
    Evidence* evidence;
    Sides translated;  // Into the grammar's variables.
    Sides unfolded;    // In its own.
    std::vector<TermId> variables;
    std::vector<TermId> images;
  };

  void refute(const Case& each, size_t number) {
    const Claim claim{terms_.constant(true), each.unfolded.lhs, each.unfolded.rhs};
    const std::vector<TermId>& all = bench_.grammar.variables;
    Point point{{}, zero_division(bench_.points->seeds[number])};
    for (const TermId variable : variables_of(terms_, std::array{claim.lhs, claim.rhs})) {
      const auto own = std::ranges::find(each.variables, variable) - each.variables.begin();
      const auto column = std::ranges::find(all, each.images[own]) - all.begin();
      point.values.push_back(bench_.points->values[column][number]);
    }
    Finding finding{.name = each.rule->id, .file = ""};
    record_fault(terms_, claim, std::move(point), finding);
    *each.evidence = {.refutation = refutation_of(*each.rule, *finding.counterexample)};
  }

  const Bench& bench_;
  TermStore terms_;
  RuleReader reader_{terms_};
  std::vector<Case> cases_;
};

}  // namespace

std::vector<Evidence> examine(std::span<const StoredRule> rules, const Grammar& grammar,
                              const TermStore& terms, const DiscoveryOptions& options,
                              Workers& workers) {
  constexpr size_t kBatch = 512;
  Bench bench{grammar, options, Vocabulary(grammar, terms)};
  if (std::ranges::count(rules, kTested, &StoredRule::status) > 0) {
    // The solver's models were for the run's own rules.
    const SamplingOptions sampling =
        options.sampling.sampler == Sampler::Model ? SamplingOptions() : options.sampling;
    bench.points = sample_points(grammar, terms, sampling, workers.budget());
    bench.comparator.emplace(grammar.variables, *bench.points, workers.budget());
  }
  std::vector<Evidence> found(rules.size());
  workers.begin_phase(std::nullopt, 1);
  workers.run_ranges(rules.size(), kBatch, 1, [&](size_t begin, size_t end, unsigned /*worker*/) {
    Batch batch(bench, terms);
    for (size_t i = begin; i < end; ++i) batch.add(rules[i], found[i]);
    batch.rewrite();
    batch.test();
  });
  return found;
}

void try_to_prove(std::span<const StoredRule> rules, uint64_t steps, Workers& workers,
                  std::span<Evidence> found) {
  workers.begin_phase(std::nullopt, 1);
  workers.run(rules.size(), 1, [&](size_t i, unsigned /*worker*/) {
    TermStore terms;
    const Finding finding =
        check_rule(RuleReader(terms).pattern(rules[i]), {.steps = steps}, workers.budget());
    const auto deferred = workers.budget().defer_cut_off();
    found[i].proved = finding.verdict == RuleVerdict::Proved;
    if (finding.counterexample)
      found[i].refutation = refutation_of(rules[i], *finding.counterexample);
  });
}

void record(Journal& journal, StoredRule rule, const Evidence& evidence, News& news) {
  if ((evidence.proved || evidence.refutation) &&
      journal.record_verdict(rule.number, evidence.refutation)) {
    rule.status = evidence.refutation ? kRefuted : kProved;
    rule.refutation = evidence.refutation.value_or("");
    (evidence.refutation ? news.refuted : news.proved).push_back(rule);
  }
  if (!evidence.covered || *evidence.covered == rule.implemented) return;
  rule.implemented = *evidence.covered;
  journal.record(rule.number, rule.implemented ? "implemented" : "regressed",
                 {.implemented = rule.implemented});
  (rule.implemented ? news.implemented : news.regressed).push_back(std::move(rule));
}

}  // namespace rulesmith::db
