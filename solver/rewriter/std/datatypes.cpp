// The steps of `std` for datatypes: selectors, testers and equalities take constructors apart.

#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "solver/rewriter/std/steps.h"
#include "solver/term/transform.h"

namespace rulesmith::std_steps {

std::optional<Rewritten> datatypes(Normaliser& normaliser, Operator head, Terms arguments) {
  if (head.op == Op::Construct) return std::nullopt;
  TermStore& terms = normaliser.terms();
  const DatatypeMember member = DatatypeMember::of(head);
  const TermId subject = arguments.front();
  const std::optional<DatatypeMember> maker = constructor_of(terms, subject);
  const bool is_own = maker && maker->constructor == member.constructor;

  // match:  (head (cons x l))
  // result: x
  if (head.op == Op::Selector) {
    if (!is_own) return std::nullopt;
    return Rewritten{Rewrite::SelectField, fields_of(terms, subject)[member.field]};
  }

  // match:  ((_ is cons) (cons x l)), ((_ is cons) nil), or a test for the only constructor
  // result: true or false
  if (maker || constructors_of(member.datatype).size() == 1)
    return Rewritten{Rewrite::TestKnownConstructor, normaliser.boolean(is_own || !maker)};

  // match:  ((_ is nil) l), for a constructor without fields
  // result: (= l nil)
  if (!member.declared().fields.empty()) return std::nullopt;
  const TermId only_value = terms.make(member.as(Op::Construct), {});
  return Rewritten{Rewrite::TestAsEqual, normaliser.make(Op::Equal, {subject, only_value})};
}

// match:  (= (cons x l) (cons y m)), or (= (cons x l) nil)
// result: (and (= x y) (= l m)), or false
Rewritten equal_constructors(Normaliser& normaliser, TermId a, TermId b) {
  TermStore& terms = normaliser.terms();
  TermList equalities{normaliser.boolean(true), normaliser.boolean(true)};
  std::vector<std::pair<TermId, TermId>> pending{{a, b}};
  absl::flat_hash_set<std::pair<TermId, TermId>> seen;
  while (!pending.empty()) {
    const auto [left, right] = pending.back();
    pending.pop_back();
    const bool is_new = seen.emplace(left, right).second;
    if (!is_new || left == right) continue;

    const std::optional<DatatypeMember> first = constructor_of(terms, left);
    const std::optional<DatatypeMember> second = constructor_of(terms, right);
    if (!first || !second) {
      equalities.push_back(normaliser.make(Op::Equal, {left, right}));
      continue;
    }
    if (first->constructor != second->constructor)
      return {Rewrite::EqualConstructors, normaliser.boolean(false)};
    const TermList lefts = fields_of(terms, left);
    const TermList rights = fields_of(terms, right);
    for (size_t i = 0; i < lefts.size(); ++i) pending.emplace_back(lefts[i], rights[i]);
  }
  return {Rewrite::EqualConstructors, normaliser.make(Op::And, equalities)};
}

}  // namespace rulesmith::std_steps
