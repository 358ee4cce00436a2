#include "enumerator/discover/report/snapshot.h"

#include <cassert>
#include <vector>

#include "solver/term/transform.h"

namespace rulesmith {

void ReportSnapshot::add(std::span<const Rule> rules, bool copies_terms) {
  for (Rule rule : rules) {
    rule.lhs = copies_terms ? copy_term(source_, rule.lhs, terms_) : kNoTerm;
    rule.rhs = copies_terms ? copy_term(source_, rule.rhs, terms_) : kNoTerm;
    report_.rules.push_back(std::move(rule));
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
