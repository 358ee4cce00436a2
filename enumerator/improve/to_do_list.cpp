#include "enumerator/improve/to_do_list.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <functional>
#include <memory>
#include <tuple>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "enumerator/improve/listed_rules.h"
#include "enumerator/improve/shapes.h"

namespace rulesmith::improve {
namespace {

/// Better rules have greater keys.
auto key_of(const TermStore& terms, const Rule& rule) {
  assert(rule.merit != nullptr);
  const Score score = rule.merit->score.value_or(Score());
  const bool is_general = !rule.merit->score || !is_tied_to_width(rule.widths.get());
  const double worth = static_cast<double>(rule.merit->saves) *
                       std::exp2(-demands_of(terms, rule.lhs, rule.condition));
  return std::tuple(rule.status == Status::Proved, is_general, score.files, score.saved, worth,
                    rule.merit->saves);
}

}  // namespace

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
  absl::flat_hash_map<uint64_t, std::shared_ptr<Merit>> merits;  // Of the entries, by their shapes.
  for (auto& [key, rule] : ranked) {
    // An entry's status speaks for its variants too.
    const uint64_t shape = mix(shape_of(terms, rule.parts(), Ignoring::SortsAndLiterals),
                               static_cast<uint64_t>(rule.status));
    std::shared_ptr<Merit>& merit = merits[shape];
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
