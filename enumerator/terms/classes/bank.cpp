#include "enumerator/terms/classes/bank.h"

#include <algorithm>
#include <cassert>
#include <numeric>

// Implements Bank. A step is planned as a list of products, which fixes the id of every new entry.
// Threads then fill in the arrays for disjoint ranges of ids.

namespace rulesmith {

std::vector<Goal> goals_for(const Grammar& grammar, Size size) {
  std::vector<Goal> goals;
  for (SymbolId symbol = 0; symbol < grammar.symbols.size(); ++symbol) {
    const Size offset = grammar.symbols[symbol].offset;
    if (offset <= size) goals.push_back({symbol, size - offset});
  }
  std::ranges::stable_sort(goals, {}, &Goal::size);
  return goals;
}

/// Counts the argument tuples of `production`. Element [i][total] is the number of ways to choose
/// operands for the arguments from i on whose sizes add up to `total`, which is less than `size`.
std::vector<std::vector<double>> Bank::combinations(const Production& production, Size size,
                                                    const OperandCounts& operand_counts) {
  assert(size > 0);
  std::vector rows(production.arguments.size() + 1, std::vector<double>(size));
  rows.back().front() = 1;
  for (size_t i = production.arguments.size(); i-- > 0;) {
    for (const auto& [operand_size, count] : operand_counts[production.arguments[i]]) {
      for (Size total = operand_size; total < size; ++total) {
        rows[i][total] += count * rows[i + 1][total - operand_size];
      }
    }
  }
  return rows;
}

std::vector<double> Bank::forecast(std::span<const Goal> goals) const {
  // Later goals are forecast as if every entry of the earlier goals became an operand.
  OperandCounts operand_counts = operand_counts_;
  std::vector<double> counts;
  for (const auto& [symbol, size] : goals) {
    double count = 0;
    for (const Production& production : grammar_.symbols[symbol].productions) {
      if (production.arguments.empty() != (size == 0)) continue;
      count += size == 0 ? 1 : combinations(production, size, operand_counts).front().back();
    }
    if (count > 0) operand_counts[symbol].emplace_back(size, count);
    counts.push_back(count);
  }
  return counts;
}

bool Bank::exhausted() const {
  if (first_selected_ != kNoEntry) return false;

  for (SymbolId symbol = 0; symbol < operand_counts_.size(); ++symbol) {
    for (const Production& production : grammar_.symbols[symbol].productions) {
      // The size of the largest term that this production can make from the operands so far.
      size_t largest = production.arguments.empty() ? 0 : 1;
      for (const SymbolId argument : production.arguments) {
        largest += operand_counts_[argument].empty() ? 0 : operand_counts_[argument].back().first;
      }
      if (largest >= steps_by_size_[symbol].size()) return false;
    }
  }
  return true;
}

const Step& Bank::grow(Goal goal, Workers& workers, std::optional<Selector> select) {
  assert(goal.size == steps_by_size_[goal.symbol].size());
  const std::vector<Production>& productions = grammar_.symbols[goal.symbol].productions;
  size_t largest_arity = 0;
  for (const Production& production : productions) {
    largest_arity = std::max(largest_arity, production.arguments.size());
  }
  const auto make_room = [&](double count) {
    if (static_cast<double>(size()) + count >= kNoEntry) throw Stopped(StopReason::MemoryLimit);
    // An entry's share of the arrays here, apart from its arguments, and of what classifying and
    // filtering need at their peak.
    constexpr size_t kBytesPerEntry = 56;
    const size_t argument_bytes = sizeof(EntryId) * std::min<size_t>(largest_arity, 3);
    workers.budget().reserve(count * static_cast<double>(kBytesPerEntry + argument_bytes));
  };

  const auto first = static_cast<EntryId>(size());
  if (select) {
    first_selected_ = first;
  } else {
    make_room(forecast({&goal, 1}).front());
  }

  Step step{static_cast<StepId>(steps_.size()), goal, first, first};
  size_t argument_count = arguments_.size();
  for (const Production& production : productions) {
    step.first_products.push_back(static_cast<uint32_t>(products_.size()));
    if (production.arguments.empty() != (goal.size == 0)) continue;
    workers.budget().check();
    for_each_product(production, goal.size, [&](std::span<const Size> sizes) {
      Product product = make_product(production, sizes, step);
      const uint32_t count = select ? select_numbers(product, *select, workers) : product.end;
      // The number of selected terms cannot be forecast, so memory is checked as they come.
      if (count > 1024 && select) make_room(static_cast<double>(numbers_.size()));
      product.first = step.end;
      step.end += count;
      product.end = step.end;
      product.first_argument = argument_count;
      argument_count += count * sizes.size();
      products_.push_back(std::move(product));
    });
  }
  step.first_products.push_back(static_cast<uint32_t>(products_.size()));

  arguments_.resize(argument_count);
  product_ids_.resize(step.end);
  ground_.resize(step.end);
  representatives_.resize(step.end);
  constexpr size_t kEntriesPerFill = 1 << 16;
  const auto fill_range = [&](size_t begin, size_t end, unsigned /*worker*/) {
    fill(step, static_cast<EntryId>(first + begin), static_cast<EntryId>(first + end));
  };
  workers.run_ranges(step.count(), kEntriesPerFill, Workers::kNoProgress, fill_range);
  steps_by_size_[goal.symbol].push_back(step.id);
  return steps_.emplace_back(std::move(step));
}

/// Visits each way to divide `size - 1` among the arguments of `production`, those that give most
/// to the left arguments first. The search backtracks, and the table of combinations keeps it from
/// choosing a size that the remaining arguments cannot complete.
void Bank::for_each_product(const Production& production, Size size, ProductSink visit) const {
  const size_t arity = production.arguments.size();
  if (arity == 0) {
    visit({});
    return;
  }

  const auto rows = combinations(production, size, operand_counts_);
  std::vector<Size> sizes;
  Size remaining = size - 1;
  Size bound = UINT32_MAX;  // The next argument's size must be less than this.
  while (true) {
    const size_t position = sizes.size();
    std::optional<Size> choice;
    if (position == arity) {
      visit(sizes);
    } else {
      // The sizes ascend, so the last that fits is the largest.
      for (const auto& [operand_size, count] : operand_counts_[production.arguments[position]]) {
        const bool fits = operand_size < bound && operand_size <= remaining;
        if (fits && rows[position + 1][remaining - operand_size] > 0) choice = operand_size;
      }
    }

    if (choice) {
      sizes.push_back(*choice);
      remaining -= *choice;
      bound = UINT32_MAX;
    } else if (sizes.empty()) {
      return;
    } else {
      bound = sizes.back();
      remaining += bound;
      sizes.pop_back();
    }
  }
}

/// Makes the product whose arguments have the given `sizes`, with its entries numbered from 0. The
/// largest argument is the most significant digit, so that neighbouring entries share the most.
Product Bank::make_product(const Production& production, std::span<const Size> sizes,
                           const Step& step) const {
  assert(sizes.size() == production.arguments.size());
  Product product{&production, step.id, 0, 0, 0, {}};
  product.digits.resize(sizes.size());
  std::vector<size_t> positions(sizes.size());
  std::iota(positions.rbegin(), positions.rend(), 0);
  std::ranges::stable_sort(positions, {}, [&](size_t position) { return sizes[position]; });

  uint32_t count = 1;
  for (const size_t position : positions) {
    const StepId source = steps_by_size_[production.arguments[position]][sizes[position]];
    product.digits[position] = {source, count,
                                static_cast<uint32_t>(steps_[source].operands.size())};
    const bool overflows = __builtin_mul_overflow(count, product.digits[position].count, &count);
    if (overflows) throw Stopped(StopReason::MemoryLimit);
  }
  product.end = count;
  product.mirror = find_mirror(product, step);
  return product;
}

/// `product` is about to be appended to those of the last production of `step`.
std::optional<uint32_t> Bank::find_mirror(const Product& product, const Step& step) const {
  const Production& production = *product.production;
  const bool is_symmetric = production.arguments.size() == 2 &&
                            production.arguments[0] == production.arguments[1] &&
                            info(production.head.op).is_symmetric();
  if (!is_symmetric) return std::nullopt;

  const auto own_index = static_cast<uint32_t>(products_.size());
  if (product.digits[0].step == product.digits[1].step) return own_index;
  for (uint32_t index = step.first_products.back(); index < own_index; ++index) {
    if (products_[index].digits[0].step == product.digits[1].step) return index;
  }
  return std::nullopt;
}

EntryId Bank::mirror_image(EntryId entry, const Product& owner, const Product& mirror) const {
  // The larger argument is the more significant digit, wherever it stands. So only arguments of
  // one size change their places in the number.
  const uint32_t own = number(entry, owner);
  if (&mirror != &owner) return entry_with_number(mirror, own);
  const uint32_t radix = owner.digits[0].count;
  const uint32_t swapped = own % radix * radix + own / radix;
  return swapped < own ? entry_with_number(owner, swapped) : kNoEntry;
}

/// kNoEntry if the term with this number was not selected.
EntryId Bank::entry_with_number(const Product& product, uint32_t number) const {
  if (product.first < first_selected_) return product.first + number;
  const auto selected =
      std::span(numbers_).subspan(product.first - first_selected_, product.end - product.first);
  const auto found = std::ranges::lower_bound(selected, number);
  if (found == selected.end() || *found != number) return kNoEntry;
  return product.first + static_cast<EntryId>(found - selected.begin());
}

/// Appends to `numbers_`, in ascending order, the numbers of the terms of `product` that `select`
/// accepts. Returns how many it accepted.
uint32_t Bank::select_numbers(const Product& product, Selector select, Workers& workers) {
  constexpr size_t kGrain = 4096;
  std::vector<std::vector<uint32_t>> chosen(product.end / kGrain + 1);
  const auto select_in_range = [&](size_t begin, size_t end, unsigned worker) {
    for (auto number = static_cast<uint32_t>(begin); number < end; ++number) {
      if (select(product, number, worker)) chosen[begin / kGrain].push_back(number);
    }
  };
  workers.run_ranges(product.end, kGrain, Workers::kNoProgress, select_in_range);

  const size_t before = numbers_.size();
  for (const std::vector<uint32_t>& batch : chosen) {
    numbers_.insert(numbers_.end(), batch.begin(), batch.end());
  }
  return static_cast<uint32_t>(numbers_.size() - before);
}

/// Fills in the arrays for the entries from `first` up to `end`. Each is alone in its class at
/// first.
void Bank::fill(const Step& step, EntryId first, EntryId end) {
  for (const Product& product : products(step)) {
    const auto id = static_cast<uint32_t>(&product - products_.data());
    for (EntryId entry = std::max(first, product.first); entry < std::min(end, product.end);
         ++entry) {
      const uint32_t term_number = number(entry, product);
      size_t place = product.first_argument + (entry - product.first) * product.digits.size();
      for (const Product::Digit& digit : product.digits) {
        arguments_[place] = steps_[digit.step].operands[digit.rank(term_number)];
        ++place;
      }
      product_ids_[entry] = id;
      ground_[entry] = product.production->closed &&
                       std::ranges::all_of(arguments(entry),
                                           [&](EntryId operand) { return is_ground(operand); });
      representatives_[entry] = entry;
    }
  }
}

void Bank::choose_operands(Entries operand_for) {
  Step& step = steps_.back();
  assert(operand_for.size() == step.count());
  assert(operand_for_.size() == step.first);
  operand_for_.insert(operand_for_.end(), operand_for.begin(), operand_for.end());
  ranks_.resize(step.end);
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    ranks_[entry] = static_cast<uint32_t>(step.operands.size());
    if (operand_for_[entry] == entry) step.operands.push_back(entry);
  }
  if (!step.operands.empty()) {
    operand_counts_[step.goal.symbol].emplace_back(step.goal.size, step.operands.size());
  }
}

EntryId Bank::find(SymbolId symbol, size_t production, Entries operands) const {
  assert(production < grammar_.symbols[symbol].productions.size());
  absl::InlinedVector<StepId, 3> sources;
  size_t size = operands.empty() ? 0 : 1;
  for (const EntryId operand : operands) {
    const StepId source = product(operand).step;
    sources.push_back(source);
    size += steps_[source].goal.size;
  }
  if (size >= steps_by_size_[symbol].size()) return kNoEntry;

  const std::vector<uint32_t>& firsts = steps_[steps_by_size_[symbol][size]].first_products;
  for (size_t id = firsts[production]; id < firsts[production + 1]; ++id) {
    const Product& candidate = products_[id];
    if (!std::ranges::equal(candidate.digits, sources, {}, &Product::Digit::step)) continue;
    uint32_t wanted = 0;
    for (size_t i = 0; i < operands.size(); ++i) {
      wanted += ranks_[operands[i]] * candidate.digits[i].stride;
    }
    return entry_with_number(candidate, wanted);
  }
  return kNoEntry;
}

TermId Bank::term(EntryId entry, TermStore& terms,
                  absl::flat_hash_map<EntryId, TermId>& known) const {
  const Production& root = production(entry);
  if (root.leaf != kNoTerm) return root.leaf;

  TermList made;
  for (const EntryId operand : arguments(entry)) {
    auto found = known.find(operand);
    if (found == known.end()) found = known.emplace(operand, term(operand, terms, known)).first;
    made.push_back(found->second);
  }
  return terms.make(root.head, made);
}

}  // namespace rulesmith
