#include "enumerator/check/survey/coverage.h"

#include <algorithm>
#include <cassert>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

namespace rulesmith {
namespace {

/// A pair with more combinations of widths and indices than this gets a random selection of them.
constexpr size_t kMostNestings = 640;

/// A place for a leaf: an argument position of a signature.
struct LeafSlot {
  const Signature* signature;
  size_t position;
};

/// The places for leaves, from left to right, if `inner` stands at `position` of `outer`. `inner`
/// may be null.
std::vector<LeafSlot> slots_of(const Signature& outer, size_t position, const Signature* inner) {
  std::vector<LeafSlot> slots;
  for (size_t i = 0; i < outer.arguments.size(); ++i) {
    if (inner == nullptr || i != position) {
      slots.push_back({&outer, i});
      continue;
    }
    for (size_t j = 0; j < inner->arguments.size(); ++j) slots.push_back({inner, j});
  }
  return slots;
}

}  // namespace

CoveragePlan::CoveragePlan(const Repertoire& repertoire, bool with_pairs, uint64_t seed)
    : repertoire_(repertoire), seed_(seed) {
  Random random(seed);
  if (with_pairs) {
    for (const Repertoire::Overloads& outers : repertoire.operators())
      add_pairs_under(outers, random);
  }
  pair_count_ = families_.size();
  for (const Repertoire::Overloads& overloads : repertoire.operators()) {
    for (const Signature& signature : overloads) families_.push_back({{{&signature}}});
  }
  for (Family& family : families_) count_rounds(family);
  list_rounds(random);
}

void CoveragePlan::add_pairs_under(const Repertoire::Overloads& outers, Random& random) {
  std::map<std::tuple<size_t, SortKind, Op>, std::vector<Nesting>> pairs;
  for (const Signature& outer : outers) {
    if (outer.is_variadic() || outer.needs_constants) continue;
    for (size_t position = 0; position < outer.arguments.size(); ++position) {
      const Sort sort = outer.arguments[position];
      for (const Repertoire::Overloads& inners : repertoire_.operators_to(sort)) {
        for (const Signature& inner : inners) {
          // An operator without arguments is among the leaves.
          if (inner.is_variadic() || inner.arguments.empty()) continue;
          pairs[{position, sort.kind(), inner.head.op}].push_back({&outer, &inner});
        }
      }
    }
  }

  for (auto& [key, nestings] : pairs) {
    random.shuffle(nestings);
    if (nestings.size() > kMostNestings) nestings.resize(kMostNestings);
    families_.push_back({std::move(nestings), std::get<size_t>(key)});
  }
}

/// Three operands of a binary operator are treated as a pair is, since that is what they stand for.
bool CoveragePlan::takes_all_tuples(const Family& family) {
  const auto [outer, inner] = family.nestings.front();
  return inner == nullptr && !outer->is_variadic();
}

void CoveragePlan::count_rounds(Family& family) const {
  if (takes_all_tuples(family)) {
    family.rounds = repertoire_.application_count(*family.nestings.front().outer);
    return;
  }

  for (const auto [outer, inner] : family.nestings) {
    const std::vector<LeafSlot> slots = slots_of(*outer, family.position, inner);
    for (const auto [signature, position] : slots)
      family.sweep =
          std::max(family.sweep, slots.size() * repertoire_.leaf_count(*signature, position));
  }
  family.rounds = std::max(2 * family.sweep, family.nestings.size());
}

/// The families are shuffled, so that no batch consists of the terms on which a rewriter is slow.
void CoveragePlan::list_rounds(Random& random) {
  std::vector<uint32_t> open(families_.size());
  std::iota(open.begin(), open.end(), 0);
  random.shuffle(open);
  for (uint32_t round = 0; !open.empty(); ++round) {
    for (const uint32_t family : open) entries_.push_back({family, round});
    std::erase_if(open, [&](uint32_t family) { return families_[family].rounds <= round + 1; });
  }
}

std::optional<size_t> CoveragePlan::pair_of(size_t number) const {
  assert(number < size());
  const size_t family = entries_[number].family;
  return family < pair_count_ ? std::optional(family) : std::nullopt;
}

TermId CoveragePlan::term(TermStore& terms, size_t number) const {
  assert(number < size());
  const uint32_t round = entries_[number].round;
  const Family& family = families_[entries_[number].family];
  const auto [outer, inner] = family.nestings[round % family.nestings.size()];
  if (takes_all_tuples(family)) return repertoire_.application(terms, *outer, round);

  // The slots take turns, and the one whose turn it is gets its next leaf.
  const std::vector<LeafSlot> slots = slots_of(*outer, family.position, inner);
  Random random(mix(seed_, number));
  const bool wants_variables = round < family.sweep;
  TermList leaves;
  for (const auto [signature, position] : slots) {
    if (leaves.size() == round % slots.size()) {
      leaves.push_back(repertoire_.leaf(*signature, position, round / slots.size()));
    } else {
      leaves.push_back(repertoire_.draw_leaf(*signature, position, wants_variables, random));
    }
  }
  if (inner == nullptr) return terms.make(outer->head, leaves);

  const Terms all(leaves);
  const size_t inner_count = inner->arguments.size();
  const Terms before = all.first(family.position);
  const Terms after = all.subspan(family.position + inner_count);
  TermList arguments(before.begin(), before.end());
  arguments.push_back(terms.make(inner->head, all.subspan(family.position, inner_count)));
  arguments.insert(arguments.end(), after.begin(), after.end());
  return terms.make(outer->head, arguments);
}

}  // namespace rulesmith
