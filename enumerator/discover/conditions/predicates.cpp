#include "enumerator/discover/conditions/predicates.h"

#include <algorithm>
#include <cassert>

#include <absl/container/flat_hash_set.h>

#include "enumerator/prove/saturation/assumption.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Conjoins atoms, and orders the conjunctions by implication. A conjunction is represented by the
// sample points that meet it, so implication is inclusion of bit sets.

namespace rulesmith {
namespace {

/// Lists the conjunctions that the roles of the atoms allow, the shortest first. They have no
/// points yet.
class Conjoiner {
 public:
  Conjoiner(std::span<const Atom> atoms, TermStore& terms) : atoms_(atoms), terms_(terms) {
    for (const Atom& atom : atoms) variables_.push_back(variables_of(terms, {&atom.formula, 1}));
  }

  std::vector<Predicate> conjunctions() {
    for (const Atom& atom : atoms_) found_.push_back({atom.formula, {atom.needs}});
    for (size_t second = 0; second < atoms_.size(); ++second) {
      for (size_t first = 0; first < second; ++first) {
        if (may_pair(first, second)) add({first, second});
      }
    }
    for (size_t relation = 0; relation < atoms_.size(); ++relation) {
      for (size_t second = 0; second < atoms_.size(); ++second) {
        if (!bounds(second, relation)) continue;
        for (size_t first = 0; first < second; ++first) {
          if (bounds(first, relation) && variables_[first] != variables_[second])
            add({first, second, relation});
        }
      }
    }
    return std::move(found_);
  }

 private:
  bool has_role(size_t atom, Atom::Role role) const { return atoms_[atom].role == role; }

  /// Whether `guard` is a guard on a variable of the relation `relation`.
  bool bounds(size_t guard, size_t relation) const {
    return has_role(guard, Atom::Role::Guard) && has_role(relation, Atom::Role::Relation) &&
           std::ranges::count(variables_[relation], variables_[guard].front()) > 0;
  }

  bool may_pair(size_t first, size_t second) const {
    constexpr size_t kMostPaired = 100;  // The number of pairs grows with the square of this.
    if (has_ordinary_variable(terms_, atoms_[first].formula) !=
        has_ordinary_variable(terms_, atoms_[second].formula))
      return false;
    if (has_role(second, Atom::Role::Listed)) return second < kMostPaired;
    if (has_role(first, Atom::Role::Guard) && has_role(second, Atom::Role::Guard)) return true;
    return bounds(first, second) || bounds(second, first);
  }

  /// Adds the conjunction of `atoms`. Guards come first, as people write them.
  void add(absl::InlinedVector<size_t, 3> atoms) {
    std::ranges::stable_sort(atoms, {}, [&](size_t atom) { return atoms_[atom].role; });
    TermList conjuncts;
    absl::InlinedVector<Features, 3> needs;
    for (const size_t atom : atoms) {
      needs.push_back(atoms_[atom].needs);
      for (const TermId conjunct : conjuncts_of(terms_, atoms_[atom].formula)) {
        if (std::ranges::count(conjuncts, conjunct) == 0) conjuncts.push_back(conjunct);
      }
    }
    if (conjuncts.size() > 1) found_.push_back({terms_.make(Op::And, conjuncts), needs});
  }

  std::span<const Atom> atoms_;
  TermStore& terms_;
  std::vector<std::vector<TermId>> variables_;  // Of each atom.
  std::vector<Predicate> found_;
};

/// Those of `conjunctions` that some points meet, with these points, unless an earlier one has the
/// same.
std::vector<Predicate> distinct_predicates(std::span<const Predicate> conjunctions,
                                           const TermStore& terms, const PointPool& pool,
                                           TermColumns& columns, const Budget& budget) {
  std::vector<Predicate> predicates{{kNoTerm, {}, pool.all()}};
  absl::flat_hash_set<PointSet> seen{predicates.front().points};
  absl::flat_hash_map<TermId, PointSet> points_of_conjunct;
  for (const Predicate& conjunction : conjunctions) {
    budget.check();
    PointSet points = predicates.front().points;
    for (const TermId conjunct : conjuncts_of(terms, conjunction.condition)) {
      if (!points_of_conjunct.contains(conjunct))
        points_of_conjunct.emplace(conjunct, pool.where(terms, conjunct, columns));
      points = points & points_of_conjunct.at(conjunct);
    }
    if (!points.empty() && seen.insert(points).second)
      predicates.push_back({conjunction.condition, conjunction.needs, std::move(points)});
  }
  return predicates;
}

/// Whether a conjunct equates an ordinary variable with a term that does not contain it.
bool defines_a_variable(const TermStore& terms, TermId condition) {
  const auto defines = [&](TermId variable, TermId value) {
    return terms.op(variable) == Op::Variable && !terms.is_symbolic_constant(variable) &&
           std::ranges::count(variables_of(terms, {&value, 1}), variable) == 0;
  };
  return std::ranges::any_of(conjuncts_of(terms, condition), [&](TermId conjunct) {
    if (terms.op(conjunct) != Op::Equal) return false;
    const Terms sides = terms.arguments(conjunct);
    return defines(sides[0], sides[1]) || defines(sides[1], sides[0]);
  });
}

/// Whether the rules under `predicate` would be mere instances of other rules: because it defines
/// a variable, makes two variables equal, or leaves one so few values that each can be substituted.
bool is_substitution(const Predicate& predicate, const TermStore& terms, const PointPool& pool) {
  constexpr size_t kFewValues = 2;
  if (defines_a_variable(terms, predicate.condition)) return true;

  const std::vector<size_t> points = predicate.points.members();
  std::vector<const std::vector<Value>*> earlier;
  for (const TermId variable : variables_of(terms, {&predicate.condition, 1})) {
    const auto place = std::ranges::find(pool.variables(), variable) - pool.variables().begin();
    const std::vector<Value>& values = pool.points().values[static_cast<size_t>(place)];
    std::vector<Value> distinct;
    for (size_t i = 0; i < points.size() && distinct.size() <= kFewValues; ++i) {
      if (std::ranges::count(distinct, values[points[i]]) == 0)
        distinct.push_back(values[points[i]]);
    }
    if (distinct.size() <= kFewValues && distinct.size() < terms.sort(variable).cardinality())
      return true;

    const auto is_copy = [&](const std::vector<Value>* other) {
      return std::ranges::all_of(points, [&](size_t i) { return values[i] == (*other)[i]; });
    };
    if (std::ranges::any_of(earlier, is_copy)) return true;
    earlier.push_back(&values);
  }
  return false;
}

void find_typical_points(std::span<Predicate> predicates, const TermStore& terms,
                         const PointPool& pool) {
  const size_t least_points = pool.points().exhaustive ? 16 : 64;
  absl::flat_hash_map<std::vector<TermId>, PointSet> by_variables;
  for (Predicate& predicate : predicates) {
    if (predicate.condition == kNoTerm) continue;
    std::vector<TermId> variables = variables_of(terms, {&predicate.condition, 1});
    std::ranges::sort(variables);
    if (!by_variables.contains(variables)) by_variables.emplace(variables, pool.typical(variables));
    PointSet typical = predicate.points & by_variables.at(variables);
    if (typical.size() >= least_points) predicate.typical = std::move(typical);
  }
}

/// Fills in `weaker` and `depth`, and sorts the predicates by depth.
void order_by_implication(std::vector<Predicate>& predicates, const Budget& budget) {
  absl::flat_hash_map<TermId, size_t> sizes;
  for (const Predicate& predicate : predicates)
    sizes[predicate.condition] = predicate.points.size();
  const auto size_of = [&](const Predicate& predicate) { return sizes.at(predicate.condition); };

  const auto link = [&] {
    for (size_t i = 0; i < predicates.size(); ++i) {
      budget.check();
      Predicate& predicate = predicates[i];
      const PointSet& needed = predicate.typical.empty() ? predicate.points : predicate.typical;
      predicate.weaker.clear();
      for (uint32_t place = 0; place < i; ++place) {
        const Predicate& other = predicates[place];
        if (!other.points.includes(needed) || size_of(other) <= size_of(predicate)) continue;
        predicate.weaker.push_back(place);
        predicate.depth = std::max(predicate.depth, other.depth + 1);
      }
    }
  };

  // In both orders, a predicate comes after all that are weaker.
  std::ranges::stable_sort(predicates, std::ranges::greater(), size_of);
  link();
  std::ranges::stable_sort(predicates, {}, &Predicate::depth);
  link();
}

}  // namespace

bool has_open_operator(const TermStore& terms, TermId root) {
  bool found = false;
  for_each_subterm(terms, root,
                   [&](TermId term) { found |= may_be_open(terms, terms.head(term)); });
  return found;
}

std::vector<Predicate> make_predicates(std::span<const Atom> atoms, TermStore& terms,
                                       PointPool& pool, std::span<TermColumns> columns,
                                       Workers& workers) {
  assert(columns.size() == workers.count());
  const std::vector<Predicate> conjunctions = Conjoiner(atoms, terms).conjunctions();
  std::vector<Predicate> predicates =
      distinct_predicates(conjunctions, terms, pool, columns.front(), workers.budget());

  std::vector<Points> more(predicates.size());
  workers.run(predicates.size(), Workers::kNoProgress, [&](size_t i, unsigned worker) {
    const Predicate& predicate = predicates[i];
    if (predicate.condition == kNoTerm) return;
    more[i] = pool.draw_more(terms, predicate.condition, predicate.points, columns[worker]);
  });
  pool.add(more);
  predicates = distinct_predicates(conjunctions, terms, pool, columns.front(), workers.budget());

  std::erase_if(predicates, [&](const Predicate& predicate) {
    workers.budget().check();
    if (predicate.condition == kNoTerm) return false;
    return is_substitution(predicate, terms, pool) ||
           (has_open_operator(terms, predicate.condition) &&
            pool.depends_on_zero_divisor(terms, predicate.condition, columns.front()));
  });
  find_typical_points(predicates, terms, pool);
  order_by_implication(predicates, workers.budget());
  return predicates;
}

}  // namespace rulesmith
