#include "solver/theory/strings/strings.h"

#include <algorithm>

#include "solver/rewriter/ext/entailment.h"
#include "solver/rewriter/ext/words.h"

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
    const bool is_emptiness = x_.normaliser.is(arguments[0], Element::Empty);
    base_.learn(Inference::Unification, base_(term).implies(same_size));
    if (is_emptiness) base_.learn(Inference::Unification, same_size.implies(base_(term)));
    return false;
  }
  if (terms_.sort(term) == Sort::integer())
    base_.learn(Inference::Reduction, ext::integer_fact(x_, term));
  if (op == Op::StrContains)
    base_.learn(Inference::Reduction,
                x_.ite(term, size(arguments[1]) <= size(arguments[0]), size(arguments[1]) > 0));
  if (op == Op::StrToCode) codes_.push_back(term);
  return op != Op::StrLen && op != Op::StrConcat;
}

void Strings::add_string(TermId text) {
  const Op op = terms_.op(text);
  const Terms arguments = terms_.arguments(text);
  strings_.push_back(text);
  if (op == Op::Constant) return constants_.push_back(text);
  base_.learn(Inference::Reduction, size(text) >= 0);
  if (op == Op::StrSubstr) views_.push_back({text, arguments[0], arguments[1]});
  if (info(op).theory != Theory::Strings && op != Op::Ite) base_.keep_small(size(text));
  TermId offset = x_.integer(0);
  for (const TermId part : op == Op::StrConcat ? arguments : Terms()) {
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
  // The cells speak of single characters. The normal forms may settle the matter for all of them.
  if (!context.has_deferred()) return;
  for (const auto& [a, b] : forms_.equations()) forms_.unify(a, b, languages_.has_memberships());
}

/// Why each character of `pattern` is the one that `text` has from `start` on, if they must be, and
/// at which position. It is only worth saying for a constant or a single character.
bool Strings::explain_match(TermId pattern, TermId text, int64_t start, Expression& position,
                            Reason& reason) {
  const int64_t count = cells_.length(pattern);
  if (count > 1 && !terms_.is_constant(pattern)) return false;
  reason.conditions.push_back(size(pattern).is(count));
  for (int64_t i = 0; i < count; ++i) {
    const CellAddress ours{pattern, i};
    const CellAddress theirs{text, start + i};
    TermId there = kNoTerm;
    if (cells_.is_fixed(ours) && cells_.is_fixed(theirs)) {
      const Cells::Letter wanted =
          terms_.is_constant(pattern)
              ? Cells::Letter{kNoTerm,
                              x_.integer(terms_.value(pattern).string()[static_cast<size_t>(i)])}
              : cells_.explain(ours, reason);
      const Cells::Letter found = cells_.explain(theirs, reason);
      reason.conditions.push_back(x_.equal(wanted.code, found.code));
      there = found.position;
    } else if (cells_.group(ours) == cells_.group(theirs)) {
      there = cells_.carry(ours, x_.integer(i), theirs, reason);
    } else {
      return false;
    }
    if (i == 0) position = base_(there);
    reason.conditions.push_back((position + i).is(base_(there)));
  }
  return true;
}

void Strings::check_disequality(TermId equality) {
  const TermId a = terms_.argument(equality, 0);
  const TermId b = terms_.argument(equality, 1);
  if (cells_.length(a) != cells_.length(b) || value(a) != value(b)) return;
  forms_.separate(equality);
  Reason reason = Reason::given({size(a).is(size(b))});
  Expression position = base_(x_.integer(0));
  if (explain_match(a, b, 0, position, reason)) {
    if (cells_.length(a) > 1) reason.conditions.push_back(position.is(0));
    return base_.learn(Inference::SameCharacter, reason, equality);
  }
  const Expression place = witness(equality);
  const Expression differ =
      place >= 0 && place < size(a) && !code_at(x_, a, place).is(code_at(x_, b, place));
  base_.learn(Inference::Reduction, Reason::given({!base_(equality), size(a).is(size(b))}), differ);
}

TermId Strings::substitute(TermId term, Reason& reason) {
  TermList arguments;
  for (const TermId argument : terms_.arguments(term))
    arguments.push_back(substitute_within(argument, reason));
  return x_.make(terms_.head(term), arguments);
}

/// A string may be inside a length, a sum or a regular expression.
TermId Strings::substitute_within(TermId term, Reason& reason) {
  constexpr uint32_t kLargest = 64;
  if (terms_.is_ground(term)) return term;
  if (terms_.sort(term) == Sort::string()) return forms_.of(term, reason);
  const Op op = terms_.op(term);
  const bool enters =
      op == Op::StrLen || op == Op::Add || op == Op::Neg || info(op).theory == Theory::Regexes;
  return enters && (op == Op::StrLen || x_.measure(term).size <= kLargest)
             ? substitute(term, reason)
             : term;
}

}  // namespace rulesmith
