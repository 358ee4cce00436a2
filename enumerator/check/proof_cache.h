#pragma once

#include <set>

#include "enumerator/prove/claim.h"
#include "enumerator/runtime/budget.h"
#include "solver/syntax/source.h"

namespace rulesmith {

/// The claims that have been proved, by their hashes. Any thread may use it.
class ProofCache {
 public:
  /// It is a result of the run, and so is guarded by the lock of its `budget`.
  explicit ProofCache(const Budget& budget) : budget_(budget) {}

  /// It depends on the claim's text and sorts, and on the version that proved it.
  static std::string key(const TermStore& terms, const Claim& claim);

  /// Adds what a file holds. Throws InputError if it is neither empty nor a cache.
  void read(const Source& source);
  std::string to_json() const;

  bool contains(const std::string& key) const;
  void add(std::string key);

 private:
  const Budget& budget_;
  std::set<std::string> keys_;
};

}  // namespace rulesmith
