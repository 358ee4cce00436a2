#include "solver/term/value.h"

namespace rulesmith {

Value Value::of_number(Sort sort, const Rational& number) {
  if (sort.is(SortKind::Real)) return number;
  if (sort.is(SortKind::Int)) return number.numerator();
  return BitVector(sort.width(), number.numerator());
}

Rational Value::number() const {
  if (kind() == SortKind::Real) return real();
  return kind() == SortKind::Int ? integer() : bits().as_unsigned();
}

Sort Value::sort() const {
  switch (kind()) {
    case SortKind::Bool: return Sort::boolean();
    case SortKind::Int: return Sort::integer();
    case SortKind::Real: return Sort::real();
    case SortKind::BitVec: return Sort::bit_vector(bits().width());
    case SortKind::String: return Sort::string();
    case SortKind::RegLan: break;
  }
  return Sort::regex();
}

uint64_t Value::hash() const {
  const auto hash_content = []<class T>(const T& content) -> uint64_t {
    if constexpr (std::same_as<T, bool>) {
      return content;
    } else if constexpr (std::same_as<T, String>) {
      return hash_characters(content);
    } else {
      return content.hash();
    }
  };
  return mix(content_.index(), std::visit(hash_content, content_));
}

}  // namespace rulesmith
