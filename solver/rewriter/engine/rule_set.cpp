#include "solver/rewriter/engine/rule_set.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "solver/rewriter/engine/matcher.h"
#include "solver/term/sort_rules.h"

namespace rulesmith {
namespace {

using Features = std::bitset<128>;

constexpr int kDeepestFeature = 3;
/// The matcher's stack grows with each symbol.
constexpr size_t kLargestLeftSide = 500;
/// So many rules of an operator are quicker to scan than to look up.
constexpr size_t kScannedRules = 256;
/// The key of the rules that need no constant.
constexpr uint64_t kNoConstant = 0;

/// Adds the hashes of the constants that are at most `depth` below the root.
void add_constants(const Pattern& pattern, int depth, std::vector<uint64_t>& hashes) {
  if (pattern.is(Pattern::Kind::Constant)) hashes.push_back(pattern.value.hash());
  if (depth == 0 || !pattern.is(Pattern::Kind::Application)) return;
  for (const Pattern& argument : pattern.arguments()) add_constants(argument, depth - 1, hashes);
}

void add_constants(const TermStore& terms, TermId term, int depth, std::vector<uint64_t>& hashes) {
  if (terms.is_constant(term)) hashes.push_back(terms.value(term).hash());
  if (depth == 0) return;
  for (const TermId argument : terms.arguments(term)) {
    add_constants(terms, argument, depth - 1, hashes);
  }
}

/// The hash of `path`, continued to an operand with `op` at its root. The operand's position counts
/// only if matching keeps it fixed.
uint64_t extend_path(uint64_t path, Op parent, size_t position, Op op) {
  const bool may_move = (info(parent).properties & kAC) != 0;
  const uint64_t edge = (may_move ? 0 : position << 8) + static_cast<uint64_t>(op) + 1;
  return (path + edge) * 0x9e3779b97f4a7c15;
}

/// The top seven bits of a path's hash choose its place in the filter.
void add_feature(uint64_t path, Features& features) { features[path >> 57] = true; }

void add_features(const TermStore& terms, TermId term, uint64_t path, int depth,
                  Features& features) {
  const Terms arguments = terms.arguments(term);
  for (size_t i = 0; i < arguments.size(); ++i) {
    const uint64_t longer = extend_path(path, terms.op(term), i, terms.op(arguments[i]));
    add_feature(longer, features);
    if (depth > 1) add_features(terms, arguments[i], longer, depth - 1, features);
  }
}

/// Adds the features that each term which matches `pattern` has. Returns the depth of the deepest.
int add_features(const RewriteRule& rule, const Pattern& pattern, uint64_t path, int depth,
                 Features& features) {
  if (depth == 0 || !pattern.is(Pattern::Kind::Application)) return 0;
  int deepest = 0;
  const std::span<const Pattern> arguments = pattern.arguments();
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i].is(Pattern::Kind::Parameter) || may_collapse(rule, arguments[i])) continue;
    const uint64_t longer = extend_path(path, pattern.op, i, arguments[i].op);
    add_feature(longer, features);
    const int below = add_features(rule, arguments[i], longer, depth - 1, features);
    deepest = std::max(deepest, below + 1);
  }
  return deepest;
}

/// Adds a feature for each two of `count` arguments of `root` that `are_same`, as in (ite c x x),
/// if matching keeps the arguments in their places.
template <class AreSame>
void add_repeats(Op root, size_t count, const AreSame& are_same, Features& features) {
  if ((info(root).properties & kAC) != 0 || count > kMaxFixedArity) return;
  for (size_t second = 1; second < count; ++second) {
    for (size_t first = 0; first < second; ++first) {
      if (are_same(first, second)) add_feature(mix(first, second), features);
    }
  }
}

/// The features of a term, down to `depth` below the root.
Features features_of(const TermStore& terms, TermId term, int depth) {
  Features features;
  if (depth > 0) add_features(terms, term, 0, depth, features);
  const Terms arguments = terms.arguments(term);
  const auto are_same = [&](size_t a, size_t b) { return arguments[a] == arguments[b]; };
  add_repeats(terms.op(term), arguments.size(), are_same, features);
  return features;
}

/// Adds the repeated parameters among the arguments of the left side.
void add_repeats(const RewriteRule& rule, Features& features) {
  if (!rule.lhs.is(Pattern::Kind::Application)) return;
  const std::span<const Pattern> arguments = rule.lhs.arguments();
  const auto is_list = [&](const Pattern& argument) { return rule.is_list(argument); };
  if (std::ranges::any_of(arguments, is_list)) return;
  const auto are_same = [&](size_t a, size_t b) {
    return arguments[a].is(Pattern::Kind::Parameter) && arguments[b].is(Pattern::Kind::Parameter) &&
           arguments[a].parameter == arguments[b].parameter;
  };
  add_repeats(rule.lhs.op, arguments.size(), are_same, features);
}

/// Why a rule cannot be used in this direction, if it cannot.
std::optional<std::string> obstacle(const DirectedRule& directed, bool has_fillers) {
  const RewriteRule& rule = directed.rule;
  if (rule.lhs.is(Pattern::Kind::Parameter)) return "its left side would match every term";
  size_t size = 0;
  rule.lhs.for_each([&](const Pattern& /*part*/) { ++size; });
  if (size > kLargestLeftSide) {
    return fmt::format("its left side has more than {} symbols", kLargestLeftSide);
  }
  for (const uint32_t number : directed.unbound) {
    const Parameter& parameter = rule.parameters[number];
    if (has_fillers && !parameter.is_list) continue;
    return fmt::format("neither its left side nor its condition gives '{}' a value",
                       parameter.name);
  }
  return std::nullopt;
}

/// Goes on from a match of the left side: binds the other parameters, and shows the premises. Like
/// the Matcher, it calls `next` for each way to do so, until that returns true.
class Completion {
 public:
  Completion(const RuleSet::Context& context, const DirectedRule& directed, Matcher& matcher)
      : context_(context), directed_(directed), matcher_(matcher) {}

  bool run(Matcher::Next next) { return fill_from(0, next); }

 private:
  /// Tries each filler for each unbound parameter, from the one at `position` on.
  bool fill_from(size_t position, Matcher::Next next) {
    if (position == directed_.unbound.size()) return meet_from(0, next);
    const auto fill_rest = [&] { return fill_from(position + 1, next); };
    return std::ranges::any_of(context_.fillers, [&](TermId filler) {
      return matcher_.bind(directed_.unbound[position], filler, fill_rest);
    });
  }

  /// Meets the premises from the one at `position` on.
  bool meet_from(size_t position, Matcher::Next next) {
    if (position == directed_.premises.size()) return next();
    const auto& [defines, pattern] = directed_.premises[position];
    TermStore& terms = context_.terms;
    TermId value = kNoTerm;
    try {
      value = instantiate(terms, pattern, matcher_.bindings(), context_.decide);
    } catch (const SortError&) {
      return false;
    }

    const auto meet_rest = [&] { return meet_from(position + 1, next); };
    if (defines) return matcher_.bind(*defines, value, meet_rest);
    const bool holds = terms.is_constant(value) && terms.value(value) == Value(true);
    return holds && meet_rest();
  }

  const RuleSet::Context& context_;
  const DirectedRule& directed_;
  Matcher& matcher_;
};

}  // namespace

TermId Match::result(MakeTerm make) const {
  try {
    const TermId made = instantiate_right_side(terms, rule, bindings, make);
    return terms.sort(made) == terms.sort(term) ? made : kNoTerm;
  } catch (const SortError&) {
    return kNoTerm;
  }
}

std::optional<std::string> RuleSet::add(const RewriteRule& rule, Use use) {
  if (!rule.unsupported.empty()) return "Rulesmith lacks " + rule.unsupported;
  const bool is_ordered = use == Use::AsWritten && (rule.is_equation || is_permutative(rule));
  std::vector<DirectedRule> directions;
  directions.emplace_back(rule, /*reversed=*/false);
  if (is_ordered || use == Use::BothWays) directions.emplace_back(rule, /*reversed=*/true);

  // Fillers are a last resort. Otherwise the rule x & ~x = 0, read backwards, would expand each 0.
  const size_t count_before = count_;
  for (const bool has_fillers : {false, use == Use::BothWays}) {
    for (DirectedRule& directed : directions) {
      if (!obstacle(directed, has_fillers)) insert(std::move(directed), is_ordered);
    }
    if (count_ > count_before) return std::nullopt;
  }
  return obstacle(directions.front(), /*has_fillers=*/false);
}

void RuleSet::insert(DirectedRule directed, bool is_ordered) {
  const Pattern& lhs = directed.rule.lhs;
  Bucket& bucket = buckets_[static_cast<size_t>(lhs.op)];
  Features features;
  const int depth = add_features(directed.rule, lhs, 0, kDeepestFeature, features);
  add_repeats(directed.rule, features);
  bucket.depth = std::max(bucket.depth, depth);
  bucket.features.push_back(features);

  if (bucket.rules.size() >= kScannedRules) {
    std::vector<uint64_t> hashes;
    add_constants(lhs, kDeepestFeature, hashes);
    const auto rules_under = [&](uint64_t hash) { return bucket.by_constant[hash].size(); };
    const uint64_t rarest =
        hashes.empty() ? kNoConstant : std::ranges::min(hashes, {}, rules_under);
    bucket.by_constant[rarest].push_back(bucket.rules.size());
  }
  bucket.rules.push_back({std::move(directed), is_ordered});
  ++count_;
}

/// The numbers of the rules that are filed under a constant of `term`, or under none, in order.
std::vector<size_t> RuleSet::Bucket::rules_by_constants(const TermStore& terms, TermId term) const {
  std::vector<uint64_t> hashes{kNoConstant};
  add_constants(terms, term, kDeepestFeature, hashes);
  std::ranges::sort(hashes);
  hashes.erase(std::ranges::unique(hashes).begin(), hashes.end());

  std::vector<size_t> numbers;
  for (const uint64_t hash : hashes) {
    const auto found = by_constant.find(hash);
    if (found == by_constant.end()) continue;
    const auto added = numbers.insert(numbers.end(), found->second.begin(), found->second.end());
    std::ranges::inplace_merge(numbers, added);
  }
  return numbers;
}

bool RuleSet::find(const Context& context, TermId term,
                   absl::FunctionRef<bool(const Match&)> visit) const {
  const Bucket& bucket = buckets_[static_cast<size_t>(context.terms.op(term))];
  const Features absent = ~features_of(context.terms, term, bucket.depth);

  const auto may_match = [&](size_t number) { return (bucket.features[number] & absent).none(); };
  const auto visit_matches = [&](size_t number) {
    const Entry& entry = bucket.rules[number];
    const RewriteRule& rule = entry.directed.rule;
    // A term such as (bvneg c0) stands for the literal that it will be folded to. A rule that
    // computes with constants could take it apart and build it up again for ever.
    if (rule_has_constants(rule) && constness_of(context.terms, term) == Constness::Symbolic)
      return false;
    Matcher matcher(context.terms, rule);
    const auto visit_match = [&] {
      return visit({context.terms, term, rule, matcher.bindings(), entry.is_ordered});
    };
    const auto complete = [&] {
      return Completion(context, entry.directed, matcher).run(visit_match);
    };
    return matcher.match(rule.lhs, term, complete);
  };

  const size_t scanned = std::min(bucket.rules.size(), kScannedRules);
  for (size_t number = 0; number < scanned; ++number) {
    if (may_match(number) && visit_matches(number)) return true;
  }
  if (scanned == bucket.rules.size()) return false;
  for (const size_t number : bucket.rules_by_constants(context.terms, term)) {
    if (may_match(number) && visit_matches(number)) return true;
  }
  return false;
}

}  // namespace rulesmith
