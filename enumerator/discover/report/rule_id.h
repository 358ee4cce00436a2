#pragma once

#include <absl/container/flat_hash_map.h>

#include "solver/syntax/printer.h"

namespace rulesmith {

/// Names rules by 16 hexadecimal digits that depend only on the unordered pair of terms and its
/// sorts, up to renaming of variables. Users store these, so they are made from SMT-LIB text with
/// XXH3, both of which are fixed, and from nothing that a later version might reorder.
class RuleIds {
 public:
  explicit RuleIds(const TermStore& terms) : terms_(terms) {}

  struct Identity {
    std::string id;
    /// Whether the id takes the sides in the other order. It tells the two directions of a rule
    /// apart, whatever its variables are called.
    bool is_reversed;
  };
  Identity identify(TermId lhs, TermId rhs);
  std::string id(TermId lhs, TermId rhs) { return identify(lhs, rhs).id; }

 private:
  uint64_t hash(Terms roots, std::vector<TermId> variables);
  uint64_t hash_definition(Operator call);

  const TermStore& terms_;
  Printer printer_{terms_};
  absl::flat_hash_map<uint32_t, uint64_t> definitions_;
};

}  // namespace rulesmith
