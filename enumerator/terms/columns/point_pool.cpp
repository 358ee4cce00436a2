#include "enumerator/terms/columns/point_pool.h"

#include <algorithm>
#include <cassert>

#include "enumerator/terms/sampling/sampler.h"
#include "enumerator/terms/sampling/value_source.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

Points no_points(size_t variables) { return {std::vector<std::vector<Value>>(variables), {}, {}}; }

void append_point(const Points& from, size_t point, Points& to) {
  for (size_t i = 0; i < from.values.size(); ++i) to.values[i].push_back(from.values[i][point]);
  to.seeds.push_back(from.seeds[point]);
}

/// Those of the first `count` points of `inputs` at which `formula` is true.
PointSet true_points(const TermStore& terms, TermId formula, const InputColumns& inputs,
                     size_t count, TermColumns& columns) {
  PointSet set(count);
  for (size_t first = 0; first < inputs.point_count(); first += kMaxBlockPoints) {
    columns.move_to(terms, inputs, first);
    set.insert_where(columns.column(formula), first, columns.points());
  }
  return count % kPointsPerWord == 0 ? set : set & PointSet::first(count);
}

/// A number without its sign. Any other value stays as it is.
Value magnitude(const Value& value) {
  if (!value.sort().is_numeric() || value.number().sign() >= 0) return value;
  return Value::of_number(value.sort(), -value.number());
}

bool is_corner(const Value& value) {
  const Sort sort = value.sort();
  if (sort == Sort::string()) return value.string().empty();
  if (sort.is_numeric()) return magnitude(value).number() <= Rational(2);
  if (!sort.is(SortKind::BitVec)) return false;
  return value.bits().as_unsigned() <= 1 || value.bits().is_ones();
}

}  // namespace

PointPool::PointPool(const Grammar& grammar, const TermStore& terms, uint64_t seed,
                     const Budget& budget)
    : grammar_(grammar),
      budget_(budget),
      seed_(seed),
      points_(sample_points(grammar, terms, {.seed = seed}, budget)),
      inputs_(points_, budget) {}

PointSet PointPool::typical(Terms chosen) const {
  std::vector<const std::vector<Value>*> columns;
  for (const TermId variable : chosen) {
    const auto place = std::ranges::find(variables(), variable) - variables().begin();
    columns.push_back(&points_.values[static_cast<size_t>(place)]);
  }

  PointSet set(points_.size());
  std::vector<Value> earlier;
  for (size_t point = 0; point < points_.size(); ++point) {
    earlier.clear();
    const auto is_typical = [&](const std::vector<Value>* column) {
      const Value& value = (*column)[point];
      if (value.sort() == Sort::boolean()) return true;
      earlier.push_back(magnitude(value));
      return !is_corner(value) && std::ranges::count(earlier, earlier.back()) == 1;
    };
    if (std::ranges::all_of(columns, is_typical)) set.insert(point);
  }
  return set;
}

PointSet PointPool::where(const TermStore& terms, TermId formula, TermColumns& columns) const {
  return true_points(terms, formula, inputs_, points_.size(), columns);
}

bool PointPool::depends_on_zero_divisor(const TermStore& terms, TermId formula,
                                        TermColumns& columns) const {
  Points reseeded = points_;
  for (uint64_t& seed : reseeded.seeds) seed = mix(seed, seed_);
  const InputColumns inputs(reseeded, budget_);
  return true_points(terms, formula, inputs, points_.size(), columns) !=
         where(terms, formula, columns);
}

InputColumns PointPool::columns_of(const PointSet& set, size_t most) const {
  assert(!set.empty());
  Points chosen = no_points(variables().size());
  for (const size_t point : set.members(most)) append_point(points_, point, chosen);
  return {chosen, budget_};
}

Points PointPool::draw_more(const TermStore& terms, TermId formula, const PointSet& met,
                            TermColumns& columns) const {
  constexpr size_t kEnoughPoints = 128;
  if (points_.exhaustive || met.empty() || met.size() >= kEnoughPoints) return {};

  Random random(mix(seed_, terms.hash(formula)));
  ValueSource source(grammar_, terms, random);
  const std::vector<size_t> parents = met.members();
  const std::vector<TermId> constrained = variables_of(terms, {&formula, 1});

  Points trials = no_points(variables().size());
  while (trials.size() < kMaxBlockPoints) {
    append_point(points_, random.pick(parents), trials);
    trials.seeds.back() = random.word();
    for (size_t i = 0; i < variables().size(); ++i) {
      const TermId variable = variables()[i];
      if (std::ranges::count(constrained, variable) > 0 && random.one_in(2)) continue;
      const Sort sort = terms.sort(variable);
      const Value other = random.pick(trials.values).back();
      trials.values[i].back() = random.one_in(2) ? source.related(sort, other) : source.edge(sort);
    }
  }

  const InputColumns inputs(trials, budget_);
  Points found = no_points(variables().size());
  for (const size_t point :
       true_points(terms, formula, inputs, trials.size(), columns).members(kEnoughPoints)) {
    append_point(trials, point, found);
  }
  return found;
}

void PointPool::add(std::span<const Points> batches) {
  for (const Points& batch : batches) {
    for (size_t point = 0; point < batch.size(); ++point) append_point(batch, point, points_);
  }
  inputs_ = InputColumns(points_, budget_);
}

Grammar grammar_of_leaves(const TermStore& terms, Terms roots) {
  Grammar grammar{.variables = variables_of(terms, roots), .symbols = {}};
  const auto add_leaf = [&](TermId leaf) {
    const Sort sort = terms.sort(leaf);
    auto symbol = std::ranges::find(grammar.symbols, sort, &NonTerminal::sort);
    if (symbol == grammar.symbols.end()) symbol = grammar.symbols.insert(symbol, {sort});
    symbol->productions.push_back({grammar.label_count, terms.head(leaf), leaf, {}});
    ++grammar.label_count;
  };
  for (const TermId variable : grammar.variables) add_leaf(variable);
  for_each_subterm(terms, roots, [&](TermId term) {
    if (terms.is_constant(term)) add_leaf(term);
  });
  return grammar;
}

}  // namespace rulesmith
