#include "enumerator/discover/report/snapshot.h"

#include <cassert>
#include <vector>

namespace rulesmith {

void ReportSnapshot::add(std::span<const Rule> rules, bool copies_terms) {
  for (const Rule& rule : rules) {
    report_.rules.push_back(copies_terms ? copy_rule(source_, rule, terms_)
                                         : Rule{kNoTerm, kNoTerm, rule.size, rule.status});
  }
}

void ReportSnapshot::update(const Report& report) {
  std::vector<Rule> rules = std::move(report_.rules);
  assert(rules.size() <= report.rules.size());
  for (size_t i = 0; i < rules.size(); ++i) rules[i].widths = report.rules[i].widths;
  report_ = report;
  report_.rules = std::move(rules);
}

}  // namespace rulesmith
