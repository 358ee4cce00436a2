// Tests whole runs of `discover` against known counts of classes and against Z3.

#include <atomic>
#include <map>
#include <memory>
#include <span>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include <gmock/gmock.h>

#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"
#include "tests/support/process.h"

namespace rulesmith::test {
namespace {

struct KnownCount {
  Size size = 0;
  std::string terms;
  size_t classes = 0;
  std::string kind;
};

std::map<std::string, std::vector<KnownCount>> known_counts() {
  std::map<std::string, std::vector<KnownCount>> counts;
  for (const std::string& line : lines_of(read_file(grammar_path("counts.tsv")))) {
    std::string grammar;
    KnownCount row;
    if (std::istringstream(line) >> grammar >> row.size >> row.terms >> row.classes >> row.kind) {
      counts[grammar].push_back(row);
    }
  }
  return counts;
}

TEST(Discovery, FindsTheKnownCounts) {
  const auto counts = known_counts();
  ASSERT_EQ(counts.size(), 14U);
  for (const auto& [name, rows] : counts) {
    const Report report = Loaded::shipped(name).run({.max_size = rows.back().size, .threads = 2});
    for (const KnownCount& row : rows) {
      SCOPED_TRACE(name + " at size " + std::to_string(row.size));
      const SizeSummary& found = report.sizes.at(row.size);
      EXPECT_EQ(found.terms.to_string(), row.terms);
      EXPECT_EQ(report.exhaustive, row.kind == "exhaustive");
      EXPECT_LE(found.classes, row.classes);
      EXPECT_GE(100 * found.classes, (report.exhaustive ? 100 : 99) * row.classes);
    }
  }
}

/// Z3's answer for each rule: "unsat" if it is true.
std::vector<std::string> ask_z3(const Loaded& loaded, const Report& report) {
  Printer printer(loaded.terms);
  std::string script = "(set-logic QF_BV)\n";
  for (const TermId variable : report.variables) {
    script += "(declare-const " + printer.text(variable) + ' ' +
              loaded.terms.sort(variable).name() + ")\n";
  }
  for (const Rule& rule : report.rules) {
    script += "(push)(assert (distinct " + printer.text(rule.lhs) + ' ' + printer.text(rule.rhs) +
              "))(check-sat)(pop)\n";
  }
  return lines_of(run({"z3", "-in"}, script).out);
}

TEST(Discovery, Z3RefutesNoProvedRule) {
  for (const auto& [name, size] : {std::pair("bvterm4.sy", 3U),
                                   {"bv4-3vars.sy", 3U},
                                   {"bvpred4.sy", 3U},
                                   {"crci.sy", 8U},
                                   {"bool-3vars.sy", 4U}}) {
    Loaded loaded = Loaded::shipped(name);
    const Report report = loaded.run({.max_size = size});
    ASSERT_GT(report.rules.size(), 100U);
    EXPECT_THAT(report.rules, testing::Each(testing::Field(&Rule::status, Status::Proved)));
    EXPECT_EQ(ask_z3(loaded, report), std::vector<std::string>(report.rules.size(), "unsat"))
        << name;
  }
}

TEST(Discovery, FalseRulesFromTooFewPointsAreOnlyTested) {
  Loaded loaded = Loaded::shipped("bvterm32.sy");
  const Report report = loaded.run({.max_size = 1, .sampling = {Sampler::Random, 10}});
  EXPECT_THAT(ask_z3(loaded, report), testing::Contains("sat"));
  EXPECT_THAT(report.rules, testing::Each(testing::Field(&Rule::status, Status::Tested)));
}

TEST(Discovery, TheResultIsTheSameOnAnyNumberOfThreads) {
  for (const auto& [name, size] : {std::pair("bvterm4.sy", 4U),
                                   {"strpred.sy", 2U},
                                   {"regex.sy", 3U},
                                   {"intterm.sy", 2U},
                                   {"crci.sy", 7U}}) {
    Loaded loaded = Loaded::shipped(name);
    const std::vector<std::string> alone = loaded.spell(loaded.run({.max_size = size}));
    EXPECT_FALSE(alone.empty());
    for (const unsigned threads : {2U, 7U}) {
      EXPECT_TRUE(loaded.spell(loaded.run({.max_size = size, .threads = threads})) == alone)
          << name;
    }
  }
}

TEST(Discovery, PrintsOnlyWhatTheRewriterMisses) {
  Loaded loaded = Loaded::shipped("bvterm4.sy");
  const Report report = loaded.run({.max_size = 3, .filters = {false, false, false}});
  const std::unique_ptr<Rewriter> rewriter = make_std_rewriter(loaded.terms);
  absl::flat_hash_set<TermId> normal_forms;
  const std::vector<TermId> all = loaded.all_terms(3).at(kStart);
  for (const TermId term : all) normal_forms.insert(rewriter->rewrite(term));
  EXPECT_EQ(report.rules.size(), normal_forms.size() - report.sizes.back().classes);
  for (const Rule& rule : report.rules) {
    ASSERT_NE(rewriter->rewrite(rule.lhs), rewriter->rewrite(rule.rhs));
  }
}

/// Wrongly rewrites every term to one constant.
class MergesEverything final : public Rewriter {
 public:
  explicit MergesEverything(TermStore& terms) : terms_(terms) {}
  TermId rewrite(TermId term) override {
    return terms_.constant(Value::numbered(terms_.sort(term), 0));
  }
  Traits traits() const override { return Traits::of_black_box(/*nanoseconds=*/300); }

 private:
  TermStore& terms_;
};

TEST(Discovery, TheClassesDoNotDependOnTheRewriter) {
  const RewriterFactory wrong = [](TermStore& terms) {
    return std::make_unique<MergesEverything>(terms);
  };
  for (const char* name : {"strterm.sy", "strpred.sy", "intterm.sy", "bvterm32.sy"}) {
    const auto classes_with = [&](const RewriterFactory& rewriter) {
      return Loaded::shipped(name).run({.max_size = 2, .rewriter = rewriter}).sizes.back().classes;
    };
    const size_t by_values_alone = classes_with(wrong);
    EXPECT_EQ(classes_with(make_none_rewriter), by_values_alone) << name;
    EXPECT_EQ(classes_with(make_ext_rewriter), by_values_alone) << name;
  }
}

TEST(Discovery, ComparesRegularExpressionsByWhatTheyAccept) {
  Loaded loaded(
      R"((synth-fun f ((x String)) RegLan ((R RegLan ((str.to_re x) (re.* R) (re.opt R) (re.++ R R))))))");
  const std::vector<std::string> rules = loaded.spell(loaded.run({.max_size = 3}));
  EXPECT_THAT(
      rules, testing::UnorderedElementsAre("(re.* (re.opt (str.to_re x))) = (re.* (str.to_re x))",
                                           "(re.opt (re.* (str.to_re x))) = (re.* (str.to_re x))"));
}

TEST(Discovery, AnInterruptKeepsTheSizesThatAreDone) {
  Loaded loaded = Loaded::shipped("bvterm4.sy");
  std::atomic<bool> interrupt = false;
  size_t announced = 0;
  const auto on_rules = [&](std::span<const Rule> rules) {
    announced += rules.size();
    interrupt = rules.back().size == 2;
  };
  const Report report = discover(loaded.grammar, loaded.terms, {.max_size = 5},
                                 Budget({.interrupt = &interrupt}), {on_rules});
  EXPECT_EQ(report.stopped, StopReason::Interrupt);
  EXPECT_EQ(report.sizes.size(), 3U);
  EXPECT_EQ(announced, report.rules.size());
  EXPECT_EQ(loaded.spell(report), loaded.spell(loaded.run({.max_size = 2})));
}

TEST(Discovery, ProgressAddsUpToWhatWasExpected) {
  Loaded loaded = Loaded::shipped("bvterm4.sy");
  Progress progress;
  discover(loaded.grammar, loaded.terms, {.max_size = 3}, Budget(), {.progress = &progress});
  EXPECT_EQ(progress.size, 3U);
  EXPECT_NEAR(progress.done / progress.expected, 1, 0.01);
}

}  // namespace
}  // namespace rulesmith::test
