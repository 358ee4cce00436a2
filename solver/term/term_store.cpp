#include "solver/term/term_store.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <functional>
#include <new>
#include <utility>

#include "solver/term/datatype.h"
#include "solver/term/sort_rules.h"

// Hash-consing: a table with linear probing finds the one node for each constant and application.
// Variables are not in the table, since no two variables are the same term.

namespace rulesmith {
namespace {

/// Where the table keeps an application. Unlike the hash of its syntax, this needs no look at the
/// arguments' nodes, and most applications that are asked for exist already.
uint32_t key_of(Operator head, Terms arguments) {
  constexpr uint64_t kMultiplier = 0x9e3779b97f4a7c15;
  uint64_t key = (uint64_t{head.indices[0]} << 32 | head.indices[1]) * kMultiplier;
  key = (key + static_cast<uint64_t>(head.op)) * kMultiplier;
  for (const TermId argument : arguments)
    key = (std::rotl(key, 32) + index(argument)) * kMultiplier;
  return static_cast<uint32_t>(key >> 32);
}

}  // namespace

template <class Matches>
TermStore::Slot& TermStore::find_slot(uint32_t key, const Matches& matches) {
  constexpr size_t kLeastRoom = 32;
  if (2 * nodes_.size() >= table_.size()) reserve(nodes_.size() + kLeastRoom);

  const size_t mask = table_.size() - 1;
  for (size_t place = key & mask;; place = (place + 1) & mask) {
    Slot& slot = table_[place];
    if (slot.term == kNoTerm) {
      slot.key = key;
      return slot;
    }
    if (slot.key == key && matches(slot.term)) return slot;
  }
}

void TermStore::reserve(size_t count) {
  if (2 * count < table_.size()) return;
  std::vector<Slot> larger(std::bit_ceil(2 * count + 1));
  const size_t mask = larger.size() - 1;
  for (const Slot& slot : table_) {
    if (slot.term == kNoTerm) continue;
    size_t place = slot.key & mask;
    while (larger[place].term != kNoTerm) place = (place + 1) & mask;
    larger[place] = slot;
  }
  table_ = std::move(larger);
}

TermId TermStore::append(const Node& node) {
  if (nodes_.size() == index(kNoTerm)) throw std::bad_alloc();
  nodes_.push_back(node);
  return static_cast<TermId>(nodes_.size() - 1);
}

TermId TermStore::constant(const Value& value) {
  // Value::hash and Operator::hash both mix a small code with a number. Without a further step, the
  // integer 0 would have the hash of the first variable.
  const uint64_t hash = mix(UINT64_MAX, value.hash());
  Slot& slot = find_slot(static_cast<uint32_t>(hash), [&](TermId term) {
    return is_constant(term) && this->value(term) == value;
  });
  if (slot.term == kNoTerm) {
    const Operator head(Op::Constant, static_cast<uint32_t>(values_.size()));
    values_.push_back(value);
    slot.term = append({.hash = hash, .head = head, .sort = value.sort(), .ground = true});
  }
  return slot.term;
}

TermId TermStore::element(Element which, Sort sort) {
  switch (which) {
    case Element::False: return constant(false);
    case Element::True: return constant(true);
    case Element::Zero: return constant(Value::of_number(sort, 0));
    case Element::One: return constant(Value::of_number(sort, 1));
    case Element::Ones: return constant(Value::of_number(sort, -1));
    case Element::Empty:
      return constant(sort.is_collection() ? Value(Compound::collection(sort, {})) : String());
    case Element::EmptyWord: return make(Op::StrToRe, {constant(String())});
    case Element::NoWord: return make(Op::ReNone, {});
    case Element::AnyWord: return make(Op::ReAll, {});
    case Element::None: break;
  }
  return kNoTerm;
}

TermId TermStore::variable(std::string name, Sort sort) {
  const Operator head(Op::Variable, static_cast<uint32_t>(names_.size()));
  names_.push_back(std::move(name));
  return append({.hash = head.hash(), .head = head, .sort = sort});
}

TermId TermStore::symbolic_constant(std::string name, Sort sort) {
  const Operator head(Op::Variable, static_cast<uint32_t>(names_.size()), kSymbolicConstant);
  names_.push_back(std::move(name));
  return append({.hash = head.hash(), .head = head, .sort = sort});
}

Sort TermStore::sort_of_application(Operator head, Terms arguments) const {
  const auto sorts_of = [this](Terms terms) {
    absl::InlinedVector<Sort, 8> sorts(terms.size());
    for (size_t i = 0; i < terms.size(); ++i) sorts[i] = sort(terms[i]);
    return sorts;
  };
  if (head.op != Op::Call) return result_sort(head, sorts_of(arguments));
  const Function& callee = function(head);
  check_call(callee.name, sorts_of(callee.parameters), sorts_of(arguments));
  return callee.result;
}

TermId TermStore::make(Operator head, Terms arguments) {
  assert(head.op != Op::Constant && head.op != Op::Variable);
  if (head.op == Op::Construct && arguments.empty()) {
    const Sort datatype = result_sort(head, {});
    return constant(Compound::constructed(datatype, DatatypeMember::of(head).constructor, {}));
  }
  Slot& slot = find_slot(key_of(head, arguments), [&](TermId term) {
    // With a predicate, the few ids are compared in place and not by a call of memcmp.
    return node(term).head == head &&
           std::ranges::equal(this->arguments(term), arguments, std::equal_to());
  });
  if (slot.term != kNoTerm) return slot.term;

  const Sort result = sort_of_application(head, arguments);
  if (pages_.empty() || pages_.back().capacity() - pages_.back().size() < arguments.size()) {
    // Pages grow with the store, so that a small store stays small.
    const size_t page_size = std::clamp<size_t>(nodes_.size(), 64, 16384);
    pages_.emplace_back().reserve(std::max(page_size, arguments.size()));
  }
  std::vector<TermId>& page = pages_.back();
  const auto offset = static_cast<uint32_t>(page.size());

  const OpInfo& row = info(head.op);
  bool ground = row.theory != Theory::Leaf && head.op != Op::ConstArray && !row.is(kOpen);
  const TermId body = head.op == Op::Call ? function(head).body : kNoTerm;
  bool quantified = row.theory == Theory::Quantifiers || (body != kNoTerm && is_quantified(body));
  uint64_t hash = head.hash();
  for (const TermId argument : arguments) {
    page.push_back(argument);
    hash = mix(hash, node(argument).hash);
    quantified = quantified || is_quantified(argument);
    ground = ground && is_ground(argument);
  }

  slot.term = append({.hash = hash,
                      .head = head,
                      .sort = result,
                      .page = static_cast<uint32_t>(pages_.size() - 1),
                      .offset = offset,
                      .count = static_cast<uint32_t>(arguments.size()),
                      .ground = ground && !quantified,
                      .quantified = quantified});
  return slot.term;
}

Operator TermStore::add_function(Function function) {
  functions_.push_back(std::move(function));
  return {Op::Call, static_cast<uint32_t>(functions_.size() - 1)};
}

}  // namespace rulesmith
