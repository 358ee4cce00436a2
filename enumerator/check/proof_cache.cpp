#include "enumerator/check/proof_cache.h"

#include "enumerator/check/finding.h"
#include "enumerator/runtime/json.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// The cache is a set of hashes, stored as {"format": 1, "proved": [...]}. Each hash includes the
// version of Rulesmith, so a new version proves every claim again.

namespace rulesmith {
namespace {

/// Whether `roots` contain a left shift on bit-vectors wider than 64 bits.
bool has_wide_shift(const TermStore& terms, Terms roots) {
  bool found = false;
  for_each_subterm(terms, roots, [&](TermId term) {
    found |= terms.op(term) == Op::BvShl && terms.sort(term).width() > 64;
  });
  return found;
}

}  // namespace

std::string ProofCache::key(const TermStore& terms, const Claim& claim) {
  const std::array parts{claim.condition, claim.lhs, claim.rhs};
  std::string text = RULESMITH_VERSION;
  for (const TermId variable : variables_of(terms, parts))
    text += ' ' + terms.sort(variable).name();
  for (const TermId part : parts) text += ' ' + to_shared_smtlib(terms, part);
  // Some caches hold false proofs of such claims, from a solver that cut shift amounts to 64 bits.
  if (has_wide_shift(terms, parts)) text += " wide shift";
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
  const auto deferred = budget_.defer_cut_off();
  return Json{{"format", 1}, {"proved", keys_}}.dump(1) + '\n';
}

bool ProofCache::contains(const std::string& key) const {
  const auto deferred = budget_.defer_cut_off();
  return keys_.contains(key);
}

void ProofCache::add(std::string key) {
  const auto deferred = budget_.defer_cut_off();
  keys_.insert(std::move(key));
}

}  // namespace rulesmith
