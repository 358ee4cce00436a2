#pragma once

#include <optional>
#include <set>
#include <string>

#include "enumerator/prove/claim.h"
#include "enumerator/runtime/budget.h"
#include "solver/syntax/source.h"
#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// The claims and the rules that have been proved, by their hashes. Any thread may use the cache.
class ProofCache {
 public:
  /// The cache is a result of the run, so `budget.defer_cut_off()` guards it. `budget` must outlive
  /// the cache.
  explicit ProofCache(const Budget& budget) : budget_(budget) {}

  /// A 128-bit hash, in hexadecimal, of the claim's text and sorts and of Rulesmith's version.
  static std::string key(const TermStore& terms, const Claim& claim);
  /// The same for all instances of a rule. Its name does not count.
  static std::string key(const RewriteRule& rule);

  /// Adds the keys in a cache file, and ignores entries that are not strings. Throws InputError if
  /// the file is neither empty nor a cache.
  void read(const Source& source);
  /// The text of a cache file with all keys, which `read` accepts.
  std::string to_json() const;

  /// How what `key` stands for was proved, if it is in the cache.
  std::optional<std::string> find(const std::string& key) const;
  void add(const std::string& key, std::string_view argument);

 private:
  const Budget& budget_;
  std::set<std::string> entries_;
};

}  // namespace rulesmith
