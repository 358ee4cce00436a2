#pragma once

#include <optional>
#include <string>
#include <vector>

#include <absl/functional/function_ref.h>

#include "solver/term/datatype.h"
#include "solver/term/term_store.h"

// Functions that build a term from another term. None of them simplifies.

namespace rulesmith {

/// `term` with each of `from` replaced by the term at the same place in `to`. Quantifiers get no
/// special treatment, so a bound variable is replaced too.
TermId substitute(TermStore& terms, TermId term, Terms from, Terms to);

/// The body of the function that `head` calls, with `arguments` in place of its parameters and no
/// calls of defined functions left. kNoTerm unless `head` calls a defined function.
TermId unfold_call(TermStore& terms, Operator head, Terms arguments);

/// Copies `term` into the store `to`, in which its variables and functions must have the same ids,
/// as they do in a copy of `from`.
TermId copy_term(const TermStore& from, TermId term, TermStore& to);

/// The variables of `roots`, free or bound, in the order in which they first occur.
std::vector<TermId> variables_of(const TermStore& terms, Terms roots);

/// A term for `value` that has constants only where Sort::has_literals allows them. An array is a
/// chain of stores. A regular expression stays a constant.
TermId spelt_out(TermStore& terms, const Value& value);

/// The constructor at the root of `term`, which may be a constant. Nothing for any other term.
std::optional<DatatypeMember> constructor_of(const TermStore& terms, TermId term);
/// The arguments of that constructor.
TermList fields_of(TermStore& terms, TermId term);

/// Whether a result of `head` may depend on more than its arguments: it calls a declared function,
/// or SMT-LIB leaves some of its results open.
inline bool may_be_open(const TermStore& terms, Operator head) {
  if (head.op == Op::Selector) return constructors_of(DatatypeMember::of(head).datatype).size() > 1;
  return head.op == Op::Call ? terms.function(head).body == kNoTerm : info(head.op).is(kOpen);
}

/// Visits each subterm of `roots`, and of the bodies of the defined functions that they call.
void for_each_unfolded(const TermStore& terms, Terms roots, absl::FunctionRef<void(TermId)> visit);

/// `term` with the calls of defined functions replaced by their bodies.
TermId inline_definitions(TermStore& terms, TermId term);

/// Adds a defined function and returns the operator that calls it.
Operator define_function(TermStore& terms, std::string name, Terms parameters, TermId body);

/// What SMT-LIB means by `op` with more than two arguments. `make` builds each binary application,
/// and the conjunction. For example:
///
///     (- a b c) is (- (- a b) c)
///     (< a b c) is (and (< a b) (< b c))
TermId split_into_binary(Op op, Terms arguments, absl::FunctionRef<TermId(Op, Terms)> make);

}  // namespace rulesmith
