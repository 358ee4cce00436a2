#include "solver/rewriter/engine/rule_set.h"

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

void add_constants(const Pattern& pattern, int depth, std::vector<uint64_t>& hashes) {
  if (pattern.is(Pattern::Kind::Constant)) hashes.push_back(pattern.value.hash());
  if (depth == 0 || !pattern.is(Pattern::Kind::Application)) return;
  for (const Pattern& argument : pattern.arguments()) add_constants(argument, depth - 1, hashes);
}

void add_constants(const TermStore& terms, TermId term, int depth, std::vector<uint64_t>& hashes) {
  if (terms.is_constant(term)) hashes.push_back(terms.value(term).hash());
  if (depth == 0) return;
  for (const TermId argument : terms.arguments(term))
    add_constants(terms, argument, depth - 1, hashes);
}

/// The path to an operand with `op` at its root. Its place counts only where matching fixes it.
uint64_t path_to(uint64_t path, Op parent, size_t position, Op op) {
  const bool floats = (info(parent).properties & kAC) != 0;
  return (path + (floats ? 0 : position << 8) + static_cast<uint64_t>(op) + 1) * 0x9e3779b97f4a7c15;
}

void add_features(const TermStore& terms, TermId term, uint64_t path, int depth,
                  Features& features) {
  const Terms arguments = terms.arguments(term);
  for (size_t i = 0; i < arguments.size(); ++i) {
    const uint64_t longer = path_to(path, terms.op(term), i, terms.op(arguments[i]));
    features[longer >> 57] = true;
    if (depth > 1) add_features(terms, arguments[i], longer, depth - 1, features);
  }
}

/// Returns the depth of the deepest feature.
int add_features(const RewriteRule& rule, const Pattern& pattern, uint64_t path, int depth,
                 Features& features) {
  int deepest = 0;
  const std::span<const Pattern> arguments = pattern.arguments();
  for (size_t i = 0; i < arguments.size() && depth > 0 && pattern.is(Pattern::Kind::Application);
       ++i) {
    if (arguments[i].is(Pattern::Kind::Parameter) || may_collapse(rule, arguments[i])) continue;
    const uint64_t longer = path_to(path, pattern.op, i, arguments[i].op);
    features[longer >> 57] = true;
    deepest = std::max(deepest, 1 + add_features(rule, arguments[i], longer, depth - 1, features));
  }
  return deepest;
}

std::optional<std::string> obstacle(const DirectedRule& directed, bool fills) {
  const RewriteRule& rule = directed.rule;
  if (rule.lhs.is(Pattern::Kind::Parameter)) return "its left side would match every term";
  size_t size = 0;
  rule.lhs.for_each([&](const Pattern& /*part*/) { ++size; });
  if (size > kLargestLeftSide)
    return fmt::format("its left side has more than {} symbols", kLargestLeftSide);
  for (const uint32_t number : directed.unbound) {
    const Parameter& parameter = rule.parameters[number];
    if (!fills || parameter.is_list)
      return fmt::format("neither its left side nor its condition gives '{}' a value",
                         parameter.name);
  }
  return std::nullopt;
}

/// Completes the bindings of a match, and shows its condition.
class Premises {
 public:
  Premises(const RuleSet::Context& context, const DirectedRule& directed, Matcher& matcher)
      : context_(context), directed_(directed), matcher_(matcher) {}

  bool meet(size_t first, Matcher::Next next) {
    const size_t unbound = directed_.unbound.size();
    if (first == unbound + directed_.premises.size()) return next();
    const auto rest = [&] { return meet(first + 1, next); };
    if (first < unbound) {
      return std::ranges::any_of(context_.fillers, [&](TermId filler) {
        return matcher_.bind(directed_.unbound[first], filler, rest);
      });
    }
    const auto& [defines, pattern] = directed_.premises[first - unbound];
    TermId value = kNoTerm;
    try {
      value = instantiate(context_.terms, pattern, matcher_.bindings(), context_.decide);
    } catch (const SortError&) {
      return false;
    }
    if (defines) return matcher_.bind(*defines, value, rest);
    return context_.terms.is_constant(value) && context_.terms.value(value) == Value(true) &&
           rest();
  }

 private:
  const RuleSet::Context& context_;
  const DirectedRule& directed_;
  Matcher& matcher_;
};

}  // namespace

TermId Match::result(MakeTerm make) const {
  try {
    const TermId made = instantiate(terms, rule.rhs, bindings, make);
    return terms.sort(made) == terms.sort(term) ? made : kNoTerm;
  } catch (const SortError&) {
    return kNoTerm;
  }
}

std::optional<std::string> RuleSet::add(const RewriteRule& rule, Use use) {
  if (!rule.unsupported.empty()) return "Rulesmith lacks " + rule.unsupported;
  const bool is_ordered = use == Use::AsWritten && (rule.is_equation || is_permutative(rule));
  std::vector<DirectedRule> directions{{rule, false}};
  if (is_ordered || use == Use::BothWays) directions.emplace_back(rule, true);
  std::optional<std::string> reason = obstacle(directions.front(), false);
  const size_t before = count_;
  // Guessing at a parameter is a last resort, or every rule x & ~x = 0 would expand each 0.
  for (const bool fills : {false, use == Use::BothWays}) {
    for (DirectedRule& directed : directions) {
      if (!obstacle(directed, fills)) insert(std::move(directed), is_ordered);
    }
    if (count_ > before) return std::nullopt;
  }
  return reason;
}

void RuleSet::insert(DirectedRule directed, bool is_ordered) {
  const Pattern& lhs = directed.rule.lhs;
  Bucket& bucket = buckets_[static_cast<size_t>(lhs.op)];
  bucket.depth = std::max(bucket.depth, add_features(directed.rule, lhs, 0, kDeepestFeature,
                                                     bucket.needs.emplace_back()));
  if (bucket.rules.size() >= kScannedRules) {
    std::vector<uint64_t> hashes;
    add_constants(lhs, kDeepestFeature, hashes);
    const auto filed = [&](uint64_t hash) { return bucket.by_constant[hash].size(); };
    const uint64_t rarest = hashes.empty() ? 0 : std::ranges::min(hashes, {}, filed);
    bucket.by_constant[rarest].push_back(bucket.rules.size());
  }
  bucket.rules.push_back({std::move(directed), is_ordered});
  ++count_;
}

std::vector<size_t> RuleSet::Bucket::later_rules_for(const TermStore& terms, TermId term) const {
  std::vector<uint64_t> hashes{0};
  add_constants(terms, term, kDeepestFeature, hashes);
  std::ranges::sort(hashes);
  hashes.erase(std::ranges::unique(hashes).begin(), hashes.end());
  std::vector<size_t> numbers;
  for (const uint64_t hash : hashes) {
    const auto found = by_constant.find(hash);
    if (found == by_constant.end()) continue;
    std::ranges::inplace_merge(
        numbers, numbers.insert(numbers.end(), found->second.begin(), found->second.end()));
  }
  return numbers;
}

bool RuleSet::find(const Context& context, TermId term,
                   absl::FunctionRef<bool(const Match&)> visit) const {
  const Bucket& bucket = buckets_[static_cast<size_t>(context.terms.op(term))];
  Features present;
  if (bucket.depth > 0) add_features(context.terms, term, 0, bucket.depth, present);
  const Features absent = ~present;
  const auto stops_at = [&](size_t i) {
    const Entry& entry = bucket.rules[i];
    const RewriteRule& rule = entry.directed.rule;
    Matcher matcher(context.terms, rule);
    const auto report = [&] {
      return visit({context.terms, term, rule, matcher.bindings(), entry.is_ordered});
    };
    return matcher.match(
        rule.lhs, term, [&] { return Premises(context, entry.directed, matcher).meet(0, report); });
  };
  const auto may_match = [&](size_t i) { return (bucket.needs[i] & absent).none(); };
  for (size_t i = 0; i < std::min(bucket.needs.size(), kScannedRules); ++i) {
    if (may_match(i) && stops_at(i)) return true;
  }
  return bucket.needs.size() > kScannedRules &&
         std::ranges::any_of(bucket.later_rules_for(context.terms, term),
                             [&](size_t i) { return may_match(i) && stops_at(i); });
}

}  // namespace rulesmith
