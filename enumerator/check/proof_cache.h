#pragma once

#include <set>

#include "enumerator/prove/claim.h"
#include "enumerator/runtime/budget.h"
#include "solver/syntax/source.h"

namespace rulesmith {

/// The claims that have been proved, by their hashes. Any thread may use the cache.
class ProofCache {
 public:
  /// The cache is a result of the run, so `budget.defer_cut_off()` guards it. `budget` must outlive
  /// the cache.
  explicit ProofCache(const Budget& budget) : budget_(budget) {}

  /// A 128-bit hash, in hexadecimal, of the claim's text and sorts and of Rulesmith's version.
  static std::string key(const TermStore& terms, const Claim& claim);

  /// Adds the keys in a cache file, and ignores entries that are not strings. Throws InputError if
  /// the file is neither empty nor a cache.
  void read(const Source& source);
  /// The text of a cache file with all keys, which `read` accepts.
  std::string to_json() const;

  bool contains(const std::string& key) const;
  void add(std::string key);

 private:
  const Budget& budget_;
  std::set<std::string> keys_;
};

}  // namespace rulesmith
