#include "solver/formats/rare/coercions.h"

#include <algorithm>
#include <utility>
#include <vector>

// Infers from the leaves up which patterns are certainly Int or Real, and converts an Int operand
// whose operator takes Reals or has another operand that is Real. The letters of signatures are
// explained at OpInfo::signature.

namespace rulesmith {
namespace {

/// The sort that a pattern has in every instance, or that its elements have if it is an array. The
/// maximum over some operands is the sort that they must share.
enum class NumericSort : uint8_t { Unknown, Int, Real };

NumericSort numeric_sort_of(Sort sort) {
  if (sort.is(SortKind::Array)) return numeric_sort_of(sort.element());
  if (sort == Sort::integer()) return NumericSort::Int;
  return sort == Sort::real() ? NumericSort::Real : NumericSort::Unknown;
}

/// Converts an Int pattern to Real.
void make_real(Pattern& pattern) {
  if (pattern.is(Pattern::Kind::Constant)) {
    pattern = Pattern::constant(pattern.value.number());
  } else {
    pattern = Pattern::apply(Op::ToReal, {std::move(pattern)});
  }
}

/// Adds the coercions inside `pattern`, and returns its sort.
NumericSort coerce(const RewriteRule& rule, Pattern& pattern) {
  if (pattern.is(Pattern::Kind::Constant)) return numeric_sort_of(pattern.value.sort());
  if (pattern.is(Pattern::Kind::Parameter))
    return numeric_sort_of(rule.parameters[pattern.parameter].sort.sort);

  std::vector<NumericSort> child_sorts;
  child_sorts.reserve(pattern.children.size());
  for (Pattern& child : pattern.children) child_sorts.push_back(coerce(rule, child));
  if (!pattern.is(Pattern::Kind::Application)) {
    return pattern.is(Pattern::Kind::Width) ? NumericSort::Int : NumericSort::Unknown;
  }

  const OpInfo& row = info(pattern.op);
  if (pattern.op == Op::ConstArray) return NumericSort::Unknown;
  if (row.theory == Theory::Arrays) {
    const bool stores_int = pattern.op == Op::Store && child_sorts[2] == NumericSort::Int;
    if (stores_int && child_sorts[0] == NumericSort::Real) make_real(pattern.children[2]);
    return child_sorts[0];
  }

  if (pattern.op == Op::ToFp && child_sorts.back() == NumericSort::Int)
    make_real(pattern.children.back());

  const bool shares_sort = row.parameters().ends_with('N') || row.parameters().ends_with('T');
  const NumericSort shared = shares_sort ? std::ranges::max(child_sorts) : NumericSort::Unknown;
  const bool takes_reals = shared == NumericSort::Real || row.parameters().ends_with('R');
  for (size_t i = 0; i < child_sorts.size(); ++i) {
    if (!takes_reals || child_sorts[i] != NumericSort::Int) continue;
    // A list is converted as the sum or the product of its operands.
    Pattern& operand = pattern.children[i];
    if (rule.is_list(operand)) operand = Pattern::apply(pattern.op, {operand});
    make_real(operand);
  }

  switch (row.signature.back()) {
    case 'I': return NumericSort::Int;
    case 'R': return NumericSort::Real;
    case 'B': return NumericSort::Unknown;
    default: return shared;
  }
}

/// Whether a pattern is a string or a sequence in every instance.
enum class Listing : uint8_t { Unknown, Text, Sequence };

Listing listing_of(const GradualSort& sort) {
  if (sort.family == GradualSort::Family::Sequence || sort.sort.is(SortKind::Seq))
    return Listing::Sequence;
  return sort.sort == Sort::string() ? Listing::Text : Listing::Unknown;
}

/// Gives each operator that strings and sequences share the spelling that suits its operands.
Listing respell(const RewriteRule& rule, Pattern& pattern) {
  if (pattern.is(Pattern::Kind::Constant)) return listing_of({.sort = pattern.value.sort()});
  if (pattern.is(Pattern::Kind::Parameter))
    return listing_of(rule.parameters[pattern.parameter].sort);
  Listing operands = Listing::Unknown;
  for (Pattern& child : pattern.children) operands = std::max(operands, respell(rule, child));
  if (pattern.is(Pattern::Kind::Empty) || pattern.applies(Op::Ite)) return operands;
  if (!pattern.is(Pattern::Kind::Application)) return Listing::Unknown;

  if (operands == Listing::Sequence) pattern.op = on_sequences(pattern.op);
  if (operands == Listing::Text) pattern.op = on_strings(pattern.op);
  const char result = info(pattern.op).signature.back();
  if (result == 'Q') return Listing::Sequence;
  return result == 'S' ? Listing::Text : Listing::Unknown;
}

/// cvc5 writes `str.len` for sequences too, and `?Seq` for both.
void tell_sequences_from_strings(RewriteRule& rule) {
  bool has_sequences = false;
  rule.for_each(
      [&](const Pattern& part) { has_sequences |= info(part.op).theory == Theory::Sequences; });
  for (Parameter& parameter : rule.parameters) {
    if (has_sequences && parameter.sort.family == GradualSort::Family::Seq)
      parameter.sort.family = GradualSort::Family::Sequence;
  }
  respell(rule, rule.lhs);
  respell(rule, rule.rhs);
  if (rule.condition) respell(rule, *rule.condition);
}

}  // namespace

void add_coercions(RewriteRule& rule) {
  tell_sequences_from_strings(rule);
  if (rule.condition) coerce(rule, *rule.condition);
  const NumericSort left = coerce(rule, rule.lhs);
  const NumericSort right = coerce(rule, rule.rhs);
  if (left == NumericSort::Real && right == NumericSort::Int) make_real(rule.rhs);
}

}  // namespace rulesmith
