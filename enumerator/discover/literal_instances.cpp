#include "enumerator/discover/literal_instances.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <optional>
#include <utility>

#include "enumerator/prove/strategies.h"
#include "enumerator/terms/sampling/open_results.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Each constant has a list of candidate values, the most typical first. A search starts from tuples
// of candidates, and changes one constant at a time while that makes more conjuncts of the
// condition true. It also tries the values of the condition's subterms, which solves equations such
// as c0 * c1 = c2. Only if it finds no tuple at all is the solver asked for one.

namespace rulesmith {
namespace {

constexpr size_t kMostInstances = 8;

/// A value for each symbolic constant.
using LiteralTuple = std::vector<Value>;

/// Whether `term` has a value once its arguments have one, or is a leaf that will have one.
bool is_computable(const TermStore& terms, TermId term) {
  const Operator head = terms.head(term);
  if (head.op == Op::Variable) return terms.is_symbolic_constant(term);
  return !is_drawn_by_seed(head.op) || !may_be_open(terms, head);
}

bool speaks_only_of_constants(const TermStore& terms, TermId term) {
  bool is_known = true;
  for_each_subterm(terms, term, [&](TermId part) { is_known &= is_computable(terms, part); });
  return is_known;
}

/// The conjuncts of the rule's condition that speak only of constants, with definitions unfolded.
std::vector<TermId> constraints_of(TermStore& terms, const Rule& rule) {
  std::vector<TermId> constraints;
  if (!rule.is_conditional()) return constraints;
  absl::flat_hash_set<TermId> seen;
  for (std::vector pending{inline_definitions(terms, rule.condition)}; !pending.empty();) {
    const TermId formula = pending.back();
    pending.pop_back();
    if (!seen.insert(formula).second) continue;
    if (terms.op(formula) == Op::And) {
      const Terms conjuncts = terms.arguments(formula);
      pending.insert(pending.end(), conjuncts.rbegin(), conjuncts.rend());
    } else if (speaks_only_of_constants(terms, formula)) {
      constraints.push_back(formula);
    }
  }
  return constraints;
}

/// Whether `value` is 0, 1, -1 or the empty string.
bool is_degenerate(const Value& value) {
  if (value.kind() == SortKind::String) return value.string().empty();
  if (value.kind() == SortKind::BitVec) return value.bits().as_signed().abs() <= 1;
  return value.sort().is_numeric() && (value.number().is_zero() || value.number().abs() == 1);
}

/// Appends `value`, and the values that make a comparison with it just true or just false.
void add_with_neighbours(const Value& value, std::vector<Value>& values) {
  const Sort sort = value.sort();
  values.push_back(value);
  if (sort == Sort::string()) {
    values.emplace_back(value.string() + U"A");
    values.emplace_back(U"B" + value.string());
    values.emplace_back(value.string().substr(0, value.string().size() / 2));
    values.emplace_back(value.string().substr(value.string().size() / 2));
  } else if (sort.is_numeric() || sort.is(SortKind::BitVec)) {
    const Rational number = value.number();
    for (const Rational& other : {number + 1, number - 1, -number, -number - 1, number * 2}) {
      values.push_back(Value::of_number(sort, other));
    }
  }
}

/// Values of `sort` that any rule might be used with, the most typical first.
std::vector<Value> usual_values(Sort sort) {
  std::vector<Value> values;
  if (sort == Sort::string()) {
    for (const char32_t* text : {U"AB", U"C", U"BA", U"A", U"ABC", U"B", U"AA", U"CAB", U"ABAB",
                                 U"12", U"7", U"ab", U""}) {
      values.emplace_back(String(text));
    }
    return values;
  }
  if (!sort.is_numeric() && !sort.is(SortKind::BitVec)) {
    const uint64_t count = std::min<uint64_t>(sort.cardinality(), kMostInstances);
    for (uint64_t i = 0; i < count; ++i) values.push_back(Value::numbered(sort, i));
    return values;
  }

  for (const int number :
       {4, 5, 8, -3, 6, 7, 2, -8, 3, 12, 16, -5, 15, -4, 9, -2, 24, -6, 0, 1, -1}) {
    values.push_back(Value::of_number(sort, number));
  }
  if (sort == Sort::real()) {
    values.insert(values.begin() + 2, Rational(5, 2));
    values.insert(values.end(), {Rational(1, 2), Rational(-1, 2), Rational(1, 3)});
  }
  if (sort.is(SortKind::BitVec)) {
    // Single bits and masks, at the ends and in the middle, and shifts by about the width.
    const uint32_t width = sort.width();
    for (const uint32_t place : {5U, 6U, width / 2, width - std::min(width, 2U), width - 1}) {
      add_with_neighbours(BitVector(width, Integer::power_of_two(place)), values);
    }
    add_with_neighbours(BitVector(width, width), values);
  }
  return values;
}

/// Finds literals for the constants of a rule that meet its constraints.
class LiteralSearch {
 public:
  LiteralSearch(const TermStore& terms, Terms constants, Terms constraints)
      : terms_(terms), constants_(constants), constraints_(constraints) {
    for_each_subterm(terms, constraints, [&](TermId part) { parts_.push_back(part); });
    for (size_t place = 0; place < constants.size(); ++place) {
      candidates_.push_back(candidates_for(place));
    }
  }

  /// Distinct tuples, with the most typical first.
  std::vector<LiteralTuple> run() const {
    constexpr size_t kStarts = 3 * kMostInstances;
    std::vector<LiteralTuple> typical;
    std::vector<LiteralTuple> degenerate;
    if (std::ranges::any_of(candidates_, &std::vector<Value>::empty)) return typical;

    for (size_t start = 0; start < kStarts && typical.size() < kMostInstances; ++start) {
      LiteralTuple literals = starting_tuple(start);
      if (!repair(literals, start)) continue;
      std::vector<LiteralTuple>& found =
          std::ranges::any_of(literals, is_degenerate) ? degenerate : typical;
      if (std::ranges::count(found, literals) == 0) found.push_back(std::move(literals));
    }
    typical.insert(typical.end(), degenerate.begin(), degenerate.end());
    return typical;
  }

 private:
  /// The values for one constant that meet the constraints on it alone, degenerate ones last.
  std::vector<Value> candidates_for(size_t place) const {
    const TermId constant = constants_[place];
    std::vector<Value> values = usual_values(terms_.sort(constant));
    for (const TermId part : parts_) {
      if (terms_.is_constant(part) && terms_.sort(part) == terms_.sort(constant))
        add_with_neighbours(terms_.value(part), values);
    }
    std::ranges::stable_partition(values, [](const Value& value) { return !is_degenerate(value); });

    std::vector<TermId> own;
    for (const TermId constraint : constraints_) {
      if (variables_of(terms_, {&constraint, 1}) == std::vector{constant})
        own.push_back(constraint);
    }
    std::vector<Value> candidates;
    for (const Value& value : values) {
      if (std::ranges::count(candidates, value) > 0) continue;
      const auto allows = [&](TermId constraint) {
        return value_of(constraint, {.values = {{constant, value}}}) == Value(true);
      };
      if (std::ranges::all_of(own, allows)) candidates.push_back(value);
    }
    return candidates;
  }

  /// Neighbouring constants take different candidates, in both orders as `start` grows.
  LiteralTuple starting_tuple(size_t start) const {
    LiteralTuple literals;
    for (size_t place = 0; place < candidates_.size(); ++place) {
      const size_t count = candidates_[place].size();
      const size_t stride = 1 + start % 2 + start / count;
      literals.push_back(candidates_[place][(start + place * stride) % count]);
    }
    return literals;
  }

  /// Changes `literals` until they meet all constraints. Returns false if it gets stuck.
  bool repair(LiteralTuple& literals, size_t start) const {
    size_t failures = count_failures(literals, constraints_.size());
    size_t places_tried = 0;
    for (size_t turn = start; failures > 0 && places_tried < literals.size(); ++turn) {
      const size_t place = turn % literals.size();
      const size_t before = failures;
      LiteralTuple changed = literals;
      for (const Value& value : replacements(literals, place)) {
        changed[place] = value;
        const size_t count = count_failures(changed, failures);
        if (count >= failures) continue;
        literals[place] = value;
        failures = count;
        if (failures == 0) break;
      }
      places_tried = failures < before ? 1 : places_tried + 1;
    }
    return failures == 0;
  }

  /// The values to try for the constant at `place`. Those that are degenerate, or that another
  /// constant has, come last.
  std::vector<Value> replacements(const LiteralTuple& literals, size_t place) const {
    std::vector<Value> values;
    for (const TermId part : parts_) {
      if (terms_.sort(part) != literals[place].sort() || terms_.is_constant(part)) continue;
      const std::optional<Value> value = value_of(part, assignment_of(literals));
      if (value) add_with_neighbours(*value, values);
    }
    values.insert(values.end(), candidates_[place].begin(), candidates_[place].end());
    std::ranges::stable_partition(values, [&](const Value& value) {
      return !is_degenerate(value) && std::ranges::count(literals, value) == 0;
    });
    return values;
  }

  /// How many constraints `literals` do not meet. The count stops at `most`.
  size_t count_failures(const LiteralTuple& literals, size_t most) const {
    size_t failures = 0;
    for (const TermId constraint : constraints_) {
      if (failures == most) break;
      if (value_of(constraint, assignment_of(literals)) != Value(true)) ++failures;
    }
    return failures;
  }

  Assignment assignment_of(const LiteralTuple& literals) const {
    Assignment assignment;
    assignment.values.reserve(parts_.size());
    for (size_t i = 0; i < literals.size(); ++i) assignment.values[constants_[i]] = literals[i];
    return assignment;
  }

  /// Empty if the value is open, as after a division by zero.
  std::optional<Value> value_of(TermId term, Assignment assignment) const {
    try {
      return evaluate(terms_, term, std::move(assignment));
    } catch (const Unevaluable&) {
      return std::nullopt;
    }
  }

  const TermStore& terms_;
  Terms constants_;
  Terms constraints_;
  std::vector<TermId> parts_;                   // The subterms of the constraints.
  std::vector<std::vector<Value>> candidates_;  // For each constant.
};

/// The solver's literals for `constraints`, if it finds any. It works in a new store, since its
/// answer depends on the ids of terms.
std::optional<LiteralTuple> solve_for_literals(const TermStore& terms, Terms constants,
                                               Terms constraints) {
  constexpr uint64_t kSteps = 100'000;
  TermStore fresh;
  absl::flat_hash_map<TermId, TermId> images;
  LiteralTuple literals;
  for (const TermId constant : constants) {
    images[constant] = fresh.variable("c", terms.sort(constant));
    literals.push_back(usual_values(terms.sort(constant)).front());
  }
  TermId formula = fresh.constant(true);
  for (const TermId constraint : constraints) {
    const TermId copy = fold(terms, constraint, images, [&](TermId part, Terms arguments) {
      return terms.is_constant(part) ? fresh.constant(terms.value(part))
                                     : fresh.make(terms.head(part), arguments);
    });
    formula = fresh.make(Op::And, {formula, copy});
  }

  const Claim never = make_claim(fresh, {formula, fresh.constant(false)});
  const Budget unlimited;
  ProofBudget budget{unlimited, kSteps};
  const Verdict verdict = decide(fresh, never, strategy_for_conditions({.steps = kSteps}), budget);
  const Refuted* refuted = std::get_if<Refuted>(&verdict);
  if (refuted == nullptr) return std::nullopt;
  for (size_t i = 0; i < constants.size(); ++i) {
    const auto found = std::ranges::find(never.variables, images.at(constants[i]));
    if (found != never.variables.end())
      literals[i] = refuted->counterexample.values[found - never.variables.begin()];
  }
  return literals;
}

/// `side` with `literals` for `constants`, and with what that makes computable folded. Throws
/// Unevaluable.
TermId with_literals(TermStore& terms, TermId side, Terms constants, const LiteralTuple& literals) {
  struct Image {
    TermId term;
    bool is_known;  // Whether it has no variable but symbolic constants.
  };
  absl::flat_hash_map<TermId, Image> images;
  for (size_t i = 0; i < constants.size(); ++i) {
    images[constants[i]] = {terms.constant(literals[i]), true};
  }
  const auto instantiate = [&](TermId part, std::span<const Image> operands) {
    Image image{part, is_computable(terms, part)};
    TermList arguments;
    for (const Image& operand : operands) {
      arguments.push_back(operand.term);
      image.is_known &= operand.is_known;
    }
    if (std::ranges::equal(arguments, terms.arguments(part))) return image;

    image.term = terms.make(terms.head(part), arguments);
    if (image.is_known && terms.sort(part).has_literals())
      image.term = terms.constant(evaluate(terms, image.term));
    return image;
  };
  return fold(terms, side, images, instantiate).term;
}

}  // namespace

std::vector<TermId> symbolic_constants_of(const TermStore& terms, const Rule& rule) {
  std::vector<TermId> constants = variables_of(terms, rule.parts());
  std::erase_if(constants, [&](TermId variable) { return !terms.is_symbolic_constant(variable); });
  return constants;
}

bool has_condition_on_variables(const TermStore& terms, const Rule& rule) {
  return rule.is_conditional() && !speaks_only_of_constants(terms, rule.condition);
}

std::vector<Equation> literal_instances(TermStore& terms, const Rule& rule) {
  const std::vector<TermId> constants = symbolic_constants_of(terms, rule);
  if (constants.empty()) return {{rule.lhs, rule.rhs}};

  const std::vector<TermId> constraints = constraints_of(terms, rule);
  std::vector<LiteralTuple> tuples = LiteralSearch(terms, constants, constraints).run();
  if (tuples.empty()) {
    std::optional<LiteralTuple> solution = solve_for_literals(terms, constants, constraints);
    if (solution) tuples.push_back(std::move(*solution));
  }

  std::vector<Equation> instances;
  for (const LiteralTuple& literals : tuples) {
    if (instances.size() == kMostInstances) break;
    try {
      const TermId lhs = with_literals(terms, rule.lhs, constants, literals);
      const TermId rhs = with_literals(terms, rule.rhs, constants, literals);
      const Equation instance{lhs, rhs};
      if (std::ranges::count(instances, instance) == 0) instances.push_back(instance);
    } catch (const Unevaluable&) {
      continue;  // A side divides by zero at these literals, so it has no folded form.
    }
  }
  return instances;
}

}  // namespace rulesmith
