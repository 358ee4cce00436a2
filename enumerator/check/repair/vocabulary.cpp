#include "enumerator/check/repair/vocabulary.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdlib>
#include <iterator>
#include <utility>

#include "enumerator/check/repair/tuple_columns.h"
#include "enumerator/check/repair/wording.h"
#include "solver/term/transform.h"

namespace rulesmith::repair {
namespace {

/// The first family that a vocabulary makes.
constexpr size_t kBoolFamily = 0;
constexpr size_t kMostLeavesOfFamily = 12;
constexpr size_t kMostLiterals = 6;
constexpr size_t kMostSubterms = 12;
constexpr int kMostSymbolsOfSubterm = 9;

std::vector<Relation> relations_of(Order order) {
  using enum Relation;
  switch (order) {
    case Order::None: return {Equal, Distinct};
    case Order::Numeric: return {Equal, Distinct, Less, Greater, AtMost, AtLeast};
    case Order::Unsigned:
    case Order::Signed: return {Less, Greater, AtMost, AtLeast};
  }
  std::abort();
}

Op operator_for(Relation relation, Order order) {
  const auto of_order = [&](Op numeric, Op on_unsigned, Op on_signed) {
    if (order == Order::Numeric) return numeric;
    return order == Order::Unsigned ? on_unsigned : on_signed;
  };
  switch (relation) {
    case Relation::Equal: return Op::Equal;
    case Relation::Distinct: return Op::Distinct;
    case Relation::Less: return of_order(Op::Lt, Op::BvUlt, Op::BvSlt);
    case Relation::Greater: return of_order(Op::Gt, Op::BvUgt, Op::BvSgt);
    case Relation::AtMost: return of_order(Op::Le, Op::BvUle, Op::BvSle);
    case Relation::AtLeast: return of_order(Op::Ge, Op::BvUge, Op::BvSge);
  }
  std::abort();
}

/// Whether a number with this sign stands in `relation` to zero.
bool is_met(Relation relation, int sign) {
  switch (relation) {
    case Relation::Equal: return sign == 0;
    case Relation::Distinct: return sign != 0;
    case Relation::Less: return sign < 0;
    case Relation::Greater: return sign > 0;
    case Relation::AtMost: return sign <= 0;
    case Relation::AtLeast: return sign >= 0;
  }
  std::abort();
}

/// Whether `pattern` depends on more of its parameters than their widths.
bool depends_on_values(const Pattern& pattern) {
  if (pattern.is(Pattern::Kind::Width)) return false;
  return pattern.is(Pattern::Kind::Parameter) ||
         std::ranges::any_of(pattern.children, depends_on_values);
}

void note_literal(Family& family, const Value& value) {
  if (family.literals.size() < kMostLiterals && std::ranges::count(family.literals, value) == 0)
    family.literals.push_back(value);
}

Conjunction shared_atoms(std::span<const Conjunction* const> formula) {
  Conjunction shared = *formula.front();
  for (const Conjunction* each : formula.subspan(1))
    std::erase_if(shared, [&](size_t atom) { return !std::ranges::binary_search(*each, atom); });
  return shared;
}

}  // namespace

bool Family::is(SortKind kind) const {
  return std::ranges::all_of(sorts, [&](Sort sort) { return sort.is(kind); });
}

bool Family::is_numeric() const { return std::ranges::all_of(sorts, &Sort::is_numeric); }

bool Family::has_one_sort() const {
  return std::ranges::count(sorts, sorts[0]) == std::ssize(sorts);
}

Vocabulary::Vocabulary(const RepairProblem& problem, std::span<const std::vector<Value>> hints)
    : problem_(problem), may_restate_(problem.is_about_subjects(rewritten_side(problem.rule()))) {
  assert(!problem.instances().empty() && hints.size() == problem.subjects().size());
  // Predicates are added while the families are gone through, so theirs must exist by then.
  family_with(std::vector(problem.instances().size(), Sort::boolean()));
  add_subjects(hints);
  add_parts_of(problem.rule().lhs);
  add_parts_of(problem.rule().rhs);
  for (const Pattern& conjunct : problem.open_conjuncts()) {
    for (const Pattern& part : conjunct.children) add_parts_of(part);
  }
  for (size_t family = 0; family < families_.size(); ++family) add_atoms_of(family);
  add_old_conjuncts();
}

size_t Vocabulary::family_with(std::vector<Sort> sorts) {
  const auto found = std::ranges::find(families_, sorts, &Family::sorts);
  if (found != families_.end()) return static_cast<size_t>(found - families_.begin());
  families_.push_back({std::move(sorts)});
  return families_.size() - 1;
}

std::optional<size_t> Vocabulary::family_of(const Pattern& pattern) {
  std::vector<Sort> sorts;
  for (const BareInstance& instance : problem_.instances()) {
    const std::optional<TermId> term = problem_.build(pattern, instance.bindings);
    if (!term || may_be_open(problem_.terms(), *term)) return std::nullopt;
    sorts.push_back(problem_.terms().sort(*term));
  }
  return family_with(std::move(sorts));
}

std::optional<size_t> Vocabulary::add_leaf(const Pattern& pattern, int rarity) {
  const std::optional<size_t> family = family_of(pattern);
  if (family && families_[*family].leaves.size() < kMostLeavesOfFamily)
    families_[*family].leaves.push_back(add_term(pattern, *family, rarity));
  return family;
}

void Vocabulary::add_subjects(std::span<const std::vector<Value>> hints) {
  for (size_t i = 0; i < hints.size(); ++i) {
    const Pattern& subject = problem_.subjects()[i];
    const size_t family = add_leaf(subject, 1).value();
    if (families_[family].has_one_sort()) {
      for (const Value& value : hints[i]) note_literal(families_[family], value);
    }

    if (families_[family].is(SortKind::String)) add_leaf(Pattern::apply(Op::StrLen, {subject}), 1);
    if (families_[family].is(SortKind::Seq)) add_leaf(Pattern::apply(Op::SeqLen, {subject}), 1);
    const bool has_new_width = families_[family].is(SortKind::BitVec) &&
                               !families_[family].has_one_sort() &&
                               families_[family].leaves.size() == 1;
    if (has_new_width) add_leaf({.kind = Pattern::Kind::Width, .children = {subject}}, 2);
  }
}

void Vocabulary::add_parts_of(const Pattern& side) {
  side.for_each([&](const Pattern& part) {
    if (part.is(Pattern::Kind::Parameter) || part.is(Pattern::Kind::Width)) return;
    if (count_symbols(part) > kMostSymbolsOfSubterm || !problem_.is_about_subjects(part)) return;
    if (std::ranges::count(operands_, part, &Operand::pattern) > 0) return;
    const std::optional<size_t> family = family_of(part);
    if (!family) return;

    if (part.is(Pattern::Kind::Constant)) {
      note_literal(families_[*family], part.value);
    } else if (part.is(Pattern::Kind::Bits) && part.children[0].is(Pattern::Kind::Constant)) {
      note_literal(families_[*family], part.children[0].value);
    } else if (depends_on_values(part) && families_[*family].subterms.size() < kMostSubterms) {
      const int rarity = count_symbols(part) <= 3 ? 2 : 5;
      families_[*family].subterms.push_back(add_term(part, *family, rarity));
    }
  });
}

void Vocabulary::add_old_conjuncts() {
  for (const Pattern& conjunct : problem_.open_conjuncts()) {
    const std::optional<size_t> family =
        problem_.is_about_subjects(conjunct) ? family_of(conjunct) : std::nullopt;
    if (!family || !families_[*family].is(SortKind::Bool)) continue;
    // With no rarity, the author's own words win over others of the same length and meaning.
    const size_t next = atoms_.size();
    add_truth_of(add_term(conjunct, *family, 0));
    if (atoms_.size() > next) old_atoms_.push_back(next);
  }
}

void Vocabulary::add_atoms_of(size_t index) {
  const Family family = families_[index];
  if (family.leaves.empty() && family.subterms.empty()) return;
  if (family.is_numeric()) return add_number_atoms(*this, family, index);
  if (family.is(SortKind::BitVec)) return add_bit_vector_atoms(*this, family, index);
  if (family.is(SortKind::String)) return add_string_atoms(*this, family, index);
  if (family.is(SortKind::Float)) return add_float_atoms(*this, family, index);
  if (family.is(SortKind::RoundingMode)) return add_rounding_mode_atoms(*this, family, index);
  if (family.is(SortKind::Set)) {
    std::vector<Sort> inner;
    std::ranges::transform(family.sorts, std::back_inserter(inner), &Sort::element);
    const auto elements = std::ranges::find(families_, inner, &Family::sorts);
    if (elements != families_.end()) add_membership_atoms(*this, *elements, family);
  }
  if (family.is(SortKind::Set) || family.is(SortKind::Seq))
    return add_collection_atoms(*this, family);
  // Two regular expressions have different values even if they accept the same words.
  if (family.is(SortKind::RegLan)) return;

  std::vector<size_t> members = family.leaves;
  members.insert(members.end(), family.subterms.begin(), family.subterms.end());
  for (size_t i = 0; i < members.size(); ++i) {
    if (family.is(SortKind::Bool)) add_truth_of(members[i]);
    for (size_t j = 0; j < std::min(i, family.leaves.size()); ++j)
      add_comparison({{{members[j], 1}, {members[i], -1}}});
  }
}

size_t Vocabulary::add_term(Pattern pattern, size_t family, int rarity) {
  operands_.push_back({std::move(pattern), family, rarity});
  return operands_.size() - 1;
}

size_t Vocabulary::add_application(Op op, std::vector<size_t> arguments, int rarity) {
  assert(!arguments.empty());
  Operand operand{Pattern::apply(op, {}), operands_[arguments[0]].family, rarity};
  for (const size_t argument : arguments) {
    assert(!operands_[argument].divisor);
    operand.pattern.children.push_back(operands_[argument].pattern);
  }
  if (info(op).is(kOpenAtZero) && !operand.pattern.children[1].is(Pattern::Kind::Constant))
    operand.divisor = arguments[1];
  operand.arguments = std::move(arguments);
  operands_.push_back(std::move(operand));
  return operands_.size() - 1;
}

void Vocabulary::add_predicate(Op op, std::vector<size_t> arguments, int rarity) {
  const size_t predicate = add_application(op, std::move(arguments), rarity);
  operands_[predicate].family = kBoolFamily;
  add_truth_of(predicate);
}

void Vocabulary::add_truth_of(size_t operand) { add_comparison({{{operand, 1}}, -1}); }

/// Among so many atoms, a strange one is often a little shorter than the plain ones that say the
/// same. A reader would pay for that, so the search does too. The small part only breaks ties.
double Vocabulary::surcharge_of(const Comparison& comparison) const {
  constexpr double kTieBreak = 0.1;
  int rarity = comparison.offset.is_zero() || comparison.order == Order::None ? 0 : 1;
  int strangeness = 0;
  for (const Summand& summand : comparison.summands) {
    const Operand& operand = operands_[summand.operand];
    rarity += operand.rarity;
    strangeness += std::max(operand.rarity - 2, 0);
  }

  // A compound term is natural beside a literal. For bit-vectors, that goes for equations only.
  const bool is_on_bits = comparison.order == Order::Unsigned || comparison.order == Order::Signed;
  const auto is_compound = [&](const Summand& summand) {
    return !operands_[summand.operand].arguments.empty();
  };
  const auto is_literal = [&](const Summand& summand) {
    return operands_[summand.operand].rarity == 0;
  };
  const auto compounds = std::ranges::count_if(comparison.summands, is_compound);
  const bool stands_alone =
      comparison.summands.size() == 1 || std::ranges::any_of(comparison.summands, is_literal);
  if (!stands_alone) strangeness *= 3;
  if (compounds > 1) strangeness += 2;
  if (is_on_bits && !stands_alone) strangeness += 2 * static_cast<int>(compounds);
  return strangeness + kTieBreak * rarity;
}

void Vocabulary::add_comparison(Comparison comparison) {
  assert(!comparison.summands.empty() && comparison.summands[0].coefficient > 0);
  // To compare the right side with a term is to state the equation with another left side.
  const Pattern& rhs = problem_.rule().rhs;
  const auto is_rhs = [&](const Summand& each) { return operands_[each.operand].pattern == rhs; };
  if (may_restate_ && !rhs.children.empty() && comparison.summands.size() > 1 &&
      std::ranges::any_of(comparison.summands, is_rhs)) {
    return;
  }

  const std::vector<Relation> relations = relations_of(comparison.order);
  const double surcharge = surcharge_of(comparison);
  const bool is_truth = comparison.summands.size() == 1 && comparison.order == Order::None;
  const int symbols_of_first = count_symbols(pattern_of(comparison, relations[0]));
  for (const Relation relation : relations) {
    if (may_restate_ && restates(problem_.rule(), pattern_of(comparison, relation))) continue;
    const int symbols =
        is_truth ? count_symbols(pattern_of(comparison, relation)) : symbols_of_first;
    atoms_.push_back({comparisons_.size(), relation, symbols, symbols + surcharge});
  }
  comparisons_.push_back(std::move(comparison));
}

std::optional<size_t> Vocabulary::divisor_of(const Comparison& comparison) const {
  for (const Summand& summand : comparison.summands) {
    if (operands_[summand.operand].divisor) return operands_[summand.operand].divisor;
  }
  return std::nullopt;
}

bool Vocabulary::excludes_zero(size_t atom, size_t operand) const {
  const Comparison& comparison = comparisons_[atoms_[atom].comparison];
  return comparison.summands.size() == 1 && comparison.summands[0].operand == operand &&
         !is_met(atoms_[atom].relation, comparison.offset.sign());
}

Conjunction Vocabulary::with_guards(Conjunction conjunction) const {
  for (size_t i = 0; i < conjunction.size(); ++i) {
    const std::optional<size_t> divisor =
        divisor_of(comparisons_[atoms_[conjunction[i]].comparison]);
    const auto is_guard = [&](size_t atom) { return excludes_zero(atom, *divisor); };
    if (!divisor || std::ranges::any_of(conjunction, is_guard)) continue;
    // The first atom that excludes a zero is `(distinct divisor 0)`, unless that restates the rule.
    size_t guard = 0;
    while (!is_guard(guard)) ++guard;
    conjunction.push_back(guard);
  }
  std::ranges::sort(conjunction);
  return conjunction;
}

/// The summands whose coefficients have `sign`, as a sum without negative numbers.
Pattern Vocabulary::side_of(const Comparison& comparison, int sign) const {
  const Family& family = families_[operands_[comparison.summands[0].operand].family];
  const auto numeral = [&](const Rational& number) {
    const Sort sort = family.is(SortKind::Real) ? Sort::real() : Sort::integer();
    return Pattern::constant(Value::of_number(sort, number));
  };

  std::vector<Pattern> parts;
  bool has_negative_summand = false;
  for (const auto [operand, coefficient] : comparison.summands) {
    has_negative_summand |= coefficient < 0;
    const int64_t factor = coefficient * sign;
    const Pattern& pattern = operands_[operand].pattern;
    if (factor == 1) parts.push_back(pattern);
    if (factor > 1) parts.push_back(Pattern::apply(Op::Mul, {numeral(factor), pattern}));
  }
  // Where nothing else is on the right, the offset is, even if it is negative there.
  const Rational offset = comparison.offset * sign;
  if (has_negative_summand ? offset.sign() > 0 : sign < 0) parts.push_back(numeral(offset));
  return parts.size() == 1 ? std::move(parts[0]) : Pattern::apply(Op::Add, std::move(parts));
}

Pattern Vocabulary::pattern_of(const Comparison& comparison, Relation relation) const {
  if (comparison.summands.size() == 1 && comparison.order == Order::None) {
    const Pattern& formula = operands_[comparison.summands[0].operand].pattern;
    return relation == Relation::Equal ? formula : negation_of(formula);
  }

  Pattern left = side_of(comparison, 1);
  Pattern right = side_of(comparison, -1);
  // People write `(> c 0)`, but `(< a b)`.
  const bool is_reversed = left.is(Pattern::Kind::Parameter) &&
                           right.is(Pattern::Kind::Parameter) &&
                           (relation == Relation::Greater || relation == Relation::AtLeast);
  if (is_reversed) {
    std::swap(left, right);
    relation = relation == Relation::Greater ? Relation::Less : Relation::AtMost;
  }
  return Pattern::apply(operator_for(relation, comparison.order),
                        {std::move(left), std::move(right)});
}

/// Short atoms come first, so a guard stands before its division.
std::vector<Pattern> Vocabulary::patterns_of(Conjunction conjunction) const {
  std::ranges::stable_sort(conjunction, {}, [&](size_t atom) { return atoms_[atom].symbols; });
  std::vector<Pattern> patterns;
  for (const size_t atom : conjunction)
    patterns.push_back(pattern_of(comparisons_[atoms_[atom].comparison], atoms_[atom].relation));
  return patterns;
}

Pattern Vocabulary::pattern_of(const Disjunction& formula) const {
  if (formula.empty()) return Pattern::constant(false);
  std::vector<const Conjunction*> all;
  for (const Conjunction& conjunction : formula) all.push_back(&conjunction);
  const Conjunction shared = shared_atoms(all);

  std::vector<Pattern> conjuncts = patterns_of(shared);
  std::vector<Pattern> disjuncts;
  for (Conjunction rest : formula) {
    std::erase_if(rest, [&](size_t atom) { return std::ranges::binary_search(shared, atom); });
    if (rest.empty()) return joined(Op::And, std::move(conjuncts));
    disjuncts.push_back(joined(Op::And, patterns_of(rest)));
  }
  conjuncts.push_back(joined(Op::Or, std::move(disjuncts)));
  return joined(Op::And, std::move(conjuncts));
}

int Vocabulary::symbols_of(std::span<const Conjunction* const> formula) const {
  assert(!formula.empty());
  const auto sum_over = [&](const Conjunction& conjunction) {
    int sum = 0;
    for (const size_t atom : conjunction) sum += atoms_[atom].symbols;
    return sum;
  };
  if (formula.size() == 1) return sum_over(*formula[0]) + (formula[0]->size() == 1 ? 0 : 1);

  const Conjunction shared = shared_atoms(formula);
  int symbols = sum_over(shared) + (shared.empty() ? 1 : 2);
  for (const Conjunction* each : formula)
    symbols += sum_over(*each) - sum_over(shared) + (each->size() - shared.size() > 1 ? 1 : 0);
  return symbols;
}

}  // namespace rulesmith::repair
