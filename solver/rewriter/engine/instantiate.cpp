#include "solver/rewriter/engine/instantiate.h"

#include <array>
#include <cassert>

#include <fmt/core.h>

#include "solver/eval/evaluator.h"
#include "solver/term/sort_rules.h"

namespace rulesmith {
namespace {

/// Builds the term for a pattern, from the leaves up. Each function may throw SortError.
class Instantiation {
 public:
  Instantiation(TermStore& terms, const Bindings& bindings, MakeTerm make)
      : terms_(terms), bindings_(bindings), make_(make) {}

  TermId term(const Pattern& pattern) {
    switch (pattern.kind) {
      case Pattern::Kind::Parameter:
        assert(!bindings_[pattern.parameter].terms.empty());
        return bindings_[pattern.parameter].terms.front();
      case Pattern::Kind::Constant: return terms_.constant(pattern.value);
      case Pattern::Kind::Bits:
        return bits(pattern.children[0], number(pattern.children[1], 1, Sort::kMaxWidth));
      case Pattern::Kind::Width:
        return terms_.constant(Integer(sort_of(pattern, SortKind::BitVec).width()));
      case Pattern::Kind::Empty:
        return terms_.element(Element::Empty, sort_of(pattern, SortKind::String));
      case Pattern::Kind::Application: break;
    }
    return application(pattern);
  }

 private:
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
  Sort sort_of(const Pattern& query, SortKind wanted) {
    const Sort sort = terms_.sort(term(query.children[0]));
    if (sort.is(wanted)) return sort;
    throw SortError(fmt::format("a term of sort {} has no {}", sort.name(),
                                wanted == SortKind::BitVec ? "width" : "empty value"));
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
    Operator head(pattern.op);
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
    if (row.is(kAssociative) && arguments.size() < 2) return collapsed(pattern, arguments);

    // Solvers take an Int where a Real is wanted, and cvc5's rules count on that.
    if (row.op == Op::ToReal && terms_.sort(arguments[0]) == Sort::real()) return arguments[0];
    absl::InlinedVector<Sort, 6> sorts;
    for (TermId& argument : arguments) {
      if (row.parameters().ends_with('R') && terms_.sort(argument) == Sort::integer()) {
        argument = make_(Op::ToReal, {&argument, 1});
      }
      sorts.push_back(terms_.sort(argument));
    }
    result_sort(head, sorts);  // Throws if the application is ill-sorted.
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
};

}  // namespace

TermId instantiate(TermStore& terms, const Pattern& pattern, const Bindings& bindings,
                   MakeTerm make) {
  return Instantiation(terms, bindings, make).term(pattern);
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
