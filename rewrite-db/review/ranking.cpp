#include "rewrite-db/review/ranking.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <functional>
#include <memory>
#include <utility>

#include "enumerator/discover/report/json_text.h"
#include "enumerator/improve/judge.h"
#include "enumerator/improve/listed_rules.h"
#include "enumerator/improve/shapes.h"
#include "enumerator/improve/workload/residue.h"
#include "enumerator/improve/workload/scoring.h"
#include "enumerator/prove/widths/resize.h"
#include "enumerator/runtime/json.h"
#include "rewrite-db/review/measures.h"
#include "rewrite-db/review/rule_reader.h"
#include "solver/rewriter/engine/rule_set.h"

// Turns stored rules into an index for enumerator/improve/workload/scoring.h, and orders them.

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
  rule.for_each(check_width);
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

/// The index for files as they are. A rule's `line` is its position in `order`, which has positions
/// in `rules`.
RuleSet index_rules(std::span<const StoredRule> rules, std::span<const size_t> order,
                    bool any_width) {
  RuleSet set;
  TermStore terms;
  RuleReader reader(terms);
  for (size_t i = 0; i < rules.size(); ++i) {
    try {
      RewriteRule rule = reader.pattern(rules[order[i]]);
      rule.line = i;
      if (any_width) widen(rule);
      set.add(rule, RuleSet::Use::Forwards);
    } catch (const Refusal&) {
      continue;  // The rule is too large for any rewriter, so it scores nothing.
    }
  }
  return set;
}

/// As much of the stored widths as matching needs. Null if there are none.
std::shared_ptr<const Widths> widths_of(const StoredRule& rule) {
  if (rule.widths.empty()) return nullptr;
  const Json stored = Json::parse(rule.widths);
  if (stored.at("verdict") == "all") return std::make_shared<Widths>(Widths{Widths::All});
  if (stored.at("verdict") != "checked") return std::make_shared<Widths>(Widths{Widths::Specific});
  return std::make_shared<Widths>(
      Widths{Widths::Checked, stored.at("checked").get<std::vector<uint32_t>>()});
}

/// The index for what a rewriter leaves. A rule's `line` is its position in `order`, which has
/// positions in `rules`. A left side is there also as the rewriter leaves it, since a rewriter that
/// eliminates some operator would otherwise never meet a rule that has it.
RuleSet index_as_implemented(std::span<const StoredRule> rules, std::span<const size_t> order,
                             const RankingOptions& options, const Budget& budget) {
  TermStore terms;
  RuleReader reader(terms);
  std::vector<std::pair<size_t, Rule>> numbered;
  std::vector<TermId> sides;
  for (size_t i = 0; i < order.size(); ++i) {
    const StoredRule& stored = rules[order[i]];
    // Such a rule must not take the credit for a match from another.
    if (stored.status == kRefuted || stored.state() == State::Rejected) continue;
    Rule rule = reader.unfolded(stored);
    rule.widths =
        options.any_width ? std::make_shared<Widths>(Widths{Widths::All}) : widths_of(stored);
    sides.insert(sides.end(), {rule.lhs, rule.rhs});
    numbered.emplace_back(i, std::move(rule));
  }
  improve::rewriter_for(options.workload, terms)->rewrite_all(sides);

  RuleSet set;
  for (size_t k = 0; k < numbered.size(); ++k) {
    auto& [number, rule] = numbered[k];
    improve::add_as_implemented(set, terms, rule, number);
    const TermId lhs = sides[2 * k];
    const TermId rhs = sides[2 * k + 1];
    if (lhs == rule.lhs || lhs == rhs || improve::has_symbolic_constant(terms, rule.lhs)) continue;
    // A call stands for an operator that the rewriter has refused.
    if (improve::has_call(terms, TermList{lhs, rhs})) continue;
    rule.lhs = lhs;
    rule.rhs = rhs;
    // The rewriter may have folded literals, and the result may have wrapped round.
    if (rule.widths && !options.any_width &&
        improve::fails_at_another_width(terms, claim_of(terms, rule), budget))
      rule.widths = nullptr;
    improve::add_as_implemented(set, terms, rule, number);
  }
  return set;
}

/// The positions of `rules`, by falling promise.
std::vector<size_t> by_promise(std::span<const StoredRule> rules) {
  std::vector<std::pair<double, size_t>> keyed(rules.size());
  for (size_t i = 0; i < rules.size(); ++i) keyed[i] = {-promise(rules[i]), i};
  std::ranges::sort(keyed);
  std::vector<size_t> positions(rules.size());
  std::ranges::transform(keyed, positions.begin(), [](const auto& each) { return each.second; });
  return positions;
}

/// A better rule has a greater key.
std::array<int64_t, 4> key_of(const StoredRule& rule, Order order) {
  const Score& score = rule.score.value();
  if (order == Order::Score) return {score.saved, score.files, score.matches, 0};
  const bool is_general = !improve::is_tied_to_width(widths_of(rule).get());
  return {is_general ? 1 : 0, score.files, score.saved, score.matches};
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
  if (const Saving& saving = rule.saving; saving.amount > 0) {
    const double rarity = static_cast<double>(saving.rarity) / Saving::kRarityScale;
    return static_cast<double>(saving.amount) * std::exp2(-rarity);
  }
  const auto [demands, reduction] = measures_of(rule);
  return std::ldexp(static_cast<double>(reduction + 1), -static_cast<int>(demands));
}

Order order_of_ranking(Database& database) {
  return read_ranking_rewriter(database).empty() ? Order::Score : Order::Files;
}

void sort_rules(std::span<StoredRule> rules, Order order) {
  if (order == Order::Found) return;

  std::vector<size_t> sources = by_promise(rules);
  if (order != Order::Promise) {
    const auto unmatched = std::ranges::stable_partition(
        sources, [&](size_t i) { return rules[i].score && rules[i].score->matches > 0; });
    const std::span<size_t> matched(sources.begin(), unmatched.begin());
    std::vector<std::array<int64_t, 4>> keys(rules.size());
    for (const size_t i : matched) keys[i] = key_of(rules[i], order);
    std::ranges::stable_sort(matched, std::greater(), [&](size_t i) { return keys[i]; });
  }
  permute(rules, std::move(sources));
}

std::vector<std::string> score_rules(std::span<StoredRule> rules, const RankingOptions& options,
                                     Workers& workers) {
  const bool has_rewriter = options.workload.new_rewriter != nullptr;
  // Of two rules with the same matches, one without a condition gets the credit, and
  // otherwise the more general.
  std::vector<size_t> order = by_promise(rules);
  std::ranges::stable_partition(order, [&](size_t i) { return rules[i].condition.empty(); });
  const RuleSet set = has_rewriter ? index_as_implemented(rules, order, options, workers.budget())
                                   : index_rules(rules, order, options.any_width);
  improve::Scores scores = improve::score_on(options.workload, set, rules.size(), workers);
  for (size_t i = 0; i < order.size(); ++i) {
    const auto& found = scores.by_rule[i];
    rules[order[i]].score = {found.matches, found.files, found.saved,
                             found.examples.empty() ? "" : examples_json(found)};
  }
  return std::move(scores.warnings);
}

}  // namespace rulesmith::db
