// The filters are judged by a checker that shares nothing with them: it writes out every term,
// sorts them into classes with the plain evaluator, and closes the printed rules naively.

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <gmock/gmock.h>

#include "enumerator/discover/explanation.h"
#include "solver/eval/evaluator.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

using Bindings = std::map<TermId, TermId>;

bool match(const TermStore& terms, TermId pattern, TermId term, Bindings& bindings) {
  if (terms.op(pattern) == Op::Variable) {
    return terms.sort(pattern) == terms.sort(term) &&
           bindings.emplace(pattern, term).first->second == term;
  }
  return terms.head(pattern) == terms.head(term) &&
         std::ranges::equal(terms.arguments(pattern), terms.arguments(term),
                            [&](TermId a, TermId b) { return match(terms, a, b, bindings); });
}

/// The equalities on a set of terms that follow from the rewriter, instances of rules, and
/// congruence.
class Closure {
 public:
  Closure(TermStore& terms, const std::set<TermId>& universe, std::span<const Rule> rules,
          Rewriter& rewriter)
      : terms_(terms) {
    for (const TermId term : universe) {
      join(term, rewriter.rewrite(term));
      for (const Rule& rule : rules) {
        instantiate(rule.lhs, rule.rhs, term, universe);
        instantiate(rule.rhs, rule.lhs, term, universe);
      }
    }
    bool changed = true;
    while (changed) changed = close_under_congruence();
  }

  TermId find(TermId term) {
    while (parents_.size() <= index(term)) parents_.push_back(static_cast<TermId>(parents_.size()));
    const TermId parent = parents_[index(term)];
    if (parent == term) return term;
    const TermId root = find(parent);
    parents_[index(term)] = root;
    return root;
  }

 private:
  bool join(TermId a, TermId b) {
    a = find(a);
    b = find(b);
    parents_[index(std::max(a, b))] = std::min(a, b);
    return a != b;
  }

  /// If `term` is an instance of `from`, joins it with the same instance of `to`. A variable that
  /// only `to` has may stand for anything, so `term` is then joined with every such instance in
  /// `universe`.
  void instantiate(TermId from, TermId to, TermId term, const std::set<TermId>& universe) {
    if (terms_.op(from) != terms_.op(term) || terms_.op(from) == Op::Variable) return;
    Bindings bindings;
    if (!match(terms_, from, term, bindings)) return;
    TermList variables;
    TermList images;
    bool open = false;
    for_each_subterm(terms_, to, [&](TermId subterm) {
      if (terms_.op(subterm) != Op::Variable) return;
      open |= !bindings.contains(subterm);
      variables.push_back(subterm);
      images.push_back(bindings.contains(subterm) ? bindings[subterm] : subterm);
    });
    join(term, substitute(terms_, to, variables, images));
    if (!open) return;
    const auto agrees = [&](const auto& binding) {
      const auto known = bindings.find(binding.first);
      return known == bindings.end() || known->second == binding.second;
    };
    for (const auto& [other, its_bindings] : instances(to, universe)) {
      if (std::ranges::all_of(its_bindings, agrees)) join(term, other);
    }
  }

  /// The terms of `universe` that match `pattern`, each with its bindings.
  const std::vector<std::pair<TermId, Bindings>>& instances(TermId pattern,
                                                            const std::set<TermId>& universe) {
    const auto [entry, is_new] = instances_.try_emplace(pattern);
    if (!is_new) return entry->second;

    for (const TermId term : universe) {
      Bindings bindings;
      if (terms_.op(term) == terms_.op(pattern) && match(terms_, pattern, term, bindings)) {
        entry->second.emplace_back(term, bindings);
      }
    }
    return entry->second;
  }

  /// Joins congruent terms once, and returns whether any classes were merged.
  bool close_under_congruence() {
    bool changed = false;
    std::map<std::vector<uint64_t>, TermId> seen;
    for (size_t id = 0; id < terms_.size(); ++id) {
      const auto term = static_cast<TermId>(id);
      std::vector<uint64_t> key{terms_.head(term).hash()};
      for (const TermId argument : terms_.arguments(term)) key.push_back(index(find(argument)));
      changed |= join(term, seen.emplace(key, term).first->second);
    }
    return changed;
  }

  TermStore& terms_;
  std::vector<TermId> parents_;
  std::map<TermId, std::vector<std::pair<TermId, Bindings>>> instances_;
};

/// The terms of each symbol, grouped by their values on every input or on a sample. The groups are
/// the true classes if their number is that of the true classes. `start_classes` gets the number of
/// groups of start terms.
std::vector<std::vector<TermId>> true_classes(Loaded& loaded, Size size, size_t& start_classes) {
  const Points points = sample_points(loaded.grammar, loaded.terms, {.count = 400}, Budget());
  const size_t stride = points.size() > 400 ? 11 : 1;
  std::vector<std::vector<TermId>> classes;
  for (const std::vector<TermId>& members : loaded.all_terms(size)) {
    std::map<std::string, std::vector<TermId>> by_values;
    for (const TermId term : members) {
      std::string values;
      for (size_t point = 0; point < points.size(); point += stride) {
        Assignment assignment;
        for (size_t i = 0; i < points.values.size(); ++i) {
          assignment.values[loaded.grammar.variables[i]] = points.values[i][point];
        }
        values += to_smtlib(evaluate(loaded.terms, term, assignment));
      }
      by_values[values].push_back(term);
    }
    if (classes.empty()) start_classes = by_values.size();
    for (const auto& entry : by_values) classes.push_back(entry.second);
  }
  return classes;
}

/// Returns a pair of equal terms that the rules do not derive, if there is one.
std::string underived_pair(const Loaded& loaded, const std::vector<std::vector<TermId>>& classes,
                           std::vector<Rule> rules, const RewriterFactory& make_rewriter) {
  TermStore terms = loaded.terms;
  std::set<TermId> universe;
  for (const std::vector<TermId>& members : classes) {
    universe.insert(members.begin(), members.end());
  }
  Closure closure(terms, universe, rules, *make_rewriter(terms));
  for (const std::vector<TermId>& members : classes) {
    for (const TermId term : members) {
      if (closure.find(term) != closure.find(members.front())) {
        return to_smtlib(terms, term) + " = " + to_smtlib(terms, members.front());
      }
    }
  }
  return "";
}

struct Case {
  const char* name;
  Size size;
  const char* text;
};

constexpr auto kCases = std::to_array<Case>({
    {"Booleans", 2,
     "(synth-fun f ((a Bool) (b Bool) (c Bool)) Bool ((S Bool (a b c (not S) (and S S) (xor S "
     "S)))))"},
    {"Implications", 3, "(synth-fun f ((a Bool) (b Bool)) Bool ((S Bool (a b (not S) (=> S S)))))"},
    {"BitVectors", 2, R"((synth-fun f ((s (BitVec 2)) (t (BitVec 2))) (BitVec 2)
        ((S (BitVec 2) (s t #b01 (bvneg S) (bvlshr S S) (bvmul S S) (bvsub S S))))))"},
    {"TwoSorts", 3, R"((synth-fun f ((s (BitVec 2)) (t (BitVec 2)) (p Bool)) Bool
        ((S Bool (p (not S) (bvult V V))) (V (BitVec 2) (s t (bvnot V) (ite S V V))))))"},
    {"Layers", 4, R"((synth-fun f ((x Bool) (y Bool) (z Bool)) Bool
        ((S Bool ((and A A) (not A) (and B A))) (A Bool (x (or B B) (not B))) (B Bool (y z (not y) (xor y z))))))"},
    {"ChainsAndMacros", 3, R"((define-fun nand ((a Bool) (b Bool)) Bool (not (and a b)))
        (synth-fun f ((x Bool) (y Bool)) Bool
        ((S Bool (A (not (or S A)) (not S))) (A Bool (y true (nand A x))))))"},
});

class Derivation : public testing::TestWithParam<Case> {};

TEST_P(Derivation, ThePrintedRulesDeriveEveryPairThatTheFiltersDropped) {
  Loaded loaded(GetParam().text);
  const Size size = GetParam().size;
  size_t start_classes = 0;
  const std::vector<std::vector<TermId>> classes = true_classes(loaded, size, start_classes);
  for (const RewriterFactory& rewriter :
       {RewriterFactory(make_none_rewriter), RewriterFactory(make_std_rewriter)}) {
    std::map<int, size_t> rule_counts;
    for (int bits = 0; bits < 8; ++bits) {
      const Filters filters{(bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0};
      const Report report =
          loaded.run({.max_size = size, .rewriter = rewriter, .filters = filters});
      EXPECT_EQ(report.sizes.back().classes, start_classes);
      EXPECT_EQ(underived_pair(loaded, classes, report.rules, rewriter), "") << "filters " << bits;
      rule_counts[bits] = report.rules.size();
    }
    EXPECT_LE(rule_counts[7], rule_counts[0]);
  }
}

INSTANTIATE_TEST_SUITE_P(Small, Derivation, testing::ValuesIn(kCases),
                         [](const auto& test) { return test.param.name; });

TEST(DerivationChecker, NoticesAMissingRule) {
  Loaded loaded(kCases[0].text);
  size_t start_classes = 0;
  const auto classes = true_classes(loaded, 1, start_classes);
  const std::vector<Rule> rules = loaded.run({.max_size = 1, .rewriter = make_none_rewriter}).rules;
  ASSERT_THAT(rules, testing::SizeIs(testing::Ge(3)));
  for (size_t dropped = 0; dropped < rules.size(); ++dropped) {
    std::vector<Rule> fewer = rules;
    fewer.erase(fewer.begin() + static_cast<ptrdiff_t>(dropped));
    EXPECT_NE(underived_pair(loaded, classes, fewer, make_none_rewriter), "");
  }
}

/// Whether `to` is `from` with one subterm replaced by `rule`, in either direction.
bool is_step(const TermStore& terms, TermId from, TermId to, const Rule& rule) {
  for (const auto& [left, right] : {std::pair(from, to), {to, from}}) {
    Bindings bindings;
    if (match(terms, rule.lhs, left, bindings) && match(terms, rule.rhs, right, bindings)) {
      return true;
    }
  }
  const auto [a, b] = std::ranges::mismatch(terms.arguments(from), terms.arguments(to));
  return terms.head(from) == terms.head(to) && a != terms.arguments(from).end() &&
         std::equal(a + 1, terms.arguments(from).end(), b + 1) && is_step(terms, *a, *b, rule);
}

/// Whether `explain` derives `goal` from `rules`. Each step of the chain that it proposes is
/// checked here.
bool has_chain(TermStore& terms, const Rule& goal, std::span<const Rule> rules) {
  const auto chain =
      explain(terms, {goal.lhs, goal.rhs}, rules, *make_none_rewriter(terms), Budget());
  TermId current = goal.lhs;
  for (const ChainLink& link : chain.value_or(std::vector<ChainLink>())) {
    if (link.reason >= rules.size() || !is_step(terms, current, link.result, rules[link.reason])) {
      return false;
    }
    current = link.result;
  }
  return current == goal.rhs;
}

struct MinimisedCase {
  const char* grammar;
  Size size;
  size_t most_rules;
};

class Derive : public testing::TestWithParam<MinimisedCase> {};

/// The minimised list derives the full list, and the full list derives every equality.
TEST_P(Derive, LeavesAShortListThatDerivesEveryEquality) {
  Loaded loaded = Loaded::shipped(GetParam().grammar);
  DiscoveryOptions options{
      .max_size = GetParam().size, .rewriter = make_none_rewriter, .proof = ProofOptions()};
  const Report full = loaded.run(options);
  options.filters.derive = true;
  const std::vector<Rule> few = loaded.run(options).rules;
  EXPECT_LE(few.size(), GetParam().most_rules);

  size_t start_classes = 0;
  const auto classes = true_classes(loaded, GetParam().size, start_classes);
  ASSERT_EQ(start_classes, full.sizes.back().classes);
  EXPECT_EQ(underived_pair(loaded, classes, full.rules, make_none_rewriter), "");
  const std::vector<std::string> text = loaded.spell(full);
  for (size_t i = 0; i < text.size(); ++i) {
    EXPECT_TRUE(has_chain(loaded.terms, full.rules[i], few)) << text[i];
  }
  EXPECT_FALSE(has_chain(loaded.terms, few.back(), std::span(few).first(1)));
}

INSTANTIATE_TEST_SUITE_P(Published, Derive,
                         testing::Values(MinimisedCase{"bool-3vars.sy", 3, 28},
                                         MinimisedCase{"bv4-3vars.sy", 2, 40},
                                         MinimisedCase{"bv32-3vars.sy", 2, 40}));

TEST(MatchFilter, PrintsNoInstanceOfAnEarlierRule) {
  for (const auto& [name, size] :
       {std::pair("bvterm4.sy", 3U), {"crci.sy", 5U}, {"bvpred4.sy", 2U}, {"strterm.sy", 2U}}) {
    Loaded loaded = Loaded::shipped(name);
    const Report report =
        loaded.run({.max_size = size, .rewriter = make_none_rewriter, .sampling = {.count = 512}});
    const std::vector<std::string> text = loaded.spell(report);
    for (size_t later = 0; later < text.size(); ++later) {
      const auto is_instance = [&](TermId lhs, TermId rhs) {
        Bindings bindings;
        return match(loaded.terms, lhs, report.rules[later].lhs, bindings) &&
               match(loaded.terms, rhs, report.rules[later].rhs, bindings);
      };
      for (size_t earlier = 0; earlier < later; ++earlier) {
        const Rule& rule = report.rules[earlier];
        ASSERT_FALSE(is_instance(rule.lhs, rule.rhs) || is_instance(rule.rhs, rule.lhs))
            << text[later] << " after " << text[earlier];
      }
    }
  }
}

std::vector<std::string> rules_with(Filters filters) {
  Loaded loaded("(synth-fun f ((a Bool) (b Bool)) Bool ((S Bool (a b (not S) (and S S)))))");
  return loaded.spell(
      loaded.run({.max_size = 2, .rewriter = make_none_rewriter, .filters = filters}));
}

TEST(Filters, EachDropsItsOwnKindOfRule) {
  using testing::AllOf;
  using testing::Contains;
  using testing::Not;
  const std::string renamed = "(and b b) = b";
  const std::string inside = "(not (and a a)) = (not a)";
  const std::string instance = "(and (not a) b) = (and b (not a))";
  const std::string mirrored = "(and b (not a)) = (and (not a) b)";
  EXPECT_THAT(rules_with({false, false, false}),
              testing::IsSupersetOf({renamed, inside, mirrored}));
  EXPECT_THAT(rules_with({true, false, false}), AllOf(Not(Contains(renamed)), Contains(inside)));
  EXPECT_THAT(rules_with({false, true, false}),
              AllOf(Not(Contains(inside)), Contains(renamed), Contains(mirrored)));
  EXPECT_THAT(rules_with({false, false, true}),
              AllOf(Not(Contains(mirrored)), Not(Contains(instance)), Contains(inside)));
}

}  // namespace
}  // namespace rulesmith::test
