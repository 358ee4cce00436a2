#include "enumerator/check/survey/signatures.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <set>
#include <utility>

#include "solver/term/sort_rules.h"

// Signatures are read off the operator table, so a new operator is surveyed without a change here.
// Sorts and indices are proposed generously, and the sort checker drops those that do not fit.

namespace rulesmith {
namespace {

using SortTuple = decltype(Signature::arguments);

/// The argument sorts to try for an operator on arrays, whose row in the table does not give them.
std::vector<SortTuple> array_tuples(Op op, std::span<const Sort> sorts) {
  std::vector<SortTuple> tuples;
  for (const Sort sort : sorts) {
    if (op == Op::ConstArray) tuples.push_back({sort});
    if (!sort.is(SortKind::Array)) continue;
    if (op == Op::Select) tuples.push_back({sort, sort.index()});
    if (op == Op::Store) tuples.push_back({sort, sort.index(), sort.element()});
  }
  return tuples;
}

/// The sorts that the argument at `tuple.size()` may have, given the earlier ones.
std::vector<Sort> next_sorts(std::string_view letters, const SortTuple& tuple,
                             std::span<const Sort> sorts) {
  const char letter = letters[tuple.size()];
  if (const std::optional<Sort> fixed = fixed_sort(letter)) return {*fixed};
  const size_t first = letters.find(letter);
  if (letter != 'v' && first < tuple.size()) return {tuple[first]};

  std::vector<Sort> fitting;
  for (const Sort sort : sorts) {
    const SortKind kind = letter == 'F' ? SortKind::Float : SortKind::BitVec;
    if (letter == 'T' || letter == '?' || (letter == 'N' ? sort.is_numeric() : sort.is(kind)))
      fitting.push_back(sort);
  }
  return fitting;
}

/// The argument sorts that the `letters` of a signature allow.
std::vector<SortTuple> tuples_for(std::string_view letters, std::span<const Sort> sorts) {
  std::vector<SortTuple> tuples(1);
  for (size_t position = 0; position < letters.size(); ++position) {
    for (const SortTuple& tuple : std::exchange(tuples, {})) {
      for (const Sort sort : next_sorts(letters, tuple, sorts)) {
        tuples.push_back(tuple);
        tuples.back().push_back(sort);
      }
    }
  }
  return tuples;
}

std::vector<SortTuple> argument_tuples(const OpInfo& row, std::span<const Sort> sorts) {
  if (row.theory == Theory::Arrays) return array_tuples(row.op, sorts);
  std::string letters(row.parameters());
  std::vector<SortTuple> tuples = tuples_for(letters, sorts);
  if (row.arity == Arity::Fixed) return tuples;

  letters += letters.back();
  const std::vector<SortTuple> longer = tuples_for(letters, sorts);
  tuples.insert(tuples.end(), longer.begin(), longer.end());
  return tuples;
}

/// The values to try for an index of an operator whose first argument has the sort `operand`.
std::set<uint32_t> edge_indices(const OpInfo& row, Sort operand, std::span<const Sort> sorts) {
  std::set<uint32_t> indices;
  const uint32_t width = operand.width();
  if (row.op == Op::ConstArray) {
    for (const Sort sort : sorts) {
      if (sort.is(SortKind::Array)) indices.insert(sort.code());
    }
  } else if (row.signature.back() == '?') {
    // The index decides the width of the result, and few of those widths are among `sorts`.
    const uint32_t widest = std::ranges::max(sorts, {}, &Sort::width).width();
    for (uint32_t index = 0; index <= widest; ++index) indices.insert(index);
  } else if (width > 0) {
    indices = {0, 1, 2, width - 1, width, width + 1, 2 * width + 1};
  } else {
    indices = {0, 1, 2, 3, 5};
  }
  return indices;
}

/// The operator of `row` with each choice of indices to try on `arguments`.
std::vector<Operator> heads_for(const OpInfo& row, const SortTuple& arguments,
                                std::span<const Sort> sorts) {
  const size_t count = row.op == Op::ConstArray ? 1 : row.index_count();
  if (count == 0) return {row.op};

  std::vector<Operator> heads;
  if (row.signature.ends_with('f')) {
    for (const Sort sort : sorts) {
      if (sort.is(SortKind::Float))
        heads.emplace_back(row.op, sort.format().exponent_bits, sort.format().precision);
    }
    return heads;
  }

  const uint32_t width = arguments.front().width();
  const std::set<uint32_t> indices = edge_indices(row, arguments.front(), sorts);
  for (const uint32_t first : indices) {
    if (count == 1) {
      heads.emplace_back(row.op, first);
      continue;
    }
    for (const uint32_t second : indices) {
      // Of the slices, only those are taken that reach an end of the operand or miss it by one bit.
      const bool is_edge_slice =
          second <= first && first < width && (second <= 1 || first + 2 >= width);
      if (row.op != Op::Extract || is_edge_slice) heads.emplace_back(row.op, first, second);
    }
  }
  return heads;
}

std::optional<Sort> result_if_well_sorted(Operator head, const SortTuple& arguments) {
  try {
    return result_sort(head, arguments);
  } catch (const SortError&) {
    return std::nullopt;
  }
}

}  // namespace

bool is_surveyed(Op op) {
  const Theory theory = info(op).theory;
  const bool is_on_compounds = theory == Theory::Datatypes || info(op).collection_letter() != 0;
  return theory != Theory::Leaf && theory != Theory::Quantifiers && !is_on_compounds &&
         !is_format_query(op);
}

std::string surveyed_name(Op op) {
  if (op == Op::Neg) return "unary-minus";
  if (op == Op::FpFromBits) return "to_fp-of-bits";
  if (op == Op::ConstArray) return "const";
  return std::string(info(op).name());
}

std::vector<Signature> signatures_of(Op op, std::span<const Sort> sorts) {
  assert(is_surveyed(op) && !sorts.empty());
  const auto is_listed = [&](Sort sort) { return std::ranges::count(sorts, sort) > 0; };
  std::vector<Signature> signatures;
  for (const SortTuple& arguments : argument_tuples(info(op), sorts)) {
    if (!std::ranges::all_of(arguments, is_listed)) continue;
    for (const Operator head : heads_for(info(op), arguments, sorts)) {
      const std::optional<Sort> result = result_if_well_sorted(head, arguments);
      if (result && is_listed(*result)) signatures.push_back({head, arguments, *result});
    }
  }
  return signatures;
}

}  // namespace rulesmith
