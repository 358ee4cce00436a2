#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/syntax/printer.h"

namespace rulesmith {

/// Gives each rule an id of 16 hexadecimal digits. The id depends only on the two terms, the
/// condition and their sorts, and on which variables are symbolic constants. It is the same if the
/// sides are swapped or the variables are renamed.
///
/// Users store ids, so they must never change. They are made from SMT-LIB text with XXH3, both of
/// which are fixed, and from nothing that a later version might reorder.
class RuleIds {
 public:
  explicit RuleIds(const TermStore& terms) : terms_(terms) {}

  struct Identity {
    std::string id;
    /// Whether the id is the hash of (rhs, lhs) and not of (lhs, rhs). This tells the two
    /// directions of a rule apart, whatever its variables are called.
    bool is_reversed;
  };
  /// `condition` is kNoTerm for a rule that has none.
  Identity identify(TermId lhs, TermId rhs, TermId condition = kNoTerm);
  std::string id(TermId lhs, TermId rhs, TermId condition = kNoTerm) {
    return identify(lhs, rhs, condition).id;
  }

 private:
  uint64_t hash(Terms roots, std::vector<TermId> variables);
  uint64_t hash_declaration(Sort datatype);
  uint64_t hash_definition(Operator call);

  const TermStore& terms_;
  Printer printer_{terms_};
  absl::flat_hash_map<uint32_t, uint64_t> definitions_;   // The hashes of defined functions.
  absl::flat_hash_map<uint32_t, uint64_t> declarations_;  // By the code of a datatype.
};

}  // namespace rulesmith
