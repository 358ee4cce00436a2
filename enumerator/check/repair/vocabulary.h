#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "enumerator/check/repair/problem.h"

// The atoms from which conditions are built. There are tens of thousands, but they share a few
// hundred operands, and each says how a weighted sum of operands compares with zero. So only the
// operands go through the evaluator, and an atom costs a few machine instructions for an example.
// Atoms are patterns and not terms, so that one atom serves every width of its rule.

namespace rulesmith::repair {

/// A term over the subjects.
struct Operand {
  Pattern pattern;
  /// The index of the Family of its sort.
  size_t family;
  /// How seldom such a term is in a condition. A subject has 1.
  int rarity;
  /// The earlier operands to which the pattern's operator is applied. If there are none, the
  /// pattern is evaluated as a whole.
  std::vector<size_t> arguments{};
  /// An Int operand at whose zero this one has no value.
  std::optional<size_t> divisor{};
};

/// Operands that have the same sort in each instance, and so can be compared.
struct Family {
  /// By instance.
  std::vector<Sort> sorts;
  /// The subjects, and the numbers that measure one, such as its length or its width.
  std::vector<size_t> leaves{};
  /// The small subterms of the rule that are about the subjects.
  std::vector<size_t> subterms{};
  /// The values that are worth comparing with. Among bit-vectors, an Int stands for that number at
  /// every width.
  std::vector<Value> literals{};

  bool is(SortKind kind) const;
  bool is_numeric() const;
  bool has_one_sort() const;
};

struct Summand {
  size_t operand;
  int64_t coefficient;
};

/// Which atoms a comparison gives: `=` and `distinct`, or the four of an order, or all six.
enum class Order : uint8_t { None, Numeric, Unsigned, Signed };

/// The sum of `summands` and `offset`, to be compared with zero. Unless the operands are numbers,
/// it is the difference of two operands, or one Bool operand less 1.
struct Comparison {
  std::vector<Summand> summands;
  Rational offset{};
  Order order = Order::None;
};

enum class Relation : uint8_t { Equal, Distinct, Less, Greater, AtMost, AtLeast };

/// An atom whose comparison has a divisor is false where that is zero.
struct Atom {
  size_t comparison;
  Relation relation;
  int symbols;
  /// The symbols, and more if the atom is hard to read.
  double cost;
};

/// The indices of atoms, in ascending order.
using Conjunction = std::vector<size_t>;
using Disjunction = std::vector<Conjunction>;

class Vocabulary {
 public:
  /// The atoms for the instances that `problem` has now. `problem` must outlive the vocabulary.
  /// `hints` has, for each subject, values to compare it with besides the literals of the rule.
  Vocabulary(const RepairProblem& problem, std::span<const std::vector<Value>> hints);

  const RepairProblem& problem() const { return problem_; }
  const std::vector<Operand>& operands() const { return operands_; }
  const std::vector<Comparison>& comparisons() const { return comparisons_; }
  /// In the order of their comparisons.
  const std::vector<Atom>& atoms() const { return atoms_; }
  /// The atoms for those conjuncts of the old condition that are about the subjects.
  const Conjunction& old_atoms() const { return old_atoms_; }
  std::optional<size_t> divisor_of(const Comparison& comparison) const;

  /// `conjunction` with an atom that excludes zero for each divisor that lacks one.
  Conjunction with_guards(Conjunction conjunction) const;
  /// The formula, with the atoms that all disjuncts share in front.
  Pattern pattern_of(const Disjunction& formula) const;
  /// At least `count_symbols(pattern_of(formula))`.
  int symbols_of(std::span<const Conjunction* const> formula) const;

  // What the generators of atoms use.

  /// An operand that is evaluated as a whole.
  size_t add_term(Pattern pattern, size_t family, int rarity);
  /// An application, in the family of its first argument. Only one of that sort may be compared.
  size_t add_application(Op op, std::vector<size_t> arguments, int rarity);
  /// Adds the atoms that a Bool application is true, and that it is false.
  void add_predicate(Op op, std::vector<size_t> arguments, int rarity);
  void add_comparison(Comparison comparison);

 private:
  /// The family of `pattern`, unless it is ill-sorted or may divide by zero in some instance.
  std::optional<size_t> family_of(const Pattern& pattern);
  size_t family_with(std::vector<Sort> sorts);
  std::optional<size_t> add_leaf(const Pattern& pattern, int rarity);
  void add_subjects(std::span<const std::vector<Value>> hints);
  void add_parts_of(const Pattern& side);
  void add_old_conjuncts();
  void add_atoms_of(size_t index);
  void add_truth_of(size_t operand);
  double surcharge_of(const Comparison& comparison) const;
  bool excludes_zero(size_t atom, size_t operand) const;
  Pattern pattern_of(const Comparison& comparison, Relation relation) const;
  Pattern side_of(const Comparison& comparison, int sign) const;
  std::vector<Pattern> patterns_of(Conjunction conjunction) const;

  const RepairProblem& problem_;
  /// Whether an atom could restate the rule, which needs a side that is about the subjects.
  bool may_restate_;
  std::vector<Family> families_;
  std::vector<Operand> operands_;
  std::vector<Comparison> comparisons_;
  std::vector<Atom> atoms_;
  Conjunction old_atoms_;
};

// The generators, each in a file of its own. They add the atoms for the family with this index.
void add_number_atoms(Vocabulary& vocabulary, const Family& family, size_t index);
void add_bit_vector_atoms(Vocabulary& vocabulary, const Family& family, size_t index);
void add_string_atoms(Vocabulary& vocabulary, const Family& family, size_t index);
void add_float_atoms(Vocabulary& vocabulary, const Family& family, size_t index);
void add_rounding_mode_atoms(Vocabulary& vocabulary, const Family& family, size_t index);
void add_collection_atoms(Vocabulary& vocabulary, const Family& family);
void add_membership_atoms(Vocabulary& vocabulary, const Family& elements, const Family& sets);

}  // namespace rulesmith::repair
