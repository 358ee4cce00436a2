#include "enumerator/discover/report/rule_id.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <span>

#include <fmt/format.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "solver/syntax/declared_symbols.h"
#include "solver/term/traversal.h"

// Implements RuleIds. Both orders of the sides are hashed, and the smaller hash is the id.

namespace rulesmith {

RuleIds::Identity RuleIds::identify(TermId lhs, TermId rhs, TermId condition) {
  const size_t parts = condition == kNoTerm ? 2 : 3;
  const uint64_t forwards = hash(Terms(std::array{lhs, rhs, condition}).first(parts), {});
  const uint64_t backwards = hash(Terms(std::array{rhs, lhs, condition}).first(parts), {});
  return {fmt::format("{:016x}", std::min(forwards, backwards)), backwards < forwards};
}

/// Hashes a listing with one line for each distinct subterm of `roots`. A line refers to the term's
/// arguments by their line numbers, so shared terms stay small. A variable is written as its number
/// and sort, and a call includes the hash of the function's definition.
///
/// The given `variables` have the first numbers, and all others are numbered as they occur.
uint64_t RuleIds::hash(Terms roots, std::vector<TermId> variables) {
  std::string listing;
  absl::flat_hash_map<TermId, size_t> lines;
  lines.reserve(32);
  const auto list = [&](TermId term, std::span<const size_t> arguments) {
    const Operator head = terms_.head(term);
    if (head.op == Op::Variable) {
      if (std::ranges::count(variables, term) == 0) variables.push_back(term);
      listing += std::to_string(std::ranges::find(variables, term) - variables.begin());
      listing += ':' + terms_.sort(term).name();
      if (terms_.is_symbolic_constant(term)) listing += ":const";
    } else {
      listing += printer_.head(term);
    }
    if (head.op == Op::Call) listing += '=' + std::to_string(hash_definition(head));
    if (terms_.sort(term).is(SortKind::Datatype))
      listing += '=' + std::to_string(hash_declaration(terms_.sort(term)));
    for (const size_t argument : arguments) listing += ' ' + std::to_string(argument);
    listing += '\n';
    return lines.size();
  };

  for (const TermId root : roots) {
    const size_t line = fold(terms_, root, lines, list);
    listing += '#' + std::to_string(line) + '\n';
  }
  return XXH3_64bits(listing.data(), listing.size());
}

/// Two grammars may give one name to different datatypes, in which different rules hold.
uint64_t RuleIds::hash_declaration(Sort datatype) {
  const auto [entry, is_new] = declarations_.try_emplace(datatype.code());
  if (is_new) {
    DeclaredSymbols signature;
    signature.add(datatype);
    const std::string script = signature.script();
    entry->second = XXH3_64bits(script.data(), script.size());
  }
  return entry->second;
}

uint64_t RuleIds::hash_definition(Operator call) {
  assert(call.op == Op::Call);
  const auto known = definitions_.find(call.indices[0]);
  if (known != definitions_.end()) return known->second;

  const Function& function = terms_.function(call);
  // A function that is only declared is known by its name and its sorts.
  const uint64_t result = function.body == kNoTerm
                              ? function.result.hash()
                              : hash({&function.inlined_body, 1}, function.parameters);
  definitions_[call.indices[0]] = result;
  return result;
}

}  // namespace rulesmith
