#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <tuple>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/term/term_store.h"

namespace rulesmith::improve {

/// The variables of the rules from a workload, which has no grammar to name them. A variable is
/// known by its *slot*, which means the same in every pool. No two have the same name.
class VariablePool {
 public:
  struct Slot {
    Sort sort;
    size_t number = 0;
    bool is_constant = false;
  };

  /// Whether rules can have variables of `sort`.
  static bool has_sort(Sort sort);

  /// The variable for `slot`, which is made in `terms` if it is new. A pool serves one store and
  /// the copies that are made of it once it has all variables.
  TermId variable(TermStore& terms, Slot slot);
  /// kNoTerm if it has not been made.
  TermId find(Slot slot) const;
  Slot slot_of(TermId variable) const { return slots_.at(variable); }
  /// In the order in which they were made.
  const std::vector<TermId>& all() const { return all_; }

  /// `term` of the store `from`, with variables of `other`, as a term of `to` with variables of
  /// this pool.
  TermId adopt(const TermStore& from, const VariablePool& other, TermId term, TermStore& to);

 private:
  std::map<std::tuple<uint32_t, size_t, bool>, TermId> variables_;
  absl::flat_hash_map<TermId, Slot> slots_;
  std::vector<TermId> all_;
};

}  // namespace rulesmith::improve
