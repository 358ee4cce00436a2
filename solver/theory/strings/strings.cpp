#include "solver/theory/strings/strings.h"

#include <algorithm>
#include <cstdint>

#include "solver/rewriter/ext/arith/entailment.h"
#include "solver/rewriter/ext/strings/words.h"

// The part of Strings that registers terms, runs the base procedure and substitutes normal forms.

namespace rulesmith {

bool Strings::add(TermId term) {
  const Op op = terms_.op(term);
  const Terms arguments = terms_.arguments(term);
  if (terms_.sort(term) == Sort::string()) add_string(term);
  const bool is_equality = op == Op::Equal && terms_.sort(arguments[0]) == Sort::string();
  if (!is_equality && info(op).theory != Theory::Strings) return false;
  languages_.add(term);
  if (is_equality) {
    equalities_.push_back(term);
    const Expression same_size = size(arguments[0]).is(size(arguments[1]));
    const bool is_emptiness = builder_.normaliser.is(arguments[0], Element::Empty);
    base_.learn(Inference::Unification, base_(term).implies(same_size));
    if (is_emptiness) base_.learn(Inference::Unification, same_size.implies(base_(term)));
    return false;
  }

  // Cheap facts on ranges and lengths are learnt at once. The full reduction waits until it is
  // needed.
  if (terms_.sort(term) == Sort::integer())
    base_.learn(Inference::Reduction, ext::integer_fact(builder_, term));
  if (op == Op::StrContains) {
    base_.learn(Inference::Reduction, builder_.ite(term, size(arguments[1]) <= size(arguments[0]),
                                                   size(arguments[1]) > 0));
  }
  if (op == Op::StrIndexOfRe) bound_search(term);
  if (op == Op::StrToCode) codes_.push_back(term);
  if (op == Op::StrFromInt) numerals_.push_back(term);
  return op != Op::StrLen && op != Op::StrConcat;
}

/// Learns that `str.indexof_re` finds nothing before its start, and finds an empty match at once.
/// This cannot wait for a wrong value, since an unknown regular expression has no value.
void Strings::bound_search(TermId term) {
  const Terms arguments = terms_.arguments(term);
  const Expression self = base_(term);
  const Expression start = base_(arguments[2]);
  const Expression matches_empty =
      base_(builder_.make(Op::StrInRe, {terms_.constant(String()), arguments[1]}));
  base_.learn(Inference::Reduction, self < 0 || (start >= 0 && start <= self));
  base_.learn(Inference::Reduction,
              (matches_empty && start >= 0 && start <= size(arguments[0])).implies(self.is(start)));
}

/// Registers a term of sort String, with the views that it gives.
void Strings::add_string(TermId text) {
  const Op op = terms_.op(text);
  const Terms arguments = terms_.arguments(text);
  strings_.push_back(text);
  if (op == Op::Constant) {
    constants_.push_back(text);
    return;
  }
  base_.learn(Inference::Reduction, size(text) >= 0);
  if (op == Op::StrSubstr) views_.push_back({text, arguments[0], arguments[1]});
  if (info(op).theory != Theory::Strings && op != Op::Ite) base_.keep_small(size(text));
  TermId offset = builder_.integer(0);
  if (op != Op::StrConcat) return;
  for (const TermId part : arguments) {
    views_.push_back({part, text, offset});
    offset = base_(offset) + size(part);
  }
}

void Strings::check() {
  const TheoryContext& context = base_.context;
  has_values_ = false;
  forms_.reset(strings_);
  if (context.has_deferred() || !cells_.lay_out(strings_, views_)) return;
  cells_.fill(constants_, codes_);
  languages_.check_lengths();
  if (!context.has_deferred()) {
    languages_.choose_characters();
    cells_.complete();
    has_values_ = true;
    for (const TermId equality : equalities_) {
      if (!base_.value(equality).boolean()) check_disequality(equality);
    }
  }

  // Lemmas from the cells speak of single characters, and so could be needed for one length after
  // another. If there are any, unification is tried too, as its lemmas hold for all lengths.
  if (!context.has_deferred()) return;
  for (const auto& [a, b] : forms_.equations()) forms_.unify(a, b, languages_.has_memberships());
}

/// `pattern` must occur in `text` at `start` under the current values. Returns whether each pair of
/// matching characters is forced to be equal, by being fixed or by being in one group. If so, sets
/// `position` to a term for `start`, and adds to `reason` why `pattern` occurs there. This is worth
/// doing only for a constant or a single character, so any other pattern gives false.
bool Strings::explain_match(TermId pattern, TermId text, int64_t start, Expression& position,
                            Reason& reason) {
  const int64_t count = cells_.length(pattern);
  if (count > 1 && !terms_.is_constant(pattern)) return false;
  reason.conditions.push_back(size(pattern).is(count));
  for (int64_t i = 0; i < count; ++i) {
    const CellAddress in_pattern{pattern, i};
    const CellAddress in_text{text, start + i};
    TermId text_position = kNoTerm;
    if (cells_.is_fixed(in_pattern) && cells_.is_fixed(in_text)) {
      const TermId wanted_code =
          terms_.is_constant(pattern)
              ? builder_.integer(terms_.value(pattern).string()[static_cast<size_t>(i)])
              : cells_.explain(in_pattern, reason).code;
      const Cells::Occurrence found = cells_.explain(in_text, reason);
      reason.conditions.push_back(builder_.equal(wanted_code, found.code));
      text_position = found.position;
    } else if (cells_.group(in_pattern) == cells_.group(in_text)) {
      text_position = cells_.translate_position(in_pattern, builder_.integer(i), in_text, reason);
    } else {
      return false;
    }
    if (i == 0) position = base_(text_position);
    reason.conditions.push_back((position + i).is(base_(text_position)));
  }
  return true;
}

/// `equality` is assigned false. If its sides have the same value all the same, learns either why
/// they must be equal, or that they differ at some position.
void Strings::check_disequality(TermId equality) {
  const TermId a = terms_.argument(equality, 0);
  const TermId b = terms_.argument(equality, 1);
  if (cells_.length(a) != cells_.length(b) || value(a) != value(b)) return;
  forms_.learn_if_forms_equal(equality);
  Reason reason = Reason::given({size(a).is(size(b))});
  Expression position = base_(builder_.integer(0));
  if (explain_match(a, b, 0, position, reason)) {
    if (cells_.length(a) > 1) reason.conditions.push_back(position.is(0));
    base_.learn(Inference::SameCharacter, reason, equality);
    return;
  }
  const Expression place = witness(equality);
  const Expression differ =
      place >= 0 && place < size(a) && !code_at(builder_, a, place).is(code_at(builder_, b, place));
  base_.learn(Inference::Reduction, Reason::given({!base_(equality), size(a).is(size(b))}), differ);
}

TermId Strings::substitute(TermId term, Reason& reason) {
  TermList arguments;
  for (const TermId argument : terms_.arguments(term))
    arguments.push_back(substitute_within(argument, reason));
  return builder_.make(terms_.head(term), arguments);
}

/// Replaces the strings in `term` by their normal forms. It looks inside lengths, and inside sums
/// and regular expressions that are small.
TermId Strings::substitute_within(TermId term, Reason& reason) {
  constexpr uint32_t kLargest = 64;
  if (terms_.is_ground(term)) return term;
  if (terms_.sort(term) == Sort::string()) return forms_.normal_form(term, reason);
  const Op op = terms_.op(term);
  if (op == Op::StrLen) return substitute(term, reason);
  const bool may_hold_strings =
      op == Op::Add || op == Op::Neg || info(op).theory == Theory::Regexes;
  if (may_hold_strings && builder_.measure(term).size <= kLargest) return substitute(term, reason);
  return term;
}

}  // namespace rulesmith
