#pragma once

#include <absl/container/flat_hash_map.h>

#include "enumerator/runtime/big_vector.h"
#include "enumerator/runtime/workers.h"
#include "enumerator/terms/grammar/grammar.h"

namespace rulesmith {

/// A term that was built for some non-terminal. Within a non-terminal, ids grow with size.
using EntryId = uint32_t;
constexpr EntryId kNoEntry = UINT32_MAX;
using Entries = std::span<const EntryId>;

using StepId = uint32_t;

/// What a step builds: the terms of one non-terminal that have exactly one size.
struct Goal {
  SymbolId symbol;
  Size size;
};

/// What start terms of `size` need beyond the smaller ones, in an order that can be built.
std::vector<Goal> goals_for(const Grammar& grammar, Size size);

/// The terms of one production whose arguments come from given steps: every combination of their
/// parts, numbered like the digits of a number. So an entry's id follows from its arguments, and
/// no table has to find it.
struct Product {
  struct Digit {
    StepId step;
    uint32_t stride;
    uint32_t count;

    /// The place of this argument among the parts of `step`, in the product's `number`th entry.
    uint32_t rank(uint32_t number) const { return number / stride % count; }
  };

  const Production* production;
  StepId step;
  EntryId first;
  EntryId end;
  size_t first_argument;
  absl::InlinedVector<Digit, 3> digits;
};

struct Step {
  StepId id;
  Goal goal;
  EntryId first;
  EntryId end;
  /// For each production, and for one more, the number of its first product.
  std::vector<uint32_t> first_products{};
  /// The entries that larger terms are built from.
  std::vector<EntryId> parts{};

  size_t count() const { return end - first; }
};

/// Every term that has been built, as a few flat arrays.
///
/// Each entry has a leader, the first entry of its class, and a stand-in, which takes its place
/// inside larger terms. Entries that stand in for themselves are the parts.
class Bank {
 public:
  explicit Bank(const Grammar& grammar)
      : grammar_(grammar), steps_by_size_(grammar.symbols.size()) {}

  /// At most how many entries each of `goals` has, if they are built in this order. The number is
  /// exact where it depends on none of the others.
  std::vector<double> forecast(std::span<const Goal> goals) const;
  /// Whether no step can add an entry any more.
  bool exhausted() const;

  /// Says whether the term with this number in its product is wanted. Any thread may ask.
  using Selector = absl::FunctionRef<bool(const Product&, uint32_t number, unsigned worker)>;

  /// Builds the next size of a symbol from the parts so far. Throws Stopped if it does not fit.
  /// With `select`, the others take no memory; then nothing may be built on the step, or after it.
  const Step& grow(Goal goal, Workers& workers, std::optional<Selector> select = std::nullopt);
  void set_leader(EntryId entry, EntryId leader) { leaders_[entry] = leader; }
  /// Ends the last step. `stand_ins` has one for each of its entries.
  void choose_parts(Entries stand_ins);

  const Grammar& grammar() const { return grammar_; }
  size_t size() const { return leaders_.size(); }
  const std::deque<Step>& steps() const { return steps_; }
  std::span<const StepId> steps_of(SymbolId symbol) const { return steps_by_size_[symbol]; }
  std::span<const Product> products(const Step& step) const {
    return {products_.data() + step.first_products.front(),
            products_.data() + step.first_products.back()};
  }

  const Product& product(EntryId entry) const { return products_[product_ids_[entry]]; }
  const Production& production(EntryId entry) const { return *product(entry).production; }
  /// That of an entry among all the terms of `owner`, its product.
  uint32_t number(EntryId entry, const Product& owner) const {
    return entry < first_selected_ ? entry - owner.first : numbers_[entry - first_selected_];
  }
  Goal goal(EntryId entry) const { return steps_[product(entry).step].goal; }
  Entries arguments(EntryId entry) const {
    const Product& owner = product(entry);
    const size_t arity = owner.digits.size();
    return {arguments_.data() + owner.first_argument + (entry - owner.first) * arity, arity};
  }
  /// Whether the entry has the same value at every point.
  bool is_ground(EntryId entry) const { return ground_[entry] != 0; }
  EntryId leader(EntryId entry) const { return leaders_[entry]; }
  Entries leaders(const Step& step) const {
    return Entries(leaders_).subspan(step.first, step.count());
  }
  EntryId stand_in(EntryId entry) const {
    return entry < stand_ins_.size() ? stand_ins_[entry] : entry;
  }
  void prefetch_product(EntryId entry) const { __builtin_prefetch(&product_ids_[entry]); }

  /// The entry that applies a production of `symbol` to `parts`, or kNoEntry if none was built.
  EntryId find(SymbolId symbol, size_t production, Entries parts) const;

  /// An entry as a term. `known` keeps the terms of its parts for the next call.
  TermId term(EntryId entry, TermStore& terms, absl::flat_hash_map<EntryId, TermId>& known) const;

 private:
  /// For each symbol, the sizes at which it has parts, and how many.
  using Stock = std::vector<std::vector<std::pair<Size, double>>>;

  static std::vector<std::vector<double>> combinations(const Production& production, Size size,
                                                       const Stock& stock);
  using ProductSink = absl::FunctionRef<void(std::span<const Size> argument_sizes)>;
  void for_each_product(const Production& production, Size size, ProductSink visit) const;
  Product lay_out(const Production& production, std::span<const Size> sizes,
                  const Step& step) const;
  uint32_t choose_numbers(const Product& product, Selector select, Workers& workers);
  void fill(const Step& step, EntryId first, EntryId end);

  const Grammar& grammar_;
  std::deque<Step> steps_;
  std::vector<std::vector<StepId>> steps_by_size_;  // For each symbol.
  Stock stock_{grammar_.symbols.size()};
  std::vector<Product> products_;
  BigVector<uint32_t> product_ids_;
  BigVector<EntryId> arguments_;
  BigVector<uint8_t> ground_;
  BigVector<EntryId> leaders_;
  BigVector<EntryId> stand_ins_;
  EntryId first_selected_ = kNoEntry;
  BigVector<uint32_t> numbers_;  // From that entry on.
  BigVector<uint32_t> ranks_;    // For a part, its place among those of its step.
};

}  // namespace rulesmith
