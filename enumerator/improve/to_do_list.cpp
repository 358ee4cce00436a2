#include "enumerator/improve/to_do_list.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <functional>
#include <memory>
#include <tuple>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "enumerator/improve/listed_rules.h"
#include "enumerator/improve/shapes.h"
#include "solver/eval/instantiate.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith::improve {
namespace {

/// Whether a variable of `lhs` is both in the amount of a shift and elsewhere. Most true rules
/// about shifts are of this kind, such as x >> x = 0, but programs keep amounts and data apart.
bool shifts_by_data(const TermStore& terms, TermId lhs) {
  std::vector<TermId> amounts;
  std::vector<TermId> data;
  std::vector<TermId> pending{lhs};
  while (!pending.empty()) {
    const TermId part = pending.back();
    pending.pop_back();
    const Op op = operator_of(terms, part);
    Terms operands = terms.arguments(part);
    if (op == Op::Variable) data.push_back(part);
    if (is_shift(op)) {
      amounts.push_back(operands[1]);
      operands = operands.first(1);
    }
    pending.insert(pending.end(), operands.begin(), operands.end());
  }
  return std::ranges::any_of(variables_of(terms, amounts), [&](TermId variable) {
    return std::ranges::count(data, variable) > 0;
  });
}

/// Whether `lhs` computes something twice, with the operands swapped. A compiler merges the two in
/// another pass.
bool has_swapped_twin(const TermStore& terms, TermId lhs) {
  std::vector<TermId> commutative;
  bool is_found = false;
  for_each_subterm(terms, lhs, [&](TermId part) {
    if (!info(operator_of(terms, part)).is(kCommutative)) return;
    is_found |= std::ranges::any_of(commutative, [&](TermId other) {
      return terms.head(other) == terms.head(part) &&
             std::ranges::is_permutation(terms.arguments(other), terms.arguments(part));
    });
    commutative.push_back(part);
  });
  return is_found;
}

/// Whether `term` divides by something that is no literal.
bool has_divider(const TermStore& terms, TermId term) {
  constexpr std::array kDivisions{Op::BvUdiv, Op::BvUrem, Op::BvSdiv, Op::BvSrem,
                                  Op::BvSmod, Op::Div,    Op::Mod,    Op::Divide};
  bool is_found = false;
  for_each_subterm(terms, term, [&](TermId part) {
    if (std::ranges::count(kDivisions, operator_of(terms, part)) == 0) return;
    is_found |= constness_of(terms, terms.arguments(part).back()) == Constness::Variable;
  });
  return is_found;
}

/// Rules with the same key are folded into one entry. Its status, its saving and what it says of
/// widths speak for its variants too, so they are in the key.
uint64_t entry_key_of(const TermStore& terms, const Rule& rule) {
  uint64_t key = shape_of(terms, rule.parts(), Ignoring::SortsAndLiterals);
  key = mix(key, static_cast<uint64_t>(rule.status));
  key = mix(key, static_cast<uint64_t>(rule.merit->saves));
  return mix(key, rule.widths ? rule.widths->scope : Widths::All);
}

/// Better rules have greater keys.
auto key_of(const TermStore& terms, const Rule& rule) {
  assert(rule.merit != nullptr);
  const Score score = rule.merit->score.value_or(Score());
  const bool is_general = !rule.merit->score || !is_tied_to_width(rule.widths.get());
  const double worth = static_cast<double>(rule.merit->saves) * std::exp2(-rarity_of(terms, rule));
  return std::tuple(rule.status == Status::Proved, is_general, score.files, score.saved, worth,
                    rule.merit->saves);
}

}  // namespace

double rarity_of(const TermStore& terms, const Rule& rule) {
  constexpr double kUnusual = 4;
  double rarity = demands_of(terms, rule.lhs, rule.condition);
  if (shifts_by_data(terms, rule.lhs)) rarity += kUnusual;
  if (has_swapped_twin(terms, rule.lhs)) rarity += kUnusual;
  // Such a rule matches no less often, but hardly anyone wants it.
  if (has_divider(terms, rule.rhs) && !has_divider(terms, rule.lhs)) rarity += 2 * kUnusual;
  return rarity;
}

std::vector<Rule> as_to_do_list(const TermStore& terms, std::vector<Rule> rules) {
  using Key = decltype(key_of(terms, rules.front()));
  std::vector<std::pair<Key, Rule>> ranked;
  ranked.reserve(rules.size());
  for (Rule& rule : rules) {
    const Key key = key_of(terms, rule);
    ranked.emplace_back(key, std::move(rule));
  }
  std::ranges::stable_sort(ranked, std::greater(), &std::pair<Key, Rule>::first);

  std::vector<Rule> list;
  absl::flat_hash_map<uint64_t, std::shared_ptr<Merit>> merits;  // Of the entries, by their keys.
  for (auto& [key, rule] : ranked) {
    std::shared_ptr<Merit>& merit = merits[entry_key_of(terms, rule)];
    if (merit == nullptr) {
      merit = std::make_shared<Merit>(*rule.merit);
      rule.merit = merit;
      list.push_back(std::move(rule));
    } else {
      const std::shared_ptr<const Merit> own = std::exchange(rule.merit, nullptr);
      merit->variants.push_back(std::move(rule));
      merit->variants.insert(merit->variants.end(), own->variants.begin(), own->variants.end());
    }
  }
  return list;
}

}  // namespace rulesmith::improve
