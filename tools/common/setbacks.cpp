#include "tools/common/setbacks.h"

#include <fmt/core.h>

#include "rewrite-db/report/text.h"
#include "tools/common/messages.h"

namespace rulesmith {
namespace {

template <class Describe>
void tell_some(std::span<const db::StoredRule> rules, std::string_view label,
               const Describe& describe) {
  constexpr size_t kMostNamed = 20;
  for (const db::StoredRule& rule : rules.first(std::min(rules.size(), kMostNamed)))
    tell(fmt::format("{}: {}  {}: {}", label, rule.id, db::equation_text(rule), describe(rule)));
  if (rules.size() > kMostNamed)
    tell(fmt::format("{}: and {} more", label, rules.size() - kMostNamed));
}

}  // namespace

void tell_setbacks(const db::StatusChanges& changes) {
  tell_some(changes.regressed, "regression",
            [](const db::StoredRule& /*rule*/) { return "the rewriter no longer covers it"; });
  tell_some(changes.refuted, "refuted", db::refutation_text);
}

}  // namespace rulesmith
