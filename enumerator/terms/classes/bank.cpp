#include "enumerator/terms/classes/bank.h"

#include <algorithm>
#include <numeric>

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

/// Row i counts, by their total size below `size`, the tuples for the arguments from i on.
std::vector<std::vector<double>> Bank::combinations(const Production& production, Size size,
                                                    const Stock& stock) {
  std::vector rows(production.arguments.size() + 1, std::vector<double>(size));
  rows.back().front() = 1;
  for (size_t i = production.arguments.size(); i-- > 0;) {
    for (const auto& [own, count] : stock[production.arguments[i]]) {
      for (Size total = own; total < size; ++total)
        rows[i][total] += count * rows[i + 1][total - own];
    }
  }
  return rows;
}

std::vector<double> Bank::forecast(std::span<const Goal> goals) const {
  Stock stock = stock_;
  std::vector<double> counts;
  for (const auto& [symbol, size] : goals) {
    double count = 0;
    for (const Production& production : grammar_.symbols[symbol].productions) {
      if (production.arguments.empty() != (size == 0)) continue;
      count += size == 0 ? 1 : combinations(production, size, stock).front().back();
    }
    if (count > 0) stock[symbol].emplace_back(size, count);
    counts.push_back(count);
  }
  return counts;
}

bool Bank::exhausted() const {
  if (first_selected_ != kNoEntry) return false;
  for (SymbolId symbol = 0; symbol < stock_.size(); ++symbol) {
    for (const Production& production : grammar_.symbols[symbol].productions) {
      size_t largest = production.arguments.empty() ? 0 : 1;
      for (const SymbolId argument : production.arguments) {
        largest += stock_[argument].empty() ? 0 : stock_[argument].back().first;
      }
      if (largest >= steps_by_size_[symbol].size()) return false;
    }
  }
  return true;
}

const Step& Bank::grow(Goal goal, Workers& workers, std::optional<Selector> select) {
  const std::vector<Production>& productions = grammar_.symbols[goal.symbol].productions;
  size_t widest = 0;
  for (const Production& production : productions)
    widest = std::max(widest, production.arguments.size());
  const auto make_room = [&](double count) {
    if (static_cast<double>(size()) + count >= kNoEntry) throw Stopped(StopReason::MemoryLimit);
    // The arrays here, and what classifying and filtering need at their peak.
    workers.budget().reserve(
        count * static_cast<double>(56 + sizeof(EntryId) * std::min<size_t>(widest, 3)));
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
      Product product = lay_out(production, sizes, step);
      const uint32_t count = select ? choose_numbers(product, *select, workers) : product.end;
      if (count > 1024 && select) make_room(static_cast<double>(numbers_.size()));
      product.first = step.end;
      product.end = step.end += count;
      product.first_argument = std::exchange(argument_count, argument_count + count * sizes.size());
      products_.push_back(std::move(product));
    });
  }
  step.first_products.push_back(static_cast<uint32_t>(products_.size()));

  arguments_.resize(argument_count);
  product_ids_.resize(step.end);
  ground_.resize(step.end);
  leaders_.resize(step.end);
  workers.run_ranges(step.count(), 1 << 16, 0, [&](size_t begin, size_t end, unsigned /*worker*/) {
    fill(step, static_cast<EntryId>(first + begin), static_cast<EntryId>(first + end));
  });
  steps_by_size_[goal.symbol].push_back(step.id);
  return steps_.emplace_back(std::move(step));
}

/// Goes through the ways to share the size out among the arguments, the left ones getting most
/// first. The counts of combinations keep it from every choice that leads nowhere.
void Bank::for_each_product(const Production& production, Size size, ProductSink visit) const {
  const size_t arity = production.arguments.size();
  if (arity == 0) return visit({});
  const auto rows = combinations(production, size, stock_);
  std::vector<Size> sizes;
  Size left = size - 1;
  Size below = UINT32_MAX;  // The next argument's size must be less than this.
  while (true) {
    const size_t position = sizes.size();
    std::optional<Size> choice;
    if (position == arity) {
      visit(sizes);
    } else {
      for (const auto& [own, count] : stock_[production.arguments[position]]) {
        if (own < below && own <= left && rows[position + 1][left - own] > 0) choice = own;
      }
    }
    if (choice) {
      sizes.push_back(*choice);
      left -= *choice;
      below = UINT32_MAX;
    } else if (sizes.empty()) {
      return;
    } else {
      left += below = sizes.back();
      sizes.pop_back();
    }
  }
}

/// The largest argument is the slowest digit, so that neighbouring entries share the most. The
/// product comes back with entries from 0.
Product Bank::lay_out(const Production& production, std::span<const Size> sizes,
                      const Step& step) const {
  Product product{&production, step.id, 0, 0, 0, {}};
  product.digits.resize(sizes.size());
  std::vector<size_t> positions(sizes.size());
  std::iota(positions.rbegin(), positions.rend(), 0);
  std::ranges::stable_sort(positions, {}, [&](size_t position) { return sizes[position]; });
  uint32_t count = 1;
  for (const size_t position : positions) {
    const StepId source = steps_by_size_[production.arguments[position]][sizes[position]];
    product.digits[position] = {source, count, static_cast<uint32_t>(steps_[source].parts.size())};
    if (__builtin_mul_overflow(count, product.digits[position].count, &count))
      throw Stopped(StopReason::MemoryLimit);
  }
  product.end = count;
  return product;
}

/// Returns how many there are.
uint32_t Bank::choose_numbers(const Product& product, Selector select, Workers& workers) {
  constexpr size_t kGrain = 4096;
  std::vector<std::vector<uint32_t>> chosen(product.end / kGrain + 1);
  workers.run_ranges(product.end, kGrain, 0, [&](size_t begin, size_t end, unsigned worker) {
    for (auto number = static_cast<uint32_t>(begin); number < end; ++number) {
      if (select(product, number, worker)) chosen[begin / kGrain].push_back(number);
    }
  });
  const size_t before = numbers_.size();
  for (const std::vector<uint32_t>& batch : chosen)
    numbers_.insert(numbers_.end(), batch.begin(), batch.end());
  return static_cast<uint32_t>(numbers_.size() - before);
}

void Bank::fill(const Step& step, EntryId first, EntryId end) {
  for (const Product& product : products(step)) {
    const auto id = static_cast<uint32_t>(&product - products_.data());
    for (EntryId entry = std::max(first, product.first); entry < std::min(end, product.end);
         ++entry) {
      const uint32_t own = number(entry, product);
      size_t place = product.first_argument + (entry - product.first) * product.digits.size();
      for (const Product::Digit& digit : product.digits) {
        arguments_[place++] = steps_[digit.step].parts[digit.rank(own)];
      }
      product_ids_[entry] = id;
      ground_[entry] =
          product.production->closed &&
          std::ranges::all_of(arguments(entry), [&](EntryId part) { return is_ground(part); });
      leaders_[entry] = entry;
    }
  }
}

void Bank::choose_parts(Entries stand_ins) {
  Step& step = steps_.back();
  stand_ins_.insert(stand_ins_.end(), stand_ins.begin(), stand_ins.end());
  ranks_.resize(step.end);
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    ranks_[entry] = static_cast<uint32_t>(step.parts.size());
    if (stand_ins_[entry] == entry) step.parts.push_back(entry);
  }
  if (!step.parts.empty()) stock_[step.goal.symbol].emplace_back(step.goal.size, step.parts.size());
}

EntryId Bank::find(SymbolId symbol, size_t production, Entries parts) const {
  absl::InlinedVector<StepId, 3> sources;
  size_t size = parts.empty() ? 0 : 1;
  for (const EntryId part : parts)
    size += steps_[sources.emplace_back(product(part).step)].goal.size;
  if (size >= steps_by_size_[symbol].size()) return kNoEntry;
  const std::vector<uint32_t>& firsts = steps_[steps_by_size_[symbol][size]].first_products;
  for (size_t id = firsts[production]; id < firsts[production + 1]; ++id) {
    const Product& candidate = products_[id];
    if (!std::ranges::equal(candidate.digits, sources, {}, &Product::Digit::step)) continue;
    uint32_t wanted = 0;
    for (size_t i = 0; i < parts.size(); ++i)
      wanted += ranks_[parts[i]] * candidate.digits[i].stride;
    if (candidate.first < first_selected_) return candidate.first + wanted;
    const auto own = std::span(numbers_).subspan(candidate.first - first_selected_,
                                                 candidate.end - candidate.first);
    const auto found = std::ranges::lower_bound(own, wanted);
    if (found != own.end() && *found == wanted)
      return candidate.first + static_cast<EntryId>(found - own.begin());
  }
  return kNoEntry;
}

TermId Bank::term(EntryId entry, TermStore& terms,
                  absl::flat_hash_map<EntryId, TermId>& known) const {
  const Production& root = production(entry);
  if (root.leaf != kNoTerm) return root.leaf;
  TermList made;
  for (const EntryId part : arguments(entry)) {
    auto found = known.find(part);
    if (found == known.end()) found = known.emplace(part, term(part, terms, known)).first;
    made.push_back(found->second);
  }
  return terms.make(root.head, made);
}

}  // namespace rulesmith
