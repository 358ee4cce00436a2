#include "rewrite-db/review/ranking.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <functional>
#include <iterator>
#include <memory>
#include <tuple>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/widths/resize.h"
#include "rewrite-db/review/measures.h"
#include "rewrite-db/review/node_savings.h"
#include "rewrite-db/review/rule_reader.h"
#include "solver/rewriter/engine/rule_set.h"
#include "solver/rewriter/rewriter.h"
#include "solver/syntax/problem.h"

// To score rules, all of them are put in one index, which is asked for the matches at each distinct
// subterm of a file. Each rule is scored as if it were the only rule. A condition is shown as for
// `--rules`: the rewriter `std` must turn its instance into `true`.

namespace rulesmith::db {
namespace {

/// Replaces each bit-vector constant in `pattern` by the same signed number at the width `width`.
void widen_constants(Pattern& pattern, const Pattern& width) {
  for (Pattern& child : pattern.children) widen_constants(child, width);
  if (!pattern.is(Pattern::Kind::Constant) || pattern.value.kind() != SortKind::BitVec) return;
  const Pattern number = Pattern::constant(pattern.value.bits().as_signed());
  pattern = {.kind = Pattern::Kind::Bits, .children = {number, width}};
}

/// Generalises a rule over one bit-vector width so that it matches at every width. The rule is left
/// alone if it has several widths, or an indexed operator or a concatenation, which fix widths.
void widen(RewriteRule& rule) {
  const auto is_bits = [](const Parameter& each) { return each.sort.sort.is(SortKind::BitVec); };
  const auto first = std::ranges::find_if(rule.parameters, is_bits);
  if (first == rule.parameters.end()) return;
  const Sort sort = first->sort.sort;

  const auto sort_of = [&](const Pattern& part) -> Sort {
    return part.is(Pattern::Kind::Parameter) ? rule.parameters[part.parameter].sort.sort
                                             : part.value.sort();
  };
  bool has_one_width = true;
  const auto check_width = [&](const Pattern& part) {
    const Sort part_sort = sort_of(part);
    const bool has_other_width = part_sort.is(SortKind::BitVec) && part_sort != sort;
    if (has_other_width || part.index_count() != 0 || part.applies(Op::Concat))
      has_one_width = false;
  };
  rule.lhs.for_each(check_width);
  rule.rhs.for_each(check_width);
  if (rule.condition) rule.condition->for_each(check_width);
  if (!has_one_width) return;
  if (rule.condition) {
    // A condition speaks of the width and the signed extremes, which are no fixed numbers.
    generalise_width(rule);
    return;
  }

  // If the left side has a bit-vector constant, matching that constant binds a new parameter to the
  // width. Otherwise the first bit-vector variable gives the width.
  bool binds_width = false;
  const auto find_constant = [&](const Pattern& part) {
    if (part.is(Pattern::Kind::Constant) && sort_of(part) == sort) binds_width = true;
  };
  rule.lhs.for_each(find_constant);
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

/// Builds the index for matching. Each rule's `line` is set to its position in `rules`, so that a
/// match can be traced back to the stored rule.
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
      continue;  // The rule is too large for any rewriter, so it scores nothing.
    }
  }
  return set;
}

/// The scores of the rules that match in one file, by the position of the rule.
struct FileScores {
  absl::flat_hash_map<size_t, Score> by_rule;
  std::string warning;
};

/// Whether each symbolic constant of the match is a literal. The engine also takes a term such as
/// (bvadd #x01 #x02), which a rewriter would have to fold first.
bool binds_constants_to_literals(const Match& match) {
  for (size_t i = 0; i < match.rule.parameters.size(); ++i) {
    if (!match.rule.parameters[i].is_constant) continue;
    if (!match.terms.is_constant(match.bindings[i].terms.front())) return false;
  }
  return true;
}

FileScores score_file(const std::string& file, const RuleSet& rules, const Budget& budget) {
  TermStore terms;
  const Problem problem = read_problem(Source::read(file), terms);
  NodeSavings savings(terms, problem.terms);
  const std::unique_ptr<Rewriter> condition_rewriter = make_std_rewriter(terms);
  const auto simplify = [&](Operator head, Terms arguments) {
    return condition_rewriter->rewrite(terms.make(head, arguments));
  };

  absl::flat_hash_map<size_t, std::vector<NodeSavings::Replacement>> matches;
  for (const TermId term : savings.nodes()) {
    budget.check();
    // The callback returns false to go on to the next match. A rule counts once for each term.
    rules.find({terms, simplify}, term, [&](const Match& match) {
      if (!binds_constants_to_literals(match)) return false;
      std::vector<NodeSavings::Replacement>& replacements = matches[match.rule.line];
      if (!replacements.empty() && replacements.back().term == term) return false;
      const TermId result = match.result(terms.maker());
      if (result != kNoTerm && result != term) replacements.push_back({term, result});
      return false;
    });
  }

  FileScores scores{{}, problem.warning};
  for (const auto& [rule, replacements] : matches) {
    budget.check();
    if (replacements.empty()) continue;
    scores.by_rule[rule] = {std::ssize(replacements), 1, savings.saved_by(replacements)};
  }
  return scores;
}

/// Moves the rule at `sources[i]` to position `i`, for each `i`. A rule is slow to move, so this
/// follows the cycles of the permutation, which moves each rule once.
void permute(std::span<StoredRule> rules, std::vector<size_t> sources) {
  assert(sources.size() == rules.size());
  for (size_t first = 0; first < rules.size(); ++first) {
    if (sources[first] == first) continue;
    StoredRule displaced = std::move(rules[first]);
    size_t place = first;
    while (sources[place] != first) {
      const size_t source = sources[place];
      rules[place] = std::move(rules[source]);
      sources[place] = place;
      place = source;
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

  if (order == Order::Score) {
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
  workers.begin_phase(std::nullopt, Workers::kWholePhase);
  workers.run(files.size(), Workers::kWholePhase, [&](size_t i, unsigned /*worker*/) {
    files[i] = score_file(options.files[i], set, workers.budget());
  });

  for (StoredRule& rule : rules) rule.score.emplace();
  std::vector<std::string> warnings;
  for (const FileScores& file : files) {
    if (!file.warning.empty()) warnings.push_back(file.warning);
    for (const auto& [rule, part] : file.by_rule) {
      Score& total = *rules[rule].score;
      total.matches += part.matches;
      total.files += part.files;
      total.saved += part.saved;
    }
  }
  return warnings;
}

}  // namespace rulesmith::db
