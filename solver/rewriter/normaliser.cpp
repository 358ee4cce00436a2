#include "solver/rewriter/normaliser.h"

#include <algorithm>

#include "solver/eval/evaluator.h"
#include "solver/rewriter/builtin_rules.h"
#include "solver/term/derived.h"
#include "solver/term/transform.h"

namespace rulesmith {

Normaliser::Normaliser(TermStore& terms, NormaliserOptions options)
    : terms_(terms),
      options_(std::move(options)),
      rules_(options_.pattern_rules ? &std_rule_set() : nullptr) {}

TermId Normaliser::make(Operator head, Terms arguments) {
  const TermId normal = normal_form_of(head, arguments);
  if (options_.tracer) {
    const TermId given = terms_.make(head, arguments);
    if (given != normal) options_.tracer({terms_, nullptr, given, normal});
  }
  return apply_rules(normal);
}

TermId Normaliser::apply_rules(TermId term) {
  if (rules_ == nullptr || !rules_->has_rules_for(terms_.op(term))) return term;
  if (rewritten_.contains(term)) return rewritten_.at(term);
  const auto normalising = [this](Operator head, Terms arguments) { return make(head, arguments); };
  TermId result = term;
  rules_->find({terms_, normalising}, term, [&](const Match& match) {
    if (options_.tracer) {
      const TermId written = match.result(terms_.maker());
      if (written != kNoTerm) options_.tracer({terms_, &match.rule, term, written});
    }
    const TermId made = match.result(normalising);
    if (made != kNoTerm) result = made;
    return made != kNoTerm;
  });
  rewritten_.emplace(term, result);
  return result;
}

TermId Normaliser::normal_form_of(Operator head, Terms arguments) {
  const OpInfo& row = info(head.op);
  const bool stays_whole =
      row.is(kAssociative) || (head.op == Op::Distinct && arguments.size() > kMaxPairwise);
  if (arguments.size() > 2 && row.arity != Arity::Fixed && !stays_whole) {
    return split_into_binary(head.op, arguments,
                             [this](Op op, Terms fewer) { return make(op, fewer); });
  }
  if (const std::optional<TermId> constant = fold_constants(head, arguments)) return *constant;
  switch (row.theory) {
    case Theory::Core: return normal_form::core(*this, head.op, arguments);
    case Theory::Arith: return normal_form::arith(*this, head, arguments);
    case Theory::BitVec: return normal_form::bit_vectors(*this, head, arguments);
    case Theory::Strings: return normal_form::strings(*this, head.op, arguments);
    case Theory::Regexes:
      if (row.is(kAssociative)) return normal_form::associative(*this, head.op, arguments);
      break;
    case Theory::Derived:
      return define_derived(terms_, head.op, arguments, [this](Operator inner, Terms operands) {
        return make(inner, operands);
      });
    case Theory::Arrays:
      if (head.op == Op::Select) return normal_form::select(*this, arguments[0], arguments[1]);
      break;
    case Theory::Quantifiers:
      if (terms_.is_constant(arguments.back())) return arguments.back();
      break;
    case Theory::Leaf: break;
  }
  return terms_.make(head, arguments);
}

/// Regular expressions and arrays have no literals, so a ground one stays a term.
std::optional<TermId> Normaliser::fold_constants(Operator head, Terms arguments) const {
  if (!std::ranges::all_of(arguments, [&](TermId term) { return terms_.is_ground(term); })) {
    return std::nullopt;
  }
  const OpInfo& row = info(head.op);
  if (row.theory == Theory::Regexes || row.theory == Theory::Arrays || row.theory == Theory::Leaf ||
      head.op == Op::Ite) {
    return std::nullopt;
  }
  if (row.is(kOpenAtZero) && is_number(arguments.back(), 0)) return std::nullopt;
  try {
    absl::InlinedVector<Value, 3> values;
    for (const TermId term : arguments) {
      values.push_back(terms_.is_constant(term) ? terms_.value(term) : evaluate(terms_, term));
    }
    return terms_.constant(apply_operator(head, values));
  } catch (const Unevaluable&) {
    return std::nullopt;  // A power of two that would not fit in memory.
  }
}

bool Normaliser::is(TermId term, Element which) const {
  const Op op = terms_.op(term);
  if (op != Op::Constant) {
    return (which == Element::NoWord && op == Op::ReNone) ||
           (which == Element::AnyWord && op == Op::ReAll) ||
           (which == Element::EmptyWord && op == Op::StrToRe &&
            is(terms_.argument(term, 0), Element::Empty));
  }
  const Value& value = terms_.value(term);
  switch (which) {
    case Element::False: return !value.boolean();
    case Element::True: return value.boolean();
    case Element::Zero: return value.bits().is_zero();
    case Element::Ones: return value.bits().is_ones();
    case Element::Empty: return value.string().empty();
    default: return false;
  }
}

void Normaliser::sort(TermList& operands) const {
  std::ranges::sort(operands, [this](TermId a, TermId b) { return precedes(a, b); });
}

void Normaliser::flatten(Op op, TermId term, TermList& operands) const {
  const Terms inner = terms_.arguments(term);
  if (terms_.op(term) == op && inner.size() <= kMaxFlattened) {
    operands.insert(operands.end(), inner.begin(), inner.end());
  } else {
    operands.push_back(term);
  }
}

}  // namespace rulesmith
