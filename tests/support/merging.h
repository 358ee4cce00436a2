#pragma once

#include <gtest/gtest.h>

#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {

using Pairs = std::vector<std::pair<std::string, std::string>>;

/// Whether the two terms of each pair get the same normal form.
inline void expect_merged(const RewriterFactory& make_rewriter, const Pairs& pairs, bool merged) {
  Workbench bench;
  const std::unique_ptr<Rewriter> rewriter = make_rewriter(bench.terms);
  for (const auto& [left, right] : pairs) {
    const TermId first = rewriter->rewrite(bench.parse(left));
    const TermId second = rewriter->rewrite(bench.parse(right));
    EXPECT_EQ(first == second, merged)
        << left << " gives " << to_smtlib(bench.terms, first) << ", and " << right << " gives "
        << to_smtlib(bench.terms, second);
  }
}

}  // namespace rulesmith::test
