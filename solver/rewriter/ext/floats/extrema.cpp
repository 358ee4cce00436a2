#include "solver/rewriter/ext/floats/extrema.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdlib>
#include <optional>

#include "solver/rewriter/ext/floats/float_facts.h"

namespace rulesmith::ext {

constexpr size_t kMostExtremumAtoms = 3;
constexpr size_t kMostLeaves = 4;  // Of a normal form.

/// Stands for a float: -1 and 1 are the zeros, and on each side of them is a level for each atom.
using Level = int8_t;
constexpr Level kNaNLevel = 0;
constexpr std::array<Level, 9> kLevels{kNaNLevel, -1, 1, -2, 2, -3, 3, -4, 4};

/// One row of the truth table.
struct Situation {
  std::array<Level, kMostExtremumAtoms> atoms;
  /// The signs of the four open results, as bits.
  uint8_t open_signs;
};

namespace {

int rank_of_level(Level level) { return std::abs(level) == 1 ? 0 : level; }

Level extremum_of_levels(Op op, Level a, Level b, uint8_t open_signs) {
  if (a == kNaNLevel || b == kNaNLevel) return a == kNaNLevel ? b : a;
  if (a == b || rank_of_level(a) != rank_of_level(b)) return (a < b) == (op == Op::FpMin) ? a : b;
  const int bit = (op == Op::FpMin ? 0 : 2) + (a < 0 ? 1 : 0);
  return (open_signs >> bit & 1) != 0 ? -1 : 1;
}

/// Adds the atoms of `term` that are new. Returns false once `leaves_left` are used up.
bool collect_atoms(const TermStore& terms, TermId term, TermList& atoms, int& leaves_left) {
  if (is_extremum(terms.op(term))) {
    return std::ranges::all_of(terms.arguments(term), [&](TermId operand) {
      return collect_atoms(terms, operand, atoms, leaves_left);
    });
  }
  if (std::ranges::count(atoms, term) == 0) atoms.push_back(term);
  --leaves_left;
  return leaves_left >= 0 && atoms.size() <= kMostExtremumAtoms;
}

/// What is known of some atoms.
class AtomFacts {
 public:
  AtomFacts(FloatFacts& facts, Terms atoms, SmallExtrema::Zeros zeros) : count_(atoms.size()) {
    const bool are_alike = zeros == SmallExtrema::Zeros::AreAlike;
    for (const TermId atom : atoms) {
      const FloatRange range = facts.range(atom);
      bits_.insert(bits_.end(), {range.may_be_nan, range.low.rank() < 0, range.high.rank() > 0,
                                 range.may_be_negative_zero && !are_alike,
                                 are_alike ? range.may_be_zero() : range.may_be_positive_zero});
      for (const TermId other : atoms) {
        bits_.insert(bits_.end(),
                     {facts.wins(Op::FpMin, atom, other), facts.wins(Op::FpMax, atom, other),
                      facts.may_be_opposite_zeros(atom, other)});
      }
    }
  }

  const std::vector<bool>& bits() const { return bits_; }

  std::vector<Situation> situations() const {
    constexpr uint8_t kChoicesOfSigns = 16;
    std::vector<Situation> all{{}};
    for (size_t atom = 0; atom < count_; ++atom) {
      for (Situation situation : std::exchange(all, {})) {
        for (const Level level : kLevels) {
          situation.atoms.at(atom) = level;
          if (allows(situation, atom)) all.push_back(situation);
        }
      }
    }
    for (const Situation& situation : std::vector(all)) {
      if (std::ranges::count(situation.atoms, 1) == 0 ||
          std::ranges::count(situation.atoms, -1) == 0)
        continue;
      for (uint8_t signs = 1; signs < kChoicesOfSigns; ++signs)
        all.push_back({situation.atoms, signs});
    }
    return all;
  }

 private:
  enum Single : uint8_t {
    MayBeNaN,
    MayBeBelow,
    MayBeAbove,
    MayBeMinusZero,
    MayBePlusZero,
    kSingles
  };
  enum Pair : uint8_t { WinsMin, WinsMax, MayBeOpposite, kPairs };

  bool has(size_t atom, Single fact) const {
    return bits_[atom * (kSingles + count_ * kPairs) + fact];
  }
  bool has(size_t atom, size_t other, Pair fact) const {
    return bits_[atom * (kSingles + count_ * kPairs) + kSingles + other * kPairs + fact];
  }

  /// Whether `atom` may have its level, given those of the earlier ones.
  bool allows(const Situation& situation, size_t atom) const {
    const Level level = situation.atoms.at(atom);
    Single needed = level < 0 ? MayBeBelow : MayBeAbove;
    if (rank_of_level(level) == 0) needed = level < 0 ? MayBeMinusZero : MayBePlusZero;
    if (!has(atom, level == kNaNLevel ? MayBeNaN : needed)) return false;

    const auto fits = [&](size_t first, size_t second) {
      const Level a = situation.atoms.at(first);
      const Level b = situation.atoms.at(second);
      if (b == kNaNLevel) return true;
      if (has(first, second, WinsMin) && (a == kNaNLevel || rank_of_level(a) > rank_of_level(b)))
        return false;
      if (has(first, second, WinsMax) && (a == kNaNLevel || rank_of_level(a) < rank_of_level(b)))
        return false;
      return a * b != -1 || has(first, second, MayBeOpposite);
    };
    for (size_t other = 0; other < atom; ++other) {
      if (!fits(atom, other) || !fits(other, atom)) return false;
    }
    return true;
  }

  size_t count_;
  std::vector<bool> bits_;
};

}  // namespace

/// The small formulas over some atoms, one for each column of results.
class SmallExtrema::Table {
 public:
  Table(std::vector<Situation> situations, size_t atom_count) : situations_(std::move(situations)) {
    for (size_t atom = 0; atom < atom_count; ++atom)
      add({Op::Variable, atom, 0, 1}, column_of_atom(atom));
    for (size_t leaves = 2; leaves <= kMostLeaves; ++leaves) {
      const size_t count = formulas_.size();
      for (size_t right = 0; right < count; ++right) {
        for (size_t left = 0; left < count; ++left) {
          if (formulas_[left].leaves + formulas_[right].leaves != leaves) continue;
          for (const Op op : {Op::FpMin, Op::FpMax})
            add({op, left, right, leaves}, combine(op, columns_[left], columns_[right]));
        }
      }
    }
  }

  TermId normal_form(ExtRewriter& ext, TermId term, Terms atoms) const {
    const auto found = by_column_.find(column_of(ext.terms, term, atoms));
    return found == by_column_.end() ? kNoTerm : term_of(ext, found->second, atoms);
  }

 private:
  using Column = std::vector<Level>;
  /// An extremum of two earlier formulas, or the atom `left`.
  struct Formula {
    Op op;
    size_t left;
    size_t right;
    size_t leaves;
  };

  void add(Formula formula, Column column) {
    if (!by_column_.emplace(column, formulas_.size()).second) return;
    formulas_.push_back(formula);
    if (formula.leaves < kMostLeaves) columns_.push_back(std::move(column));
  }

  Column column_of_atom(size_t atom) const {
    Column column;
    column.reserve(situations_.size());
    for (const Situation& situation : situations_) column.push_back(situation.atoms.at(atom));
    return column;
  }

  Column combine(Op op, Column left, const Column& right) const {
    for (size_t i = 0; i < left.size(); ++i)
      left[i] = extremum_of_levels(op, left[i], right[i], situations_[i].open_signs);
    return left;
  }

  Column column_of(const TermStore& terms, TermId term, Terms atoms) const {
    if (!is_extremum(terms.op(term)))
      return column_of_atom(static_cast<size_t>(std::ranges::find(atoms, term) - atoms.begin()));
    return combine(terms.op(term), column_of(terms, terms.argument(term, 0), atoms),
                   column_of(terms, terms.argument(term, 1), atoms));
  }

  TermId term_of(ExtRewriter& ext, size_t number, Terms atoms) const {
    const Formula& formula = formulas_[number];
    if (formula.op == Op::Variable) return atoms[formula.left];
    return ext.make(formula.op,
                    {term_of(ext, formula.left, atoms), term_of(ext, formula.right, atoms)});
  }

  std::vector<Situation> situations_;
  std::vector<Formula> formulas_;  // Those with the fewest leaves first.
  std::vector<Column> columns_;    // Of the formulas that may be operands.
  absl::flat_hash_map<Column, size_t> by_column_;
};

SmallExtrema::SmallExtrema(ExtRewriter& ext) : ext_(ext) {}
SmallExtrema::~SmallExtrema() = default;

TermId SmallExtrema::normal_form(TermId term, Zeros zeros) {
  TermList atoms;
  int leaves_left = 4 * kMostLeaves;
  if (!collect_atoms(ext_.terms, term, atoms, leaves_left)) return kNoTerm;
  ext_.normaliser.sort(atoms);

  const AtomFacts facts(ext_.float_facts(), atoms, zeros);
  std::unique_ptr<Table>& table = tables_[facts.bits()];
  if (table == nullptr) table = std::make_unique<Table>(facts.situations(), atoms.size());
  return table->normal_form(ext_, term, atoms);
}

TermList operands_of_extremum(const TermStore& terms, Op op, TermId term) {
  constexpr size_t kMostOperands = 16;
  TermList operands{term};
  for (size_t i = 0; i < operands.size() && operands.size() < kMostOperands;) {
    if (terms.op(operands[i]) != op) {
      ++i;
      continue;
    }
    const Terms inner = terms.arguments(operands[i]);
    operands[i] = inner[1];
    operands.insert(operands.begin() + static_cast<ptrdiff_t>(i), inner[0]);
  }
  return operands;
}

TermId extremum_of(ExtRewriter& ext, Op op, Terms operands) {
  assert(!operands.empty());
  TermId result = operands.front();
  for (const TermId operand : operands.subspan(1)) result = ext.make(op, {result, operand});
  return result;
}

}  // namespace rulesmith::ext
