#include "solver/eval/instantiate.h"

#include <algorithm>
#include <array>
#include <cassert>

#include <fmt/core.h>

#include "solver/eval/evaluator.h"
#include "solver/term/derived.h"
#include "solver/term/sort_rules.h"

namespace rulesmith {
namespace {

/// Builds the term for a pattern, from the leaves up. Each function may throw SortError.
class Instantiation {
 public:
  /// Parts with a `:const` parameter among `parameters` are folded. If there are no `parameters`,
  /// nothing is.
  Instantiation(TermStore& terms, const Bindings& bindings, MakeTerm make,
                std::span<const Parameter> parameters = {})
      : terms_(terms), bindings_(bindings), make_(make), parameters_(parameters) {}

  TermId term(const Pattern& pattern) {
    switch (pattern.kind) {
      case Pattern::Kind::Parameter:
        assert(!bindings_[pattern.parameter].terms.empty());
        return bindings_[pattern.parameter].terms.front();
      case Pattern::Kind::Constant: return terms_.constant(pattern.value);
      case Pattern::Kind::Bits:
        return bits(pattern.children[0], number(pattern.children[1], 1, Sort::kMaxWidth));
      case Pattern::Kind::Width: return terms_.constant(Integer(sort_of(pattern).width()));
      case Pattern::Kind::Empty: return terms_.element(Element::Empty, sort_of(pattern));
      case Pattern::Kind::Application: break;
    }
    const TermId made = application(pattern);
    return has_constant_parameter(pattern) ? folded(made) : made;
  }

 private:
  bool has_constant_parameter(const Pattern& pattern) const {
    if (parameters_.empty()) return false;
    if (pattern.is(Pattern::Kind::Parameter)) return parameters_[pattern.parameter].is_constant;
    return std::ranges::any_of(pattern.children,
                               [&](const Pattern& child) { return has_constant_parameter(child); });
  }

  /// The value of `made` as a literal, or else `made`.
  TermId folded(TermId made) {
    if (!terms_.sort(made).has_literals()) return made;
    if (constness_of(terms_, made) != Constness::Literal) return made;
    const std::optional<Value> value = value_if_fixed(terms_, made);
    return value ? terms_.constant(*value) : made;
  }

  /// The value of an index or a width.
  uint32_t number(const Pattern& pattern, uint32_t least, uint32_t most) {
    const std::optional<Value> value = value_if_fixed(terms_, term(pattern));
    if (!value || value->kind() != SortKind::Int || value->integer() < least ||
        value->integer() > most) {
      throw SortError(
          fmt::format("an index or a width is not a number from {} to {}", least, most));
    }
    return value->integer().to_unsigned<uint32_t>();
  }

  /// The sort of the term whose width or empty value `query` asks for.
  Sort sort_of(const Pattern& query) {
    const Sort sort = terms_.sort(term(query.children[0]));
    const bool wants_width = query.is(Pattern::Kind::Width);
    if (wants_width ? sort.width() > 0 : sort == Sort::string() || sort.is_collection())
      return sort;
    throw SortError(fmt::format("a term of sort {} has no {}", sort.name(),
                                wants_width ? "width" : "empty value"));
  }

  /// `(@bv value width)` is a constant if its value is, and otherwise a conversion.
  TermId bits(const Pattern& value, uint32_t width) {
    const TermId integer = term(value);
    if (terms_.sort(integer) != Sort::integer())
      throw SortError("the value of '@bv' must be an Int");
    const std::optional<Value> fixed = value_if_fixed(terms_, integer);
    return fixed ? terms_.constant(BitVector(width, fixed->integer()))
                 : make_({Op::IntToBv, width}, {&integer, 1});
  }

  TermId application(const Pattern& pattern) {
    const OpInfo& row = info(pattern.op);
    Operator head = has_hidden_indices(pattern.op) ? pattern.fixed_head() : pattern.op;
    for (size_t i = 0; i < pattern.index_count(); ++i) {
      head.indices[i] = number(pattern.children[i], 0, kMaxIndex);
    }

    TermList arguments;
    for (const Pattern& child : pattern.arguments()) {
      if (child.is(Pattern::Kind::Parameter)) {
        const TermList& bound = bindings_[child.parameter].terms;
        arguments.insert(arguments.end(), bound.begin(), bound.end());
      } else {
        arguments.push_back(term(child));
      }
    }
    if (row.op == Op::Call) return make_(head, arguments);
    if (row.is(kAssociative) && arguments.size() < 2) return collapsed(pattern, arguments);

    // Solvers take an Int where a Real is wanted, and cvc5's rules count on that.
    if (row.op == Op::ToReal && terms_.sort(arguments[0]) == Sort::real()) return arguments[0];
    absl::InlinedVector<Sort, 6> sorts;
    for (TermId& argument : arguments) {
      const bool wants_real = row.parameters().ends_with('R') || row.op == Op::ToFp;
      if (wants_real && terms_.sort(argument) == Sort::integer()) {
        argument = make_(Op::ToReal, {&argument, 1});
      }
      sorts.push_back(terms_.sort(argument));
    }
    result_sort(head, sorts);  // Throws if the application is ill-sorted.
    if (is_format_query(row.op)) return define_derived(terms_, head, arguments, make_);
    return make_(head, arguments);
  }

  /// An associative operator with one operand is that operand, and with none it is its identity.
  TermId collapsed(const Pattern& pattern, Terms operands) {
    const OpInfo& row = info(pattern.op);
    const Sort sort =
        operands.empty() ? bindings_[pattern.children[0].parameter].sort : terms_.sort(operands[0]);
    result_sort(pattern.op, std::array{sort, sort});  // Throws if the operator is for other sorts.
    if (!operands.empty()) return operands[0];
    if (row.neutral == Element::None) {
      throw SortError(fmt::format("'{}' has no operand", row.name()));
    }
    return terms_.element(row.neutral, sort);
  }

  TermStore& terms_;
  const Bindings& bindings_;
  MakeTerm make_;
  std::span<const Parameter> parameters_;
};

}  // namespace

TermId instantiate(TermStore& terms, const Pattern& pattern, const Bindings& bindings,
                   MakeTerm make) {
  return Instantiation(terms, bindings, make).term(pattern);
}

TermId instantiate_right_side(TermStore& terms, const RewriteRule& rule, const Bindings& bindings,
                              MakeTerm make) {
  if (!rule_has_constants(rule)) return instantiate(terms, rule.rhs, bindings, make);
  return Instantiation(terms, bindings, make, rule.parameters).term(rule.rhs);
}

bool rule_has_constants(const RewriteRule& rule) {
  return std::ranges::any_of(rule.parameters, &Parameter::is_constant);
}

Constness constness_of(const TermStore& terms, TermId term) {
  // This is asked at every subterm of a problem, so it must not walk all the way down a deep one.
  constexpr size_t kMostVisits = 256;
  Constness constness = Constness::Literal;
  TermList pending{term};
  for (size_t visits = 0; !pending.empty(); ++visits) {
    const TermId part = pending.back();
    pending.pop_back();
    if (terms.is_ground(part)) continue;
    if (terms.is_symbolic_constant(part)) {
      constness = Constness::Symbolic;
      continue;
    }
    const Operator head = terms.head(part);
    const bool is_defined = head.op == Op::Call && terms.function(head).body != kNoTerm;
    const bool is_unknown = info(head.op).theory == Theory::Leaf && !is_defined;
    if (is_unknown || visits >= kMostVisits) return Constness::Variable;
    pending.insert(pending.end(), terms.arguments(part).begin(), terms.arguments(part).end());
  }
  return constness;
}

std::optional<Value> value_if_fixed(const TermStore& terms, TermId term) {
  if (terms.is_constant(term)) return terms.value(term);
  try {
    return evaluate(terms, term);
  } catch (const Unevaluable&) {
    return std::nullopt;
  }
}

}  // namespace rulesmith
