#include "enumerator/improve/workload/mining.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <tuple>
#include <utility>

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "enumerator/improve/list_maker.h"
#include "enumerator/improve/listed_rules.h"
#include "enumerator/improve/shapes.h"
#include "enumerator/improve/workload/fragments.h"
#include "enumerator/improve/workload/generalisation.h"
#include "enumerator/improve/workload/literals.h"
#include "enumerator/improve/workload/lookup.h"
#include "enumerator/improve/workload/residue.h"
#include "enumerator/improve/workload/scoring.h"
#include "enumerator/improve/workload/tricks.h"
#include "enumerator/targets/refusals.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Rules from the user's own files. A grammar says what could occur, and most of it never does. Here
// the left sides are what does occur once the rewriter has run, as in Souper (Sasnauskas et al.,
// 2017) and in Halide's synthesis of its simplifier (Newcomb et al., OOPSLA 2020). `mine_workload`
// has the steps.

namespace rulesmith {
namespace improve {
namespace {

constexpr Size kDefaultFragmentSize = 4;
constexpr size_t kMostLookups = 10000;
constexpr size_t kLookupsPerRound = 1000;

/// Makes all variables and symbolic constants that rules about `fragments` may come to have.
VariablePool pool_for(const FragmentCensus& census, Terms fragments, TermStore& terms) {
  std::map<uint32_t, Sort> sorts;
  for_each_subterm(census.terms(), fragments, [&](TermId part) {
    const Sort sort = census.terms().sort(part);
    if (census.terms().arguments(part).empty()) sorts.emplace(sort.code(), sort);
  });
  VariablePool pool;
  for (const auto& [code, sort] : sorts) {
    for (size_t i = 0; i < Fragments::kMostVariables + kMostGeneralisedLiterals; ++i)
      pool.variable(terms, {sort, i});
    for (size_t i = 0; i < kMostGeneralisedLiterals; ++i) pool.variable(terms, {sort, i, true});
  }
  return pool;
}

/// A guess at the part of a rule that matters: mostly, the smallest subterms outside of which the
/// two sides are the same.
Equation without_context(const TermStore& terms, Equation sides) {
  // If (and p t) is false for every p, then so is t.
  if (terms.is_constant(sides.rhs) &&
      (terms.op(sides.lhs) == Op::And || terms.op(sides.lhs) == Op::Or)) {
    TermList others(terms.arguments(sides.lhs).begin(), terms.arguments(sides.lhs).end());
    others.erase(std::remove_if(others.begin(), others.end(),
                                [&](TermId each) { return terms.op(each) == Op::Variable; }),
                 others.end());
    if (others.size() == 1) return {others.front(), sides.rhs};
  }
  while (terms.head(sides.lhs) == terms.head(sides.rhs)) {
    const Terms left = terms.arguments(sides.lhs);
    const Terms right = terms.arguments(sides.rhs);
    const auto [in_left, in_right] = std::ranges::mismatch(left, right);
    if (in_left == left.end() || in_right == right.end()) break;
    if (!std::equal(in_left + 1, left.end(), in_right + 1, right.end())) break;
    if (terms.sort(*in_left) != terms.sort(*in_right)) break;
    sides = {*in_left, *in_right};
  }
  return sides;
}

/// Conditions are sought for the most widespread rules with literals, and for just one of those
/// that differ only in their literals: the one whose literals are least special.
std::vector<Conditions> where_to_seek_conditions(const TermStore& terms,
                                                 const std::vector<Rule>& rules,
                                                 const FragmentCensus& census) {
  constexpr size_t kMostSearches = 64;
  // Ascending keys, so the counts are negated.
  std::vector<std::tuple<int64_t, int64_t, size_t>> ranked;
  for (size_t i = 0; i < rules.size(); ++i) {
    const std::vector<TermId> literals = literals_of(terms, rules[i].lhs);
    if (literals.empty()) continue;
    const int64_t ordinary =
        std::ranges::count_if(literals, [&](TermId each) { return !is_special(terms, each); });
    const auto files = static_cast<int64_t>(census.files_with_family_of(terms, rules[i].lhs));
    ranked.emplace_back(-files, -ordinary, i);
  }
  std::ranges::sort(ranked);

  std::vector<Conditions> conditions(rules.size(), Conditions::None);
  absl::flat_hash_set<uint64_t> shapes;
  for (const auto& [files, ordinary, i] : ranked) {
    if (shapes.size() == kMostSearches) break;
    const uint64_t shape = shape_of(terms, rules[i].parts(), Ignoring::SortsAndLiterals);
    if (shapes.insert(shape).second) conditions[i] = Conditions::Sought;
  }
  return conditions;
}

/// The steps from fragments to rules, in the store of a ListMaker. A parallel task works in a new
/// store, and its results are copied back in the order of the tasks.
class Miner {
 public:
  Miner(TermStore& terms, VariablePool pool, const ImprovingOptions& options, Workers& workers)
      : options_(options),
        workers_(workers),
        pool_(std::move(pool)),
        maker_(terms, pool_.all(), options, workers),
        terms_(maker_.terms()),
        initial_terms_(terms_) {}

  ListMaker& maker() { return maker_; }

  std::vector<Candidate> candidates_among(const FragmentCensus& census, Terms fragments) {
    std::vector<TermId> given;
    given.reserve(fragments.size());
    for (const TermId fragment : fragments)
      given.push_back(pool_.adopt(census.terms(), census.pool(), fragment, terms_));
    const std::vector<std::vector<TermId>> equals = look_up_all(given);

    std::vector<TermId> asked;
    for (size_t i = 0; i < given.size(); ++i) {
      if (equals[i].empty()) continue;
      asked.push_back(given[i]);
      asked.insert(asked.end(), equals[i].begin(), equals[i].end());
    }
    const std::vector<Priced> all_results = maker_.appraiser().results_of(asked);

    std::vector<Candidate> candidates;
    std::span<const Priced> results = all_results;
    for (const std::vector<TermId>& own : equals) {
      if (own.empty()) continue;
      const Priced lhs = results.front();
      const std::vector<Priced> cheapest = cheapest_among(terms_, results.subspan(1, own.size()));
      results = results.subspan(1 + own.size());
      if (!lhs.is_readable()) continue;
      Candidate candidate{lhs, replacements_for(terms_, lhs, cheapest)};
      std::erase_if(candidate.replacements, [&](const Priced& rhs) {
        return is_mere_trick(terms_, options_.costs, {lhs.term, rhs.term}, lhs.cost - rhs.cost);
      });
      if (!candidate.replacements.empty()) candidates.push_back(std::move(candidate));
    }
    add_without_context(candidates);
    return candidates;
  }

  /// Chooses again among `rules` and what they generalise to.
  std::vector<Rule> generalised(std::vector<Rule> rules, const FragmentCensus& census) {
    const std::vector<Conditions> conditions = where_to_seek_conditions(terms_, rules, census);
    const auto parts_of_general = [&](TermStore& terms, size_t i) -> std::vector<TermId> {
      Rule rule = rules[i];
      rule.merit = nullptr;
      const std::optional<Rule> general = generalise(terms, pool_, copy_rule(terms_, rule, terms),
                                                     conditions[i], workers_.budget());
      if (!general) return {};
      const TermList parts = general->parts();
      return {parts.begin(), parts.end()};
    };
    for (const std::vector<TermId>& parts : in_new_stores(rules.size(), parts_of_general)) {
      if (parts.empty()) continue;
      rules.push_back({.lhs = parts[0],
                       .rhs = parts[1],
                       .size = 0,
                       .status = Status::Tested,
                       .condition = parts.size() > 2 ? parts[2] : kNoTerm});
    }

    std::vector<Candidate> candidates;
    for (std::optional<Candidate>& candidate : maker_.appraiser().candidates_for(rules)) {
      if (candidate) candidates.push_back(std::move(*candidate));
    }
    return select(std::move(candidates));
  }

  /// The few sample points of a lookup let many false rules through, so one that stays undecided is
  /// left out. So is a trick that is left once other rules have been applied to a candidate.
  std::vector<Rule> select(std::vector<Candidate> candidates) {
    workers_.begin_phase(std::nullopt, 0);
    std::vector<Rule> rules = maker_.select(std::move(candidates)).rules;
    std::erase_if(rules, [&](const Rule& rule) {
      const bool is_undecided = options_.discovery.proof && rule.status != Status::Proved;
      return is_undecided ||
             is_mere_trick(terms_, options_.costs, {rule.lhs, rule.rhs}, rule.merit->saves);
    });
    return rules;
  }

  /// Those of `rules` that shrink some file, with their scores. Adds to `warnings` what is new.
  std::vector<Rule> scored(const std::vector<Rule>& rules, const Workload& workload,
                           std::vector<std::string>& warnings) {
    RuleSet index;
    for (size_t i = 0; i < rules.size(); ++i) add_as_implemented(index, terms_, rules[i], i);
    Scores scores = score_on(workload, index, rules.size(), workers_);
    for (std::string& warning : scores.warnings) {
      if (std::ranges::count(warnings, warning) == 0) warnings.push_back(std::move(warning));
    }

    std::vector<Rule> useful;
    for (size_t i = 0; i < rules.size(); ++i) {
      if (scores.by_rule[i].files == 0) continue;
      Merit merit = *rules[i].merit;
      merit.score = std::move(scores.by_rule[i]);
      useful.push_back(rules[i]);
      useful.back().merit = std::make_shared<Merit>(std::move(merit));
    }
    return useful;
  }

 private:
  /// A fragment may owe its saving to a part of it that was not looked up.
  void add_without_context(std::vector<Candidate>& candidates) {
    std::vector<Rule> inner;
    for (const Candidate& candidate : candidates) {
      const Equation whole{candidate.lhs.term, candidate.replacements.front().term};
      const auto [lhs, rhs] = without_context(terms_, whole);
      if (lhs != whole.lhs) inner.push_back({lhs, rhs, size_of(terms_, lhs), Status::Tested});
    }
    for (std::optional<Candidate>& candidate : maker_.appraiser().candidates_for(inner)) {
      if (candidate) candidates.push_back(std::move(*candidate));
    }
  }

  std::vector<std::vector<TermId>> look_up_all(Terms fragments) {
    return in_new_stores(fragments.size(), [&](TermStore& terms, size_t i) {
      return look_up(terms, copy_term(terms_, fragments[i], terms),
                     options_.discovery.sampling.seed, workers_.budget());
    });
  }

  /// Runs `find` for each number below `count`, and returns its terms as terms of `terms_`.
  std::vector<std::vector<TermId>> in_new_stores(
      size_t count, absl::FunctionRef<std::vector<TermId>(TermStore&, size_t)> find) {
    // A pattern is a term that belongs to no store.
    std::vector<std::vector<Pattern>> patterns(count);
    workers_.begin_phase(std::nullopt, Workers::kWholePhase);
    workers_.run(count, Workers::kWholePhase, [&](size_t i, unsigned /*worker*/) {
      TermStore terms = initial_terms_;
      for (const TermId term : find(terms, i))
        patterns[i].push_back(pattern_of_term(terms, term, pool_.all()));
    });

    Bindings bindings;
    for (const TermId variable : pool_.all()) bindings.push_back(Binding::to(variable));
    std::vector<std::vector<TermId>> found(count);
    for (size_t i = 0; i < count; ++i) {
      for (const Pattern& pattern : patterns[i])
        found[i].push_back(instantiate(terms_, pattern, bindings, terms_.maker()));
    }
    return found;
  }

  const ImprovingOptions& options_;
  Workers& workers_;
  VariablePool pool_;
  ListMaker maker_;
  TermStore& terms_;
  const TermStore initial_terms_;
};

/// The variables of all rules and their variants, in the order in which they were made.
std::vector<TermId> variables_in(const TermStore& terms, const std::vector<Rule>& rules) {
  std::vector<TermId> left_sides;
  for (const Rule& rule : rules) {
    left_sides.push_back(rule.lhs);
    for (const Rule& variant : rule.merit->variants) left_sides.push_back(variant.lhs);
  }
  std::vector<TermId> variables = variables_of(terms, left_sides);
  std::ranges::sort(variables);
  return variables;
}

}  // namespace
}  // namespace improve

MinedRules mine_workload(const Workload& workload, TermStore& terms,
                         const ImprovingOptions& options, const Budget& budget,
                         const ListObserver& observer) {
  using namespace improve;
  assert(terms.size() == 0 && workload.new_rewriter);
  MinedRules mined;
  run_within_limits(options, budget, observer, mined.report, [&](Workers& workers) {
    const Size max_size = options.discovery.max_size.value_or(kDefaultFragmentSize);
    assert(max_size <= kLargestFragment);
    FragmentCensus census;
    std::mutex mutex;
    mined.warnings = for_each_residue(workload, workers, [&](size_t /*file*/, Residue& residue) {
      const Fragments fragments = fragments_of(residue.terms(), residue.roots(), max_size, budget);
      const std::scoped_lock lock(mutex);
      census.add_file(fragments);
    });
    const std::vector<TermId> fragments = census.most_widespread(kMostLookups);
    mined.fragments = census.count();

    Miner miner(terms, pool_for(census, fragments, terms), options, workers);
    const auto publish = [&](const std::vector<Rule>& rules) {
      miner.maker().publish(rules, mined.report);
      mined.report.variables = variables_in(terms, mined.report.rules);
      if (observer.on_list) observer.on_list(mined.report);
    };
    std::vector<Candidate> candidates;
    std::vector<Rule> rules;
    // In rounds, so that a run that is stopped has the rules for the most widespread fragments.
    while (mined.looked_up < fragments.size()) {
      const size_t count = std::min(kLookupsPerRound, fragments.size() - mined.looked_up);
      const Terms round = Terms(fragments).subspan(mined.looked_up, count);
      std::ranges::move(miner.candidates_among(census, round), std::back_inserter(candidates));
      rules = miner.select(candidates);
      mined.looked_up += count;
      publish(rules);
    }
    rules = miner.generalised(std::move(rules), census);
    publish(rules);
    try {
      publish(miner.scored(rules, workload, mined.warnings));
    } catch (const RewriterFailure& failure) {
      mined.warnings.push_back(
          fmt::format("{}\n  warning: the rules are listed without scores", failure.what()));
    }
  });
  return mined;
}

}  // namespace rulesmith
