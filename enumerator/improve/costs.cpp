#include "enumerator/improve/costs.h"

#include <algorithm>
#include <cassert>
#include <iterator>

#include <absl/container/flat_hash_set.h>

#include "solver/eval/instantiate.h"
#include "solver/formats/llvm/ir/speller.h"
#include "solver/formats/semantics/semantics.h"

namespace rulesmith {
namespace {

template <class Key>
int64_t cost_in(const std::map<Key, int64_t>& table, const Key& key) {
  const auto found = table.find(key);
  return found == table.end() ? 1 : found->second;
}

}  // namespace

int64_t applications_in_root(const TermStore& terms, TermId term) {
  const int64_t operands = std::ssize(terms.arguments(term));
  if (operands == 0) return 0;
  return info(terms.op(term)).arity == Arity::Fixed ? 1 : std::max<int64_t>(operands - 1, 1);
}

void Costs::set(TermId tile, Terms holes, int64_t cost) {
  assert(std::ranges::count(holes, tile) == 0);
  tiles_.push_back({tile, TermList(holes.begin(), holes.end()), cost});
}

bool Costs::has_price(const std::string& function) const {
  return cost_in(by_function_, function) != 1;
}

bool Costs::Tile::covers(const TermStore& terms, TermId part, TermId given, TermList& rest) const {
  if (terms.sort(part) != terms.sort(given)) return false;
  if (std::ranges::count(holes, part) > 0) {
    rest.push_back(given);
    return true;
  }
  const Terms parts = terms.arguments(part);
  TermList operands(terms.arguments(given).begin(), terms.arguments(given).end());
  if (terms.head(part) != terms.head(given) || parts.size() != operands.size()) return false;

  const auto covers_operands = [&] {
    const size_t before = rest.size();
    for (size_t i = 0; i < parts.size(); ++i) {
      if (covers(terms, parts[i], operands[i], rest)) continue;
      rest.resize(before);
      return false;
    }
    return true;
  };
  if (covers_operands()) return true;
  std::ranges::reverse(operands);
  return info(terms.op(part)).is(kCommutative) && covers_operands();
}

std::optional<int64_t> Costs::of_instruction(TermStore& terms, TermId term, TermList& rest) const {
  llvm::Spelling spelling;
  try {
    spelling = llvm::Speller(terms).spell(term);
  } catch (const Unsupported&) {
    return std::nullopt;
  }
  rest.insert(rest.end(), spelling.operands.begin(), spelling.operands.end());
  if (spelling.opcode == nullptr) return 0;
  const auto given =
      spelling.opcode->op ? by_operator_.find(*spelling.opcode->op) : by_operator_.end();
  if (given != by_operator_.end()) return given->second;
  return cost_in(by_function_, std::string(spelling.opcode->name));
}

int64_t Costs::of_root(TermStore& terms, TermId term, TermList& rest) const {
  for (const Tile& tile : tiles_) {
    if (tile.covers(terms, tile.term, term, rest)) return tile.cost;
  }
  const Terms operands = terms.arguments(term);
  if (operands.empty() || constness_of(terms, term) == Constness::Symbolic) return 0;

  const Operator head = terms.head(term);
  if (counts_instructions_ && head.op != Op::Call) {
    if (const std::optional<int64_t> cost = of_instruction(terms, term, rest)) return *cost;
  }
  rest.insert(rest.end(), operands.begin(), operands.end());
  if (head.op == Op::Call) return cost_in(by_function_, terms.function(head).name);
  return cost_in(by_operator_, head.op) * applications_in_root(terms, term);
}

std::optional<int64_t> Costs::of(TermStore& terms, TermId term) const {
  int64_t cost = 0;
  absl::flat_hash_set<TermId> paid;
  TermList rest{term};
  while (!rest.empty()) {
    const TermId part = rest.back();
    rest.pop_back();
    if (terms.op(part) == Op::Foreign) return std::nullopt;
    if (paid.insert(part).second) cost += of_root(terms, part, rest);
  }
  return cost;
}

}  // namespace rulesmith
