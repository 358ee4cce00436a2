#include "enumerator/check/survey/term_drawer.h"

#include <algorithm>
#include <cassert>
#include <iterator>

namespace rulesmith {
namespace {

/// The theory whose operators go with `row`, which for a derived operator is that of its operands.
Theory home_theory(const OpInfo& row) {
  if (row.theory != Theory::Derived) return row.theory;
  return row.parameters().back() == 'V' ? Theory::BitVec : Theory::Arith;
}

bool are_related(Theory a, Theory b) {
  const auto is_text = [](Theory each) {
    return each == Theory::Strings || each == Theory::Regexes;
  };
  return a == b || (is_text(a) && is_text(b));
}

Op op_of(const Repertoire::Overloads& overloads) { return overloads.front().head.op; }

}  // namespace

TermDrawer::TermDrawer(TermStore& terms, const Repertoire& repertoire, uint32_t max_size,
                       uint64_t seed)
    : terms_(terms),
      repertoire_(repertoire),
      max_size_(max_size),
      random_(seed),
      values_(Terms(), terms, random_) {
  assert(max_size >= 2 && !repertoire.operators().empty());
  for (const Repertoire::Overloads& overloads : repertoire.operators())
    by_theory_[home_theory(info(op_of(overloads)))].push_back(&overloads);
}

TermId TermDrawer::draw() {
  used_.clear();
  parts_.clear();
  // Half of the terms share the theories out evenly, and the other half the operators.
  const auto some_theory =
      std::next(by_theory_.begin(), static_cast<ptrdiff_t>(random_.below(by_theory_.size())));
  const Repertoire::Overloads& root = random_.one_in(2) ? *random_.pick(some_theory->second)
                                                        : random_.pick(repertoire_.operators());
  theory_ = home_theory(info(op_of(root)));

  // Most patterns are small, so smaller sizes are likelier.
  const int64_t bound = random_.between(2, max_size_);
  const auto size = static_cast<uint32_t>(random_.between(std::min<int64_t>(bound, 3), bound));
  return apply(choose_overload(root), size);
}

/// Each kind of sort is as likely as the others, although most signatures are for bit-vectors.
const Signature& TermDrawer::choose_overload(const Repertoire::Overloads& overloads) {
  const auto kind_of = [](const Signature& signature) {
    return signature.arguments.empty() ? SortKind::Bool : signature.arguments.back().kind();
  };
  std::map<SortKind, std::vector<const Signature*>> by_kind;
  const bool allows_variadic = random_.one_in(3);
  for (const Signature& signature : overloads) {
    if (allows_variadic || !signature.is_variadic())
      by_kind[kind_of(signature)].push_back(&signature);
  }
  if (by_kind.empty()) return random_.pick(overloads);
  const auto kind =
      std::next(by_kind.begin(), static_cast<ptrdiff_t>(random_.below(by_kind.size())));
  return *random_.pick(kind->second);
}

const Repertoire::Overloads& TermDrawer::choose_operator(
    std::span<const Repertoire::Overloads> operators) {
  const uint64_t preference = random_.below(4);
  std::vector<const Repertoire::Overloads*> favoured;
  for (const Repertoire::Overloads& overloads : operators) {
    const Op op = op_of(overloads);
    const bool is_favoured = preference == 0 ? std::ranges::count(used_, op) > 0
                                             : are_related(home_theory(info(op)), theory_);
    if (is_favoured && preference < 3) favoured.push_back(&overloads);
  }
  return favoured.empty() ? random_.pick(operators) : *random_.pick(favoured);
}

/// An application of `signature` with about `size` operators in all.
TermId TermDrawer::apply(const Signature& signature, uint32_t size) {
  assert(size >= 1);
  used_.push_back(signature.head.op);
  const size_t count = signature.arguments.size();
  std::vector<uint32_t> sizes(count);
  for (uint32_t i = 1; i < size && count > 0; ++i) ++sizes[random_.below(count)];

  TermList arguments;
  for (size_t position = 0; position < count; ++position) {
    const Sort sort = signature.arguments[position];
    arguments.push_back(signature.needs_constants ? random_.pick(repertoire_.leaves(sort).constants)
                                                  : grow(sort, sizes[position]));
  }
  // Only a later argument can repeat a part of an earlier one, so their order is drawn too.
  const bool is_uniform = count == 2 && signature.arguments[0] == signature.arguments[1];
  if (is_uniform && random_.one_in(2)) std::swap(arguments[0], arguments[1]);
  return terms_.make(signature.head, arguments);
}

TermId TermDrawer::grow(Sort sort, uint32_t size) {
  const std::span<const Repertoire::Overloads> operators = repertoire_.operators_to(sort);
  const bool is_leaf = size == 0 || operators.empty();
  TermId term = random_.one_in(4) ? earlier_part(sort, is_leaf) : kNoTerm;
  if (term == kNoTerm) {
    term = is_leaf ? draw_leaf(sort) : apply(choose_overload(choose_operator(operators)), size);
  } else if (!is_leaf && !random_.one_in(3)) {
    term = vary(term);
  }
  parts_.push_back(term);
  return term;
}

/// Now and then a constant is no edge value, but is related to an earlier constant of the term.
TermId TermDrawer::draw_leaf(Sort sort) {
  const Leaves& leaves = repertoire_.leaves(sort);
  const TermId leaf = leaves.draw(random_);
  if (!terms_.is_constant(leaf) || !random_.one_in(4)) return leaf;
  const TermId other = parts_.empty() ? leaf : random_.pick(parts_);
  return terms_.constant(terms_.is_constant(other) ? values_.related(sort, terms_.value(other))
                                                   : values_.edge(sort));
}

/// A subterm of `sort` that the term has already, or kNoTerm. In place of a leaf, it is usually
/// a leaf too.
TermId TermDrawer::earlier_part(Sort sort, bool is_leaf) {
  const bool wants_leaf = is_leaf && !random_.one_in(3);
  std::vector<TermId> fitting;
  for (const TermId part : parts_) {
    if (terms_.sort(part) == sort && terms_.arguments(part).empty() == wants_leaf)
      fitting.push_back(part);
  }
  return fitting.empty() ? kNoTerm : random_.pick(fitting);
}

/// `term` with one change: to a leaf, or to an operator or its indices.
TermId TermDrawer::vary(TermId term) {
  const Terms given = terms_.arguments(term);
  if (given.empty()) return draw_leaf(terms_.sort(term));
  TermList arguments(given.begin(), given.end());

  // The signatures that fit the same arguments.
  std::vector<const Signature*> same_operator;
  std::vector<const Signature*> any_operator;
  const auto sort_of = [&](TermId argument) { return terms_.sort(argument); };
  for (const Repertoire::Overloads& overloads : repertoire_.operators_to(terms_.sort(term))) {
    for (const Signature& signature : overloads) {
      if (signature.needs_constants) continue;
      if (!std::ranges::equal(signature.arguments, given, {}, {}, sort_of)) continue;
      any_operator.push_back(&signature);
      if (signature.head.op == terms_.op(term)) same_operator.push_back(&signature);
    }
  }
  if (same_operator.empty()) return term;  // Its operator takes only constants.
  if (same_operator.size() > 1 && random_.one_in(2))
    return terms_.make(random_.pick(same_operator)->head, arguments);
  if (random_.one_in(3)) return terms_.make(random_.pick(any_operator)->head, arguments);

  TermId& argument = arguments[random_.below(arguments.size())];
  argument = vary(argument);
  return terms_.make(terms_.head(term), arguments);
}

}  // namespace rulesmith
