#include "solver/term/transform.h"

#include <array>
#include <cassert>
#include <utility>

#include "solver/term/datatype.h"
#include "solver/term/traversal.h"

// Substitution and its relatives, each as one pass from the leaves of a term to its root.

namespace rulesmith {
namespace {

TermId with_arguments(TermStore& terms, TermId term, Terms arguments) {
  return arguments.empty() ? term : terms.make(terms.head(term), arguments);
}

}  // namespace

TermId spelt_out(TermStore& terms, const Value& value) {
  const Sort sort = value.sort();
  if (!sort.has_parts() || sort.has_literals()) return terms.constant(value);
  if (sort.is(SortKind::Array)) {
    const ArrayValue& array = value.array();
    TermId term = terms.make({Op::ConstArray, sort.code()}, {spelt_out(terms, array.usual())});
    for (const auto& [index, element] : array.entries())
      term = terms.make(Op::Store, {term, spelt_out(terms, index), spelt_out(terms, element)});
    return term;
  }

  TermList parts;
  for (const Value& part : value.compound().parts()) parts.push_back(spelt_out(terms, part));
  if (parts.empty()) return terms.constant(value);
  if (sort.is(SortKind::Datatype))
    return terms.make(DatatypeMember{sort, value.compound().constructor()}.as(Op::Construct),
                      parts);
  const bool is_set = sort.is(SortKind::Set);
  for (TermId& part : parts) part = terms.make(is_set ? Op::SetSingleton : Op::SeqUnit, {part});
  return parts.size() == 1 ? parts[0] : terms.make(is_set ? Op::SetUnion : Op::SeqConcat, parts);
}

std::optional<DatatypeMember> constructor_of(const TermStore& terms, TermId term) {
  if (terms.op(term) == Op::Construct) return DatatypeMember::of(terms.head(term));
  if (!terms.is_constant(term) || !terms.sort(term).is(SortKind::Datatype)) return std::nullopt;
  return DatatypeMember{terms.sort(term), terms.value(term).compound().constructor()};
}

TermList fields_of(TermStore& terms, TermId term) {
  assert(constructor_of(terms, term).has_value());
  TermList fields(terms.arguments(term).begin(), terms.arguments(term).end());
  if (!terms.is_constant(term)) return fields;
  for (const Value& part : terms.value(term).compound().parts())
    fields.push_back(terms.constant(part));
  return fields;
}

void for_each_unfolded(const TermStore& terms, Terms roots, absl::FunctionRef<void(TermId)> visit) {
  TermList bodies;
  for_each_subterm(terms, roots, [&](TermId term) {
    visit(term);
    if (terms.op(term) != Op::Call) return;
    const TermId body = terms.function(terms.head(term)).inlined_body;
    if (body != kNoTerm) bodies.push_back(body);
  });
  if (!bodies.empty()) for_each_subterm(terms, bodies, visit);
}

TermId substitute(TermStore& terms, TermId term, Terms from, Terms to) {
  assert(from.size() == to.size());
  absl::flat_hash_map<TermId, TermId> images;
  for (size_t i = 0; i < from.size(); ++i) images.emplace(from[i], to[i]);
  return fold(terms, term, images, [&](TermId subterm, Terms arguments) {
    return with_arguments(terms, subterm, arguments);
  });
}

TermId unfold_call(TermStore& terms, Operator head, Terms arguments) {
  if (head.op != Op::Call) return kNoTerm;
  const Function& callee = terms.function(head);
  if (callee.body == kNoTerm) return kNoTerm;
  return substitute(terms, callee.inlined_body, callee.parameters, arguments);
}

TermId copy_term(const TermStore& from, TermId term, TermStore& to) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(from, term, images, [&](TermId part, Terms arguments) {
    if (from.is_constant(part)) return to.constant(from.value(part));
    return from.op(part) == Op::Variable ? part : to.make(from.head(part), arguments);
  });
}

std::vector<TermId> variables_of(const TermStore& terms, Terms roots) {
  std::vector<TermId> variables;
  for_each_subterm(terms, roots, [&](TermId term) {
    if (terms.op(term) == Op::Variable) variables.push_back(term);
  });
  return variables;
}

TermId inline_definitions(TermStore& terms, TermId term) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms, term, images, [&](TermId subterm, Terms arguments) {
    const TermId body = unfold_call(terms, terms.head(subterm), arguments);
    return body != kNoTerm ? body : with_arguments(terms, subterm, arguments);
  });
}

Operator define_function(TermStore& terms, std::string name, Terms parameters, TermId body) {
  return terms.add_function({.name = std::move(name),
                             .parameters = {parameters.begin(), parameters.end()},
                             .result = terms.sort(body),
                             .body = body,
                             .inlined_body = inline_definitions(terms, body)});
}

TermId split_into_binary(Op op, Terms arguments, absl::FunctionRef<TermId(Op, Terms)> make) {
  const auto binary = [&](TermId a, TermId b) { return make(op, std::array{a, b}); };
  const Arity arity = info(op).arity;
  assert(arity != Arity::Fixed && arguments.size() >= 2);
  if (arity == Arity::LeftAssoc) {
    TermId result = arguments.front();
    for (const TermId next : arguments.subspan(1)) result = binary(result, next);
    return result;
  }
  if (arity == Arity::RightAssoc) {
    TermId result = arguments.back();
    for (size_t i = arguments.size() - 1; i > 0; --i) result = binary(arguments[i - 1], result);
    return result;
  }

  // A chainable operator relates neighbours, and a pairwise one relates all pairs.
  TermList conditions;
  for (size_t right = 1; right < arguments.size(); ++right) {
    const size_t leftmost = arity == Arity::Pairwise ? 0 : right - 1;
    for (size_t left = leftmost; left < right; ++left) {
      conditions.push_back(binary(arguments[left], arguments[right]));
    }
  }
  return make(Op::And, conditions);
}

}  // namespace rulesmith
