#include "enumerator/check/survey/repertoire.h"

#include <algorithm>
#include <cassert>

namespace rulesmith {

void Repertoire::add(Overloads overloads) {
  assert(!overloads.empty());
  for (const Signature& signature : overloads) {
    std::vector<Overloads>& known = by_result_[signature.result.code()];
    const bool is_new = known.empty() || known.back().front().head.op != signature.head.op;
    if (is_new) known.emplace_back();
    known.back().push_back(signature);
  }
  operators_.push_back(std::move(overloads));
}

const Leaves& Repertoire::leaves(Sort sort) const {
  const auto found = std::ranges::find(leaves_, sort, &Leaves::sort);
  assert(found != leaves_.end());
  return *found;
}

std::span<const Repertoire::Overloads> Repertoire::operators_to(Sort sort) const {
  const auto found = by_result_.find(sort.code());
  if (found == by_result_.end()) return {};
  return found->second;
}

size_t Repertoire::leaf_count(const Signature& signature, size_t position) const {
  const Leaves& all = leaves(signature.arguments[position]);
  return signature.needs_constants ? all.constants.size() : all.size();
}

TermId Repertoire::leaf(const Signature& signature, size_t position, size_t number) const {
  const Leaves& all = leaves(signature.arguments[position]);
  const size_t place = number % leaf_count(signature, position);
  return signature.needs_constants ? all.constants[place] : all[place];
}

TermId Repertoire::draw_leaf(const Signature& signature, size_t position, bool wants_variable,
                             Random& random) const {
  const Leaves& all = leaves(signature.arguments[position]);
  if (signature.needs_constants) return random.pick(all.constants);
  return wants_variable && !all.variables.empty() ? random.pick(all.variables) : all.draw(random);
}

uint64_t Repertoire::application_count(const Signature& signature) const {
  uint64_t count = 1;
  for (size_t position = 0; position < signature.arguments.size(); ++position)
    count *= leaf_count(signature, position);
  return count;
}

TermId Repertoire::application(TermStore& terms, const Signature& signature,
                               uint64_t number) const {
  assert(number < application_count(signature));
  TermList arguments;
  for (size_t position = 0; position < signature.arguments.size(); ++position) {
    arguments.push_back(leaf(signature, position, number));
    number /= leaf_count(signature, position);
  }
  return terms.make(signature.head, arguments);
}

}  // namespace rulesmith
