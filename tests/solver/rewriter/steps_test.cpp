// The steps of `std` and `ext` that are written in C++: each has a name, a comment, a counter and
// an example, and a trace of them leads from any term to its normal form.

#include <filesystem>
#include <map>
#include <regex>
#include <set>

#include <gmock/gmock.h>

#include "solver/rewriter/builtin_rules.h"
#include "solver/rewriter/trace/step_counts.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"
#include "tests/support/fixtures.h"
#include "tests/support/process.h"
#include "tests/support/random_terms.h"
#include "tests/support/rules.h"

namespace rulesmith::test {
namespace {

/// A Workbench that also has the array, the list and the function of the examples.
TermId parse_example(Workbench& bench, const std::string& text) {
  TermStore& terms = bench.terms;
  bench.variables.push_back(terms.variable("A", Sort::array(Sort::integer(), Sort::integer())));
  const Constructor cons{"cons",
                         {{"head", Sort::integer()}, {"tail", Sort::uninterpreted("List")}}};
  bench.variables.push_back(
      terms.variable("L", declare_datatypes({{"List", {}, {{"nil"}, cons}}})[0]));
  if (text != "(twice i)") return bench.parse(text);
  const TermId n = terms.variable("n", Sort::integer());
  const Operator twice = define_function(terms, "twice", {&n, 1}, terms.make(Op::Add, {n, n}));
  return terms.make(twice, {bench.parse("i")});
}

std::vector<RewriteStep> explanation_of(Rewriter& rewriter, TermId term) {
  std::vector<RewriteStep> steps;
  rewriter.explain(term, [&](const RewriteStep& step) { steps.push_back(step); });
  return steps;
}

std::vector<std::string> explained_lines(Rewriter& rewriter, TermId term) {
  std::vector<std::string> lines;
  for (const RewriteStep& step : explanation_of(rewriter, term)) {
    lines.push_back(std::string(step.depth, ' ') + std::string(step.name) + ' ' +
                    to_smtlib(step.terms, step.after));
  }
  return lines;
}

TEST(Steps, EachFiresOnItsExampleAndIsCounted) {
  const auto examples = read_examples("step_examples.tsv");
  EXPECT_EQ(examples.size(), all_rewrites().size());
  for (const Rewrite step : all_rewrites()) {
    const std::string_view name = name_of(step);
    const auto example = examples.find(name);
    ASSERT_NE(example, examples.end()) << name << " needs a row in step_examples.tsv";
    const auto& [given, expected] = example->second;
    Workbench bench;
    const TermId term = parse_example(bench, given);
    const auto counts = std::make_shared<StepCounts>();
    const std::unique_ptr<Rewriter> rewriter = with_counts(make_ext_rewriter, counts)(bench.terms);

    std::string result = "nothing";
    for (const RewriteStep& taken : explanation_of(*rewriter, term)) {
      if (taken.name == name && taken.depth == 0) result = to_smtlib(bench.terms, taken.after);
    }
    EXPECT_EQ(result, expected) << name;

    EXPECT_TRUE(counts->taken().empty());
    rewriter->rewrite(term);
    EXPECT_THAT(counts->taken(), testing::Contains(testing::Pair(name, testing::Gt(0U))));
  }
}

TEST(Steps, NoTwoStepsOrRulesShareAName) {
  std::set<std::string_view> names;
  for (const RewriteRule& rule : builtin_rules()) names.insert(rule.name);
  for (const Rewrite step : all_rewrites()) {
    EXPECT_TRUE(names.insert(name_of(step)).second) << name_of(step);
  }
}

TEST(Steps, EachHasACommentWithItsMatchAndResult) {
  const std::regex use(R"(\{Rewrite::(\w+))");
  size_t steps_in_all = 0;
  const std::filesystem::path folder = RULESMITH_SOURCE_DIR "/solver/rewriter";
  for (const auto& file : std::filesystem::recursive_directory_iterator(folder)) {
    if (file.path().extension() != ".cpp") continue;
    std::set<std::string> steps;
    size_t matches = 0;
    size_t results = 0;
    for (const std::string& line : lines_of(read_file(file.path()))) {
      std::smatch found;
      if (std::regex_search(line, found, use)) steps.insert(found[1]);
      if (line.find("// match: ") != std::string::npos) ++matches;
      if (line.find("// result: ") != std::string::npos) ++results;
    }
    EXPECT_EQ(matches, steps.size()) << file.path();
    EXPECT_EQ(results, steps.size()) << file.path();
    steps_in_all += steps.size();
  }
  EXPECT_EQ(steps_in_all, all_rewrites().size());
}

/// Whether `a` = `b` follows from the steps of depth 0 by congruence, with no other knowledge.
bool follows_from(std::span<const RewriteStep> steps, const TermStore& terms, TermId a, TermId b) {
  std::map<TermId, TermId> parent;
  const auto find = [&](TermId term) {
    while (parent.contains(term)) term = parent.at(term);
    return term;
  };
  const auto merge = [&](TermId one, TermId other) {
    if (find(one) == find(other)) return false;
    parent[find(one)] = find(other);
    return true;
  };

  std::vector<TermId> roots{a, b};
  for (const RewriteStep& step : steps) {
    if (step.depth > 0) continue;
    merge(step.before, step.after);
    roots.insert(roots.end(), {step.before, step.after});
  }
  for (bool has_merged = true; has_merged;) {
    has_merged = false;
    std::map<std::pair<uint64_t, std::vector<TermId>>, TermId> by_signature;
    for_each_subterm(terms, roots, [&](TermId term) {
      std::vector<TermId> classes;
      for (const TermId argument : terms.arguments(term)) classes.push_back(find(argument));
      const auto known = by_signature.try_emplace({terms.head(term).hash(), classes}, term).first;
      has_merged |= merge(term, known->second);
    });
  }
  return find(a) == find(b);
}

TEST(Steps, AnExplanationLeadsToTheNormalForm) {
  const std::vector<RewriteRule> own = rare(
      "(define-rule own ((x ?BitVec)) (bvneg (bvnot x)) "
      "(bvadd x (@bv 1 (@bvsize x))))");
  const std::vector<Op> operators = every_operator();
  for (const RewriterFactory& make :
       {RewriterFactory(make_std_rewriter), RewriterFactory(make_ext_rewriter),
        rewriter_with(own, make_ext_rewriter)}) {
    TermStore terms;
    RandomTerms random(terms, 1, {.widths = {1, 4}, .variables_per_sort = 2, .huge = false});
    const std::unique_ptr<Rewriter> rewriter = make(terms);
    size_t changed = 0;
    for (int round = 0; round < 1000; ++round) {
      const TermId term = random.application(random.random().pick(operators));
      const TermId normal = rewriter->rewrite(term);
      const std::vector<RewriteStep> steps = explanation_of(*rewriter, term);
      EXPECT_TRUE(follows_from(steps, terms, term, normal)) << to_smtlib(terms, term);
      if (normal == term) continue;
      ++changed;
      EXPECT_FALSE(follows_from({}, terms, term, normal));
    }
    EXPECT_GT(changed, 500U);
  }
}

TEST(Steps, AnExplanationLeavesOutWhatLedToNothing) {
  Workbench bench;
  const std::unique_ptr<Rewriter> rewriter = make_ext_rewriter(bench.terms);
  size_t steps_taken = 0;
  rewriter->report_to({.tracer = [&](const RewriteStep&) { ++steps_taken; }});
  const TermId normal = bench.parse("(str.substr x i j)");
  EXPECT_EQ(rewriter->rewrite(normal), normal);
  EXPECT_GT(steps_taken, 0U);
  EXPECT_THAT(explained_lines(*rewriter, normal), testing::IsEmpty());
}

TEST(Steps, AnExplanationDoesNotPutALaterStepInsideAnEarlierOne) {
  Workbench bench;
  Groups only_nnf;
  only_nnf.set(Group::BoolNnf, true);
  const std::unique_ptr<Rewriter> rewriter = ext_rewriter_with(only_nnf)(bench.terms);
  using testing::StartsWith;
  EXPECT_THAT(explained_lines(*rewriter, bench.parse("(not (or (and (not q) p) p))")),
              testing::ElementsAre(StartsWith("de-morgan"), " not-not q", StartsWith("de-morgan")));
}

TEST(Steps, TheManualListsEachName) {
  const std::string manual = read_file(RULESMITH_SOURCE_DIR "/docs/rewriters.md");
  for (const Rewrite step : all_rewrites()) {
    EXPECT_NE(manual.find('`' + std::string(name_of(step)) + '`'), std::string::npos)
        << name_of(step);
  }
}

TEST(Steps, AnExplanationShowsTheStepsInsideAStep) {
  Workbench bench;
  const std::unique_ptr<Rewriter> rewriter = make_ext_rewriter(bench.terms);
  EXPECT_THAT(explained_lines(*rewriter, bench.parse("(bvugt s s)")),
              testing::ElementsAre(" ult-itself false", "bv-compare-by-less false"));
  EXPECT_THAT(explained_lines(*rewriter, bench.parse("(ite (= #x08 t) (bvshl s t) u)")),
              testing::ElementsAre(" shl-everything-out #x00", " ite-of-constant #x00",
                                   " ite-of-constant u", "cases-split (ite (= #x08 t) #x00 u)"));
}

}  // namespace
}  // namespace rulesmith::test
