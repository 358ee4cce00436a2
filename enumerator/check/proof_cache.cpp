#include "enumerator/check/proof_cache.h"

#include <fmt/core.h>

#include "enumerator/check/finding.h"
#include "enumerator/runtime/json.h"
#include "solver/formats/rare/rare.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// The cache is a set of hashes, stored as {"format": 1, "proved": [...]}. Each hash includes the
// version of Rulesmith, so a new version proves every claim again. A hash may be followed by a
// space and the argument of its proof.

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

/// A collision would pass a rule unseen, so 64 bits are too few.
std::string wide_hash(const std::string& text) {
  return stable_hash(text) + stable_hash(text + '+');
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
  return wide_hash(text);
}

std::string ProofCache::key(const RewriteRule& rule) {
  RewriteRule marked = rule;
  marked.name.clear();
  // Or else a parameter that is named like a constant would be printed as that constant.
  for (Parameter& parameter : marked.parameters) parameter.name += '!';
  return wide_hash(RULESMITH_VERSION + to_rare(marked));
}

void ProofCache::read(const Source& source) {
  if (source.text().empty()) return;
  const Json cache = parse_versioned(source, "proved", "a cache of rewrite-check");
  const auto deferred = budget_.defer_cut_off();
  for (const Json& entry : cache["proved"]) {
    if (entry.is_string()) entries_.insert(entry);
  }
}

std::string ProofCache::to_json() const {
  const auto deferred = budget_.defer_cut_off();
  return Json{{"format", 1}, {"proved", entries_}}.dump(1) + '\n';
}

std::optional<std::string> ProofCache::find(const std::string& key) const {
  const auto deferred = budget_.defer_cut_off();
  const auto found = entries_.lower_bound(key);
  if (found == entries_.end()) return std::nullopt;
  if (*found == key) return "by an earlier run";
  if (!found->starts_with(key + ' ')) return std::nullopt;
  return found->substr(key.size() + 1);
}

void ProofCache::add(const std::string& key, std::string_view argument) {
  const auto deferred = budget_.defer_cut_off();
  entries_.insert(fmt::format("{} {}", key, argument));
}

}  // namespace rulesmith
