#include "rewrite-db/review/ranking.h"

#include <algorithm>
#include <cmath>

#include <absl/container/flat_hash_map.h>

#include "rewrite-db/review/measures.h"
#include "rewrite-db/review/node_savings.h"
#include "rewrite-db/review/rule_reader.h"
#include "solver/rewriter/engine/rule_set.h"
#include "solver/syntax/problem.h"

namespace rulesmith::db {
namespace {

/// Makes a constant stand for the same signed number at the width that the parameter `width` has.
void widen_constants(Pattern& pattern, const Pattern& width) {
  for (Pattern& child : pattern.children) widen_constants(child, width);
  if (!pattern.is(Pattern::Kind::Constant) || pattern.value.kind() != SortKind::BitVec) return;
  const Pattern number = Pattern::constant(pattern.value.bits().as_signed());
  pattern = {.kind = Pattern::Kind::Bits, .children = {number, width}};
}

/// Leaves a rule alone if its widths are several, or are spelled out in its operators.
void widen(RewriteRule& rule) {
  const auto is_bits = [](const Parameter& each) { return each.sort.sort.is(SortKind::BitVec); };
  const auto first = std::ranges::find_if(rule.parameters, is_bits);
  if (first == rule.parameters.end()) return;
  const Sort sort = first->sort.sort;
  bool is_uniform = true;
  bool binds_width = false;
  const auto inspect = [&](const Pattern& part) {
    const Sort own = part.is(Pattern::Kind::Parameter) ? rule.parameters[part.parameter].sort.sort
                                                       : part.value.sort();
    is_uniform &= (!own.is(SortKind::BitVec) || own == sort) && part.index_count() == 0 &&
                  !part.applies(Op::Concat);
    binds_width |= part.is(Pattern::Kind::Constant) && own == sort;
  };
  rule.rhs.for_each(inspect);
  binds_width = false;
  rule.lhs.for_each(inspect);
  if (!is_uniform) return;
  Pattern width{.kind = Pattern::Kind::Width,
                .children = {Pattern::of_parameter(first - rule.parameters.begin())}};
  for (Parameter& each : rule.parameters) {
    if (is_bits(each)) each.sort.family = GradualSort::Family::BitVec;
  }
  if (binds_width) {
    width = Pattern::of_parameter(rule.parameters.size());
    rule.parameters.push_back({"width", {.sort = Sort::integer()}});
  }
  widen_constants(rule.lhs, width);
  widen_constants(rule.rhs, width);
}

/// A rule's `line` is its place in `rules`.
RuleSet index_rules(std::span<const StoredRule> rules, bool any_width) {
  RuleSet set;
  TermStore terms;
  RuleReader reader(terms);
  for (size_t i = 0; i < rules.size(); ++i) {
    try {
      RewriteRule rule = reader.pattern(rules[i]);
      rule.line = i;
      if (any_width) widen(rule);
      set.add(rule, RuleSet::Use::Forwards);
    } catch (const Refusal&) {
      continue;  // No rewriter could use it, so it scores nothing.
    }
  }
  return set;
}

struct FileScores {
  absl::flat_hash_map<size_t, Score> by_rule;
  std::string warning;
};

FileScores score_file(const std::string& file, const RuleSet& rules, const Budget& budget) {
  TermStore terms;
  const Problem problem = read_problem(Source::read(file), terms);
  NodeSavings savings(terms, problem.terms);
  absl::flat_hash_map<size_t, std::vector<NodeSavings::Replacement>> matches;
  for (const TermId term : savings.nodes()) {
    budget.check();
    rules.find({terms, terms.maker()}, term, [&](const Match& match) {
      std::vector<NodeSavings::Replacement>& own = matches[match.rule.line];
      if (!own.empty() && own.back().term == term) return false;
      const TermId result = match.result(terms.maker());
      if (result != kNoTerm && result != term) own.push_back({term, result});
      return false;
    });
  }
  FileScores scores{{}, problem.warning};
  for (const auto& [rule, own] : matches) {
    budget.check();
    if (!own.empty()) scores.by_rule[rule] = {std::ssize(own), 1, savings.saved_by(own)};
  }
  return scores;
}

/// Puts rule `sources[i]` at each place `i`. A rule is slow to move, so each is moved once.
void permute(std::span<StoredRule> rules, std::vector<size_t> sources) {
  for (size_t first = 0; first < rules.size(); ++first) {
    if (sources[first] == first) continue;
    StoredRule displaced = std::move(rules[first]);
    size_t place = first;
    while (sources[place] != first) {
      rules[place] = std::move(rules[sources[place]]);
      place = std::exchange(sources[place], place);
    }
    rules[place] = std::move(displaced);
    sources[place] = place;
  }
}

}  // namespace

double promise(const StoredRule& rule) {
  const auto [demands, reduction] = measures_of(rule);
  return std::ldexp(static_cast<double>(reduction + 1), -static_cast<int>(demands));
}

void sort_rules(std::span<StoredRule> rules, Order order) {
  if (order == Order::Found) return;
  std::vector<std::pair<double, size_t>> by_promise(rules.size());
  for (size_t i = 0; i < rules.size(); ++i) by_promise[i] = {-promise(rules[i]), i};
  std::ranges::sort(by_promise);
  std::vector<size_t> sources(rules.size());
  std::ranges::transform(by_promise, sources.begin(), [](const auto& each) { return each.second; });
  if (order == Order::Rank) {
    const auto unmatched = std::ranges::stable_partition(
        sources, [&](size_t i) { return rules[i].score && rules[i].score->matches > 0; });
    std::ranges::stable_sort(sources.begin(), unmatched.begin(), std::greater(), [&](size_t i) {
      const Score& score = *rules[i].score;
      return std::tuple(score.saved, score.files, score.matches);
    });
  }
  permute(rules, std::move(sources));
}

std::vector<std::string> score_rules(std::span<StoredRule> rules, const RankingOptions& options,
                                     Workers& workers) {
  const RuleSet set = index_rules(rules, options.any_width);
  std::vector<FileScores> files(options.files.size());
  workers.begin_phase(std::nullopt, 1);
  workers.run(files.size(), 1, [&](size_t i, unsigned /*worker*/) {
    files[i] = score_file(options.files[i], set, workers.budget());
  });
  for (StoredRule& rule : rules) rule.score.emplace();
  std::vector<std::string> warnings;
  for (const FileScores& file : files) {
    if (!file.warning.empty()) warnings.push_back(file.warning);
    for (const auto& [rule, part] : file.by_rule) {
      Score& total = *rules[rule].score;
      total = {total.matches + part.matches, total.files + part.files, total.saved + part.saved};
    }
  }
  return warnings;
}

}  // namespace rulesmith::db
