#include "enumerator/check/proof_cache.h"

#include "enumerator/check/finding.h"
#include "enumerator/report/json.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"

namespace rulesmith {

std::string ProofCache::key(const TermStore& terms, const Claim& claim) {
  const std::array parts{claim.condition, claim.lhs, claim.rhs};
  std::string text = RULESMITH_VERSION;
  for (const TermId variable : variables_of(terms, parts))
    text += ' ' + terms.sort(variable).name();
  for (const TermId part : parts) text += ' ' + to_shared_smtlib(terms, part);
  // A collision would pass a rule unseen, so 64 bits are too few.
  return stable_hash(text) + stable_hash(text + '+');
}

void ProofCache::read(const Source& source) {
  if (source.text().empty()) return;
  const Json cache = parse_versioned(source, "proved", "a cache of rewrite-check");
  for (const Json& key : cache["proved"]) {
    if (key.is_string()) add(key);
  }
}

std::string ProofCache::to_json() const {
  const std::scoped_lock lock(mutex_);
  return Json{{"format", 1}, {"proved", keys_}}.dump(1) + '\n';
}

bool ProofCache::contains(const std::string& key) const {
  const std::scoped_lock lock(mutex_);
  return keys_.contains(key);
}

void ProofCache::add(std::string key) {
  const std::scoped_lock lock(mutex_);
  keys_.insert(std::move(key));
}

}  // namespace rulesmith
