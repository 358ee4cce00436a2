#include "enumerator/synthesis/inverses.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <ranges>
#include <utility>

// Only operators with a unique inverse are undone: sums, differences, exclusive or and its
// complement, and negations.

namespace rulesmith::synthesis {
namespace {

/// Solves `result = op(a, b)` for one argument, where the argument at `position` is `given`.
/// Returns kNoTerm for any operator that is not known to have a unique solution.
TermId other_argument(TermStore& terms, Op op, size_t position, TermId result, TermId given) {
  const auto undo_difference = [&](Op plus) {
    return terms.make(position == 0 ? op : plus, {given, result});
  };
  switch (op) {
    case Op::Xor:
    case Op::BvXor:
    case Op::BvXnor: return terms.make(op, {result, given});
    case Op::Add: return terms.make(Op::Sub, {result, given});
    case Op::BvAdd: return terms.make(Op::BvSub, {result, given});
    case Op::Sub: return undo_difference(Op::Add);
    case Op::BvSub: return undo_difference(Op::BvAdd);
    default: return kNoTerm;
  }
}

bool is_own_inverse(Op op) {
  return op == Op::Not || op == Op::Neg || op == Op::BvNot || op == Op::BvNeg;
}

}  // namespace

Inverses::Inverses(Task& task, Enumeration& enumeration)
    : task_(task),
      enumeration_(enumeration),
      inversions_(enumeration.grammar().symbols.size()),
      tables_(inversions_.size()) {
  assert(!task.outputs().empty());
  const auto* outputs = static_cast<const Uint128*>(task.output_column());
  targets_.push_back({kStart, {outputs, outputs + task.points().size()}, {}});

  // Expanding a target can append further targets.
  size_t next = 0;
  while (next < targets_.size()) {
    expand(targets_[next]);
    ++next;
  }
}

/// Adds the inversions and the inner targets for the productions of a target's symbol. A unary
/// operator is worth undoing only where it leads to another symbol, as in a grammar that has a
/// symbol for each depth.
void Inverses::expand(const Target& target) {
  TermStore& terms = enumeration_.terms();
  const Sort sort = sort_of(target.symbol);
  const std::array inputs{terms.variable("result", sort), terms.variable("given", sort)};
  for (const Production& production : enumeration_.grammar().symbols[target.symbol].productions) {
    const std::vector<SymbolId>& arguments = production.arguments;
    if (std::ranges::any_of(arguments, [&](SymbolId each) { return sort_of(each) != sort; })) {
      continue;
    }

    if (is_own_inverse(production.head.op) &&
        std::ranges::count(targets_, arguments[0], &Target::symbol) == 0) {
      const Program undo(terms, terms.make(production.head, {inputs[0]}), Terms(inputs).first(1));
      const void* column = task_.run(undo, std::array<const void*, 1>{target.column.data()});
      Target& inner = targets_.emplace_back(Target{arguments[0], target.column, target.around});
      inner.around.push_back(production.head);
      for (size_t point = 0; point < task_.points().size(); ++point) {
        store(sort, inner.column.data(), point, load(sort, column, point), boxes_);
      }
    }

    if (arguments.size() != 2) continue;
    for (size_t position = 0; position < 2; ++position) {
      const TermId other =
          other_argument(terms, production.head.op, position, inputs[0], inputs[1]);
      if (other == kNoTerm) break;
      inversions_[arguments[position]].push_back(
          {&target, &production, position, Program(terms, other, inputs)});
      enumeration_.watch(arguments[position]);
      if (arguments[0] == arguments[1] && info(production.head.op).is(kCommutative)) break;
    }
  }
}

TermId Inverses::complete(SymbolId symbol, EntryId entry, const void* column) {
  if (inversions_[symbol].empty()) return kNoTerm;
  const auto hash_of = [&](const void* values) {
    return hash_column(sort_of(symbol), values, task_.points().size());
  };
  tables_[symbol].try_emplace(hash_of(column), entry);

  for (const auto& [target, production, position, other] : inversions_[symbol]) {
    const auto& table = tables_[production->arguments[1 - position]];
    const std::array<const void*, 2> inputs{target->column.data(), column};
    const auto found = table.find(hash_of(task_.run(other, inputs)));
    if (found == table.end()) continue;

    std::array arguments{enumeration_.term(entry), enumeration_.term(found->second)};
    if (position == 1) std::swap(arguments[0], arguments[1]);
    TermId term = enumeration_.terms().make(production->head, arguments);
    for (const Operator head : std::views::reverse(target->around)) {
      term = enumeration_.terms().make(head, {term});
    }
    return term;
  }
  return kNoTerm;
}

}  // namespace rulesmith::synthesis
