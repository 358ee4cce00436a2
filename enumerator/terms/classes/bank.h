#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>
#include <absl/functional/function_ref.h>

#include "enumerator/runtime/big_vector.h"
#include "enumerator/runtime/workers.h"
#include "enumerator/terms/grammar/grammar.h"

namespace rulesmith {

/// An entry is a term that was built for some non-terminal (a "symbol" of the grammar). Among the
/// entries of one non-terminal, ids grow with size.
using EntryId = uint32_t;
constexpr EntryId kNoEntry = UINT32_MAX;
using Entries = std::span<const EntryId>;

using StepId = uint32_t;

/// What a step builds: the terms of one non-terminal that have exactly one size.
struct Goal {
  SymbolId symbol;
  Size size;
};

/// The goals that start terms of `size` need beyond those of smaller start terms. Each goal comes
/// after the goals that its arguments are taken from.
std::vector<Goal> goals_for(const Grammar& grammar, Size size);

/// The terms of one production whose arguments come from given steps: the Cartesian product of the
/// operands of those steps. A term's number in the product has one digit for each argument, in a
/// mixed radix. So an entry's id can be computed from its arguments, and needs no hash table.
struct Product {
  struct Digit {
    StepId step;      // Where the argument comes from.
    uint32_t stride;  // The weight of the digit.
    uint32_t count;   // The digit's radix: the number of operands of `step`.

    /// The index of this argument among the operands of `step`, in the term with this `number`.
    uint32_t rank(uint32_t number) const { return number / stride % count; }
  };

  const Production* production;
  StepId step;
  EntryId first;
  EntryId end;
  size_t first_argument;  // Where the arguments of entry `first` begin in the bank's array.
  absl::InlinedVector<Digit, 3> digits;
  /// For a symmetric operator: the index of the product that has the two arguments the other way
  /// round, if that is this product or an earlier one.
  std::optional<uint32_t> mirror{};
};

/// The entries that were built for one goal. Their ids run from `first` up to `end`.
struct Step {
  StepId id;
  Goal goal;
  EntryId first;
  EntryId end;
  /// The products of production i are those from `first_products[i]` up to `first_products[i + 1]`.
  std::vector<uint32_t> first_products{};
  /// The entries that larger terms are built from.
  std::vector<EntryId> operands{};

  size_t count() const { return end - first; }
};

/// Every term that bottom-up enumeration has built, as a few flat arrays.
///
/// Terms that are taken to be equal form a class, whose first entry is its *representative*. Larger
/// terms are built only from the entries that were chosen as *operands*, usually the
/// representatives. Every other entry has an equal operand that takes its place as an argument.
///
/// A step is made in this order: `grow`, any calls of `set_representative`, and `choose_operands`.
class Bank {
 public:
  explicit Bank(const Grammar& grammar)
      : grammar_(grammar), steps_by_size_(grammar.symbols.size()) {}

  /// An upper bound on the number of entries of each of `goals`, if they are built in this order.
  /// The bound is exact for a goal that takes no arguments from the other goals.
  std::vector<double> forecast(std::span<const Goal> goals) const;
  /// Whether no step can add an entry any more. Always false after a step with a Selector.
  bool exhausted() const;

  /// Says whether the term with this number in its product is wanted. Any thread may ask.
  using Selector = absl::FunctionRef<bool(const Product&, uint32_t number, unsigned worker)>;

  /// Builds the next size of a symbol from the operands so far. Throws Stopped if the step does not
  /// fit in memory. With `select`, only the terms that it accepts become entries and take memory.
  /// Such a step must be the last.
  const Step& grow(Goal goal, Workers& workers, std::optional<Selector> select = std::nullopt);
  void set_representative(EntryId entry, EntryId representative) {
    representatives_[entry] = representative;
  }
  /// Ends the last step. `operand_for` gives, for each of its entries, the entry that takes its
  /// place in larger terms. Entries that take their own place become the step's operands.
  void choose_operands(Entries operand_for);

  const Grammar& grammar() const { return grammar_; }
  size_t size() const { return representatives_.size(); }
  const std::deque<Step>& steps() const { return steps_; }
  std::span<const StepId> steps_of(SymbolId symbol) const { return steps_by_size_[symbol]; }
  std::span<const Product> products(const Step& step) const {
    return {products_.data() + step.first_products.front(),
            products_.data() + step.first_products.back()};
  }

  const Product& product(EntryId entry) const { return products_[product_ids_[entry]]; }
  const Production& production(EntryId entry) const { return *product(entry).production; }
  /// The number of `entry` among all terms, selected or not, of its product `owner`.
  uint32_t number(EntryId entry, const Product& owner) const {
    return entry < first_selected_ ? entry - owner.first : numbers_[entry - first_selected_];
  }
  Goal goal(EntryId entry) const { return steps_[product(entry).step].goal; }
  Entries arguments(EntryId entry) const {
    const Product& owner = product(entry);
    const size_t arity = owner.digits.size();
    return {arguments_.data() + owner.first_argument + (entry - owner.first) * arity, arity};
  }
  /// Whether the entry has no variable and no operator that may divide by zero, so that it has the
  /// same value at every point.
  bool is_ground(EntryId entry) const { return ground_[entry] != 0; }
  EntryId representative(EntryId entry) const { return representatives_[entry]; }
  Entries representatives(const Step& step) const {
    return Entries(representatives_).subspan(step.first, step.count());
  }
  /// The operand that takes the place of `entry` in larger terms. Until its step has ended, that is
  /// `entry` itself.
  EntryId operand_for(EntryId entry) const {
    return entry < operand_for_.size() ? operand_for_[entry] : entry;
  }
  /// The earlier entry that differs from `entry` only in the order of the two arguments of a
  /// symmetric operator, or kNoEntry. The two are equal, so there is no need to evaluate `entry`.
  EntryId mirror_image(EntryId entry) const {
    const Product& owner = product(entry);
    return owner.mirror ? mirror_image(entry, owner, products_[*owner.mirror]) : kNoEntry;
  }
  void prefetch_product(EntryId entry) const { __builtin_prefetch(&product_ids_[entry]); }

  /// The entry that applies a production of `symbol` to `operands`, or kNoEntry if none was built.
  EntryId find(SymbolId symbol, size_t production, Entries operands) const;

  /// Makes `entry` in `terms`. `known` caches the subterms, and must be used with one store only.
  TermId term(EntryId entry, TermStore& terms, absl::flat_hash_map<EntryId, TermId>& known) const;

 private:
  /// For each symbol, the sizes at which it has operands, ascending, each with their number.
  using OperandCounts = std::vector<std::vector<std::pair<Size, double>>>;

  static std::vector<std::vector<double>> combinations(const Production& production, Size size,
                                                       const OperandCounts& operand_counts);
  using ProductSink = absl::FunctionRef<void(std::span<const Size> argument_sizes)>;
  void for_each_product(const Production& production, Size size, ProductSink visit) const;
  Product make_product(const Production& production, std::span<const Size> sizes,
                       const Step& step) const;
  std::optional<uint32_t> find_mirror(const Product& product, const Step& step) const;
  EntryId mirror_image(EntryId entry, const Product& owner, const Product& mirror) const;
  EntryId entry_with_number(const Product& product, uint32_t number) const;
  uint32_t select_numbers(const Product& product, Selector select, Workers& workers);
  void fill(const Step& step, EntryId first, EntryId end);

  const Grammar& grammar_;
  std::deque<Step> steps_;
  std::vector<std::vector<StepId>> steps_by_size_;  // For each symbol, its step of each size.
  OperandCounts operand_counts_{grammar_.symbols.size()};
  std::vector<Product> products_;
  BigVector<uint32_t> product_ids_;
  BigVector<EntryId> arguments_;
  BigVector<uint8_t> ground_;
  BigVector<EntryId> representatives_;
  BigVector<EntryId> operand_for_;
  EntryId first_selected_ = kNoEntry;  // The first entry of a step that was grown with a Selector.
  BigVector<uint32_t> numbers_;        // The number in its product of each entry from that one on.
  BigVector<uint32_t> ranks_;          // For an operand, its index among the operands of its step.
};

}  // namespace rulesmith
