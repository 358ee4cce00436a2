#include "rewrite-db/review/refutation.h"

#include <vector>

#include "enumerator/runtime/json.h"

namespace rulesmith::db {

std::string refutation_of(const StoredRule& rule, Counterexample point) {
  if (rule.flipped) point.lhs_value.swap(point.rhs_value);
  Json values = Json::object();
  for (const auto& entry : point.entries) values[entry.name] = entry.value;
  return dump({{"counterexample", values},
               {"lhs_value", point.lhs_value},
               {"rhs_value", point.rhs_value},
               {"division_by_zero", point.open_results}});
}

std::optional<Counterexample> counterexample_of(const StoredRule& rule) {
  if (rule.refutation.empty()) return std::nullopt;
  const Json stored = Json::parse(rule.refutation);
  Counterexample point{{},
                       stored.at("lhs_value"),
                       stored.at("rhs_value"),
                       stored.at("division_by_zero").get<std::vector<std::string>>()};
  for (const auto& entry : stored.at("counterexample").items())
    point.entries.push_back({entry.key(), "", entry.value()});
  if (rule.flipped) point.lhs_value.swap(point.rhs_value);
  return point;
}

}  // namespace rulesmith::db
