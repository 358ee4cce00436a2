#include "solver/rewriter/normaliser.h"

#include <algorithm>
#include <cassert>

#include "solver/eval/evaluator.h"
#include "solver/rewriter/builtin_rules.h"
#include "solver/rewriter/std/steps.h"
#include "solver/term/derived.h"
#include "solver/term/transform.h"

// Implements Normaliser, with the steps of `std` that belong to no one theory.

namespace rulesmith {

Normaliser::Normaliser(TermStore& terms, NormaliserOptions options)
    : terms_(terms),
      reporter_(terms, std::move(options.listeners)),
      has_pattern_rules_(options.pattern_rules) {}

TermId Normaliser::make(Operator head, Terms arguments) {
  const auto normalise = [&] { return normalise_root(head, arguments); };
  // A remembered result would leave a gap in a trace, or in the counts.
  if (reporter_.has_listeners()) return normalise();
  return recent_results_.find_or(head, arguments, normalise);
}

TermId Normaliser::normalise_root(Operator head, Terms arguments) {
  const std::optional<Rewritten> rewritten = find_step(head, arguments);
  if (!rewritten) return apply_rules(terms_.make(head, arguments));
  reporter_.report(head, arguments, *rewritten);
  return apply_rules(rewritten->term);
}

TermId Normaliser::make_definition(Operator head, Terms arguments) {
  const auto normalise = [this](Operator inner, Terms operands) { return make(inner, operands); };
  const TermId definition = define_derived(terms_, head, arguments, normalise);
  assert(definition != kNoTerm);
  return definition;
}

// match:  (f a b), where f is defined as (lambda (x y) body)
// result: body, with a for x and b for y
TermId Normaliser::unfold(Operator head, Terms arguments) {
  const TermId body = unfold_call(terms_, head, arguments);
  if (body != kNoTerm) reporter_.report(head, arguments, {Rewrite::UnfoldCall, body});
  return body;
}

std::optional<Rewritten> Normaliser::find_step(Operator head, Terms arguments) {
  const StepReporter::Deeper deeper(reporter_);
  const OpInfo& row = info(head.op);

  // match:  (- a b c), or (< a b c), for an operator that is not associative
  // result: (- (- a b) c), or (and (< a b) (< b c))
  const bool stays_whole =
      row.is(kAssociative) || (head.op == Op::Distinct && arguments.size() > kMaxPairwise);
  if (arguments.size() > 2 && row.arity != Arity::Fixed && !stays_whole) {
    const auto normalise = [this](Op op, Terms operands) { return make(op, operands); };
    return Rewritten{Rewrite::SplitVariadic, split_into_binary(head.op, arguments, normalise)};
  }
  if (const std::optional<Rewritten> folded = fold_constants(head, arguments)) return folded;

  switch (row.theory) {
    case Theory::Core: return std_steps::core(*this, head.op, arguments);
    case Theory::Arith: return std_steps::arith(*this, head, arguments);
    case Theory::BitVec: return std_steps::bit_vectors(*this, head, arguments);
    case Theory::Strings: return std_steps::strings(*this, head.op, arguments);
    case Theory::Floats: return std_steps::floats(*this, head, arguments);
    case Theory::Datatypes: return std_steps::datatypes(*this, head, arguments);
    case Theory::Regexes:
    case Theory::Sequences:
    case Theory::Sets:
      if (!row.is(kAssociative)) break;
      return std_steps::associative(*this, head.op, arguments);
    case Theory::Arrays:
      if (head.op != Op::Select) break;
      return std_steps::select(*this, arguments[0], arguments[1]);

    // match:  an operator beyond SMT-LIB 2.6, as in (bvusubo a b)
    // result: its definition, (bvult a b)
    case Theory::Derived:
      return Rewritten{Rewrite::UnfoldDerived, make_definition(head, arguments)};

    // match:  (forall (...) c) or (exists (...) c), for a constant c
    // result: c
    case Theory::Quantifiers:
      if (!terms_.is_constant(arguments.back())) break;
      return Rewritten{Rewrite::QuantifiedConstant, arguments.back()};
    case Theory::Leaf: break;
  }
  return std::nullopt;
}

// match:  an operator on arguments that have values, as in (+ 1 2)
// result: its value, 3
std::optional<Rewritten> Normaliser::fold_constants(Operator head, Terms arguments) const {
  const auto is_ground = [&](TermId term) { return terms_.is_ground(term); };
  if (!std::ranges::all_of(arguments, is_ground)) return std::nullopt;

  // Regular expressions and arrays have no literals, and an `ite` may be of those sorts.
  const OpInfo& row = info(head.op);
  const bool has_literal = row.theory != Theory::Regexes && row.theory != Theory::Arrays &&
                           row.theory != Theory::Leaf && head.op != Op::Ite;
  if (!has_literal) return std::nullopt;

  try {
    absl::InlinedVector<Value, 3> values;
    for (const TermId term : arguments) {
      values.push_back(terms_.is_constant(term) ? terms_.value(term) : evaluate(terms_, term));
    }
    if (is_open_on(head, values)) return std::nullopt;
    const Value result = apply_operator(head, values);
    if (!result.sort().has_literals()) return std::nullopt;
    return Rewritten{Rewrite::FoldConstants, terms_.constant(result)};
  } catch (const Unevaluable&) {
    return std::nullopt;  // A power of two that would not fit in memory.
  }
}

/// The normal form of what the first rule that matches makes of `term`, or else `term`.
TermId Normaliser::apply_rules(TermId term) {
  if (!has_pattern_rules_) return term;
  const Op op = terms_.op(term);
  const RuleSet& rules = std_rule_set(info(op).theory);
  if (!rules.has_rules_for(op)) return term;
  // A remembered result would leave a gap in a trace.
  if (results_of_rules_.contains(term) && !reporter_.is_tracing()) {
    return results_of_rules_.at(term);
  }

  const auto normalise = [this](Operator head, Terms arguments) { return make(head, arguments); };
  const auto normalise_condition = [this](Operator head, Terms arguments) {
    const StepReporter::Deeper deeper(reporter_);
    return make(head, arguments);
  };
  TermId result = term;
  rules.find({terms_, normalise_condition}, term, [&](const Match& match) {
    reporter_.report(match);
    const TermId made = match.result(normalise);
    if (made == kNoTerm) return false;
    result = made;
    return true;
  });
  results_of_rules_.emplace(term, result);
  return result;
}

bool Normaliser::is(TermId term, Element which) const {
  const Op op = terms_.op(term);
  const bool is_constant = op == Op::Constant;
  switch (which) {
    case Element::None: return false;
    case Element::False: return is_constant && !terms_.value(term).boolean();
    case Element::True: return is_constant && terms_.value(term).boolean();
    case Element::Zero: return is_constant && terms_.value(term).bits().is_zero();
    case Element::One: return is_number(term, 1);
    case Element::Ones: return is_constant && terms_.value(term).bits().is_ones();
    case Element::Empty:
      if (!is_constant) return false;
      return terms_.value(term).is_compound() ? terms_.value(term).compound().parts().empty()
                                              : terms_.value(term).string().empty();
    case Element::EmptyWord:
      return op == Op::StrToRe && is(terms_.argument(term, 0), Element::Empty);
    case Element::NoWord: return op == Op::ReNone;
    case Element::AnyWord: return op == Op::ReAll;
  }
  return false;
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

std::pair<TermId, TermId> Normaliser::sides_of(TermId equality) const {
  assert(terms_.op(equality) == Op::Equal);
  const Terms sides = terms_.arguments(equality);
  const Terms summands = terms_.arguments(sides[0]);
  const bool is_difference = terms_.op(sides[0]) == Op::Add && summands.size() == 2 &&
                             terms_.op(summands[1]) == Op::Neg && is_number(sides[1], 0);
  if (is_difference) return {summands[0], terms_.argument(summands[1], 0)};
  return {sides[0], sides[1]};
}

}  // namespace rulesmith
