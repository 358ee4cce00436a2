#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/improve/workload/variable_pool.h"
#include "enumerator/runtime/budget.h"
#include "enumerator/terms/grammar/grammar.h"

namespace rulesmith::improve {

/// A *fragment* is a few connected operators of a problem, with variables for all that lies below
/// them but literals. Two operands that are the same term get the same variable.
struct Fragments {
  static constexpr size_t kMostVariables = 4;

  TermStore terms;
  VariablePool pool;
  /// No two differ only in their variables and the order of their operands.
  std::vector<TermId> all;
};

/// The fragments of `roots` with up to `max_size` operators, not counting negations. Of a large
/// problem, only those at a sample of its subterms. Throws Stopped.
Fragments fragments_of(const TermStore& terms, Terms roots, Size max_size, const Budget& budget);

/// Counts in how many files each fragment occurs.
class FragmentCensus {
 public:
  /// The result does not depend on the order of the calls.
  void add_file(const Fragments& fragments);

  const TermStore& terms() const { return terms_; }
  const VariablePool& pool() const { return pool_; }
  size_t count() const { return instances_.size(); }

  /// In how many files there is a fragment that differs from `term` only in sorts and literals.
  size_t files_with_family_of(const TermStore& terms, TermId term) const;

  /// At most `count` fragments. Those that differ only in sorts and literals are a *family*, which
  /// one rule may serve. So the families that are in the most files come first, each with its few
  /// most common members.
  std::vector<TermId> most_widespread(size_t count) const;

 private:
  struct Instance {
    TermId term;
    uint64_t spelling;  // A hash of `term` that is the same in every store.
    uint64_t family;
    size_t files = 0;
  };

  TermStore terms_;
  VariablePool pool_;
  absl::flat_hash_map<uint64_t, Instance> instances_;  // By their shapes.
  absl::flat_hash_map<uint64_t, size_t> files_of_families_;
};

}  // namespace rulesmith::improve
