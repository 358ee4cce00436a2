#include "enumerator/check/grammar_check.h"

#include <gtest/gtest.h>

#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

/// `ext`, in which one step in C++ is broken: it gives the first argument of what it matches. Only
/// the last step on a term is broken, so that no other step has to work on its result.
class BrokenExt final : public Rewriter {
 public:
  BrokenExt(TermStore& terms, Rewrite broken)
      : terms_(terms), broken_(name_of(broken)), ext_(make_ext_rewriter(terms)) {}

  TermId rewrite(TermId term) override {
    std::vector<RewriteStep> steps;
    ext_->explain(term, [&](const RewriteStep& step) { steps.push_back(step); });
    TermId result = ext_->rewrite(term);
    if (!steps.empty() && steps.back().name == broken_ && steps.back().after == result) {
      result = terms_.argument(steps.back().before, 0);
      steps.back().after = result;
    }
    if (tracer_) std::ranges::for_each(steps, tracer_);
    return result;
  }
  void report_to(const StepListeners& listeners) override { tracer_ = listeners.tracer; }

 private:
  TermStore& terms_;
  std::string_view broken_;
  std::unique_ptr<Rewriter> ext_;
  Tracer tracer_;
};

TEST(GrammarCheck, BlamesAStepInCppByItsName) {
  for (const Rewrite broken : {Rewrite::LshrAllOut, Rewrite::BvNotNot}) {
    Loaded loaded = Loaded::shipped("bvterm4.sy");
    const auto make = [&](TermStore& terms) { return std::make_unique<BrokenExt>(terms, broken); };
    const Budget budget;
    Progress progress;
    Workers workers(1, budget, progress);
    CheckReport report;
    check_grammar(loaded.grammar, loaded.terms, {.max_size = 2, .rewriter = make}, workers, report);
    ASSERT_EQ(report.findings.size(), 1U);
    EXPECT_EQ(report.findings[0].verdict, RuleVerdict::Unsound);
    EXPECT_EQ(report.findings[0].name, name_of(broken));
  }
}

}  // namespace
}  // namespace rulesmith::test
