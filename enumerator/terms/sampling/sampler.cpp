#include "enumerator/terms/sampling/sampler.h"

#include <algorithm>
#include <numeric>

#include "enumerator/terms/sampling/domain.h"
#include "enumerator/terms/sampling/value_source.h"
#include "solver/eval/evaluator.h"
#include "solver/term/transform.h"

// Builds the points of a grammar: every possible point if there are few, and otherwise a sample.

namespace rulesmith {
namespace {

size_t default_count(const Grammar& grammar) {
  size_t count = 16384;
  for (const NonTerminal& symbol : grammar.symbols) {
    const Sort sort = symbol.sort;
    if (sort == Sort::string() || sort == Sort::integer() || sort.width() > 64) {
      count = std::min<size_t>(count, 4096);
    }
    if (sort == Sort::real() || sort == Sort::regex() || sort.width() > 128) count = 1024;
    if (sort.is(SortKind::Float) && sort.format().width() > 64) count = 1024;
    if (sort.has_parts() || sort.is_declared()) count = 1024;
  }
  return count;
}

/// Holds one current point, which each way of drawing overwrites and `add_point` records.
class PointMaker {
 public:
  PointMaker(const Grammar& grammar, const TermStore& terms, uint64_t seed)
      : grammar_(grammar), terms_(terms), random_(seed), source_(grammar, terms, random_) {
    std::vector<bool> used(grammar.variables.size());
    for (const Production* production : grammar.productions()) {
      if (grammar.is_variable(production->label)) used[production->label] = true;
    }
    for (size_t variable = 0; variable < used.size(); ++variable) {
      point_.push_back(source_.uniform(sort_of(variable)));
      if (!used[variable]) continue;
      used_.push_back(variable);
      domain_.add_variable(sort_of(variable));
    }
    points_.values.resize(used.size());
  }

  /// The number of possible points, unless it is infinite or too large to count. It is infinite if
  /// a point also has a probe for regular expressions, or functions for open results.
  std::optional<size_t> domain_size() const {
    bool is_infinite = grammar_.has_sort(SortKind::RegLan);
    for_each_operator_and_leaf(grammar_, terms_, [&](Operator head, TermId /*term*/) {
      is_infinite |= may_be_open(terms_, head);
    });
    if (is_infinite || domain_.size() == Sort::kMany) return std::nullopt;
    return domain_.size();
  }

  /// All `count` possible points. They are shuffled, because neighbouring points tell few terms
  /// apart.
  Points cover(size_t count, const Budget& budget) && {
    std::vector<uint32_t> codes(count);
    std::iota(codes.begin(), codes.end(), 0);
    random_.shuffle(codes);
    for (const uint32_t code : codes) {
      domain_.decode(code,
                     [&](size_t place, Value value) { point_[used_[place]] = std::move(value); });
      add_point(random_.word(), budget);
    }
    points_.exhaustive = true;
    return std::move(points_);
  }

  Points sample(Sampler sampler, size_t count, const Budget& budget) && {
    const bool probed = grammar_.has_sort(SortKind::RegLan);
    while (points_.size() < count) {
      const uint64_t seed = random_.word();
      if (sampler == Sampler::Random) {
        draw_uniform();
      } else if (sampler == Sampler::Grammar) {
        draw_uniform();
        apply_random_terms(seed);
      } else {
        draw_edges();
        if (random_.one_in(8)) apply_random_terms(seed);
      }
      if (probed) points_.probes.push_back(source_.probe(point_).substr(0, kLongestProbe));
      add_point(seed, budget);
    }
    return std::move(points_);
  }

 private:
  Sort sort_of(size_t variable) const { return terms_.sort(grammar_.variables[variable]); }

  void add_point(uint64_t seed, const Budget& budget) {
    constexpr size_t kPointsPerCheck = 16;
    if (points_.size() % kPointsPerCheck == 0) budget.check();
    points_.seeds.push_back(seed);
    for (size_t i = 0; i < point_.size(); ++i) points_.values[i].push_back(point_[i]);
  }

  void draw_uniform() {
    for (const size_t variable : used_) point_[variable] = source_.uniform(sort_of(variable));
  }

  /// Draws boundary values. Two times in five, a variable is related to one that was drawn before
  /// it.
  void draw_edges() {
    random_.shuffle(used_);
    for (size_t i = 0; i < used_.size(); ++i) {
      const Sort sort = sort_of(used_[i]);
      const bool is_related = i > 0 && random_.below(5) < 2;
      if (is_related) {
        const Value& earlier = point_[used_[random_.below(i)]];
        point_[used_[i]] = source_.related(sort, earlier);
      } else {
        point_[used_[i]] = source_.edge(sort);
      }
    }
  }

  /// Replaces the value of each variable by that of a small random term at the current point.
  void apply_random_terms(uint64_t seed) {
    const OpenResults open_results = seeded_open_results(seed);
    std::vector<Value> image = point_;
    for (const size_t variable : used_) {
      std::vector<SymbolId> candidates;
      for (SymbolId id = 0; id < grammar_.symbols.size(); ++id) {
        if (grammar_.symbols[id].sort == sort_of(variable)) candidates.push_back(id);
      }
      const SymbolId symbol = random_.pick(candidates);
      image[variable] = random_term(symbol, random_.below(3), open_results);
    }
    point_ = std::move(image);
  }

  /// The value at the current point of a random term. Where a symbol has no leaf to end with, a
  /// random value takes the leaf's place.
  Value random_term(SymbolId id, uint64_t depth, const OpenResults& open_results) {
    const NonTerminal& symbol = grammar_.symbols[id];
    absl::InlinedVector<const Production*, 32> choices;
    for (const Production& production : symbol.productions) {
      if (depth > 0 || production.arguments.empty()) choices.push_back(&production);
    }
    if (choices.empty()) return source_.uniform(symbol.sort);
    const Production& chosen = *random_.pick(choices);
    if (grammar_.is_variable(chosen.label)) return point_[chosen.label];
    if (chosen.head.op == Op::Constant) return terms_.value(chosen.leaf);

    absl::InlinedVector<Value, 3> arguments;
    for (const SymbolId argument : chosen.arguments) {
      arguments.push_back(random_term(argument, depth - 1, open_results));
    }
    if (chosen.head.op != Op::Call) return apply_operator(chosen.head, arguments, open_results);
    return apply_function(terms_, chosen.head, arguments, open_results);
  }

  const Grammar& grammar_;
  const TermStore& terms_;
  Random random_;
  ValueSource source_;
  std::vector<size_t> used_;  // The variables that some production has.
  Domain domain_;
  std::vector<Value> point_;
  Points points_;
};

}  // namespace

Points sample_points(const Grammar& grammar, const TermStore& terms, const SamplingOptions& options,
                     const Budget& budget) {
  if (options.sampler == Sampler::Model) {
    return {std::vector<std::vector<Value>>(grammar.variables.size()), {}, {}};
  }

  PointMaker maker(grammar, terms, options.seed);
  const size_t wanted = options.count.value_or(default_count(grammar));
  const std::optional<size_t> domain = maker.domain_size();
  const bool cover = domain && *domain <= std::max(wanted, kAlwaysExhaustive);
  const size_t count = cover ? *domain : wanted;

  // Twice the size of the values, because their vectors grow by doubling.
  budget.reserve(2.0 * static_cast<double>(count * sizeof(Value) * (grammar.variables.size() + 1)));
  if (cover) return std::move(maker).cover(count, budget);
  return std::move(maker).sample(options.sampler, count, budget);
}

}  // namespace rulesmith
