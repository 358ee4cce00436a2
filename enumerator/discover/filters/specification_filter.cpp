#include "enumerator/discover/filters/specification_filter.h"

#include <algorithm>

namespace rulesmith {

SpecificationFilter::SpecificationFilter(const synthesis::Specification& specification,
                                         std::optional<uint64_t> steps, Bank& bank,
                                         TermStore& terms, const Budget& budget)
    : verifier_(specification, terms, {}, budget),
      steps_(steps),
      bank_(bank),
      terms_(terms),
      budget_(budget) {}

size_t SpecificationFilter::dissolve(const Step& step, std::span<EntryId> twins) {
  const std::vector<NonTerminal>& symbols = bank_.grammar().symbols;
  if (symbols[step.goal.symbol].sort != symbols[kStart].sort) return 0;
  const auto term_of = [&](EntryId entry) { return bank_.term(entry, terms_, part_terms_); };
  absl::flat_hash_map<EntryId, bool> admitted;  // Leaders.
  size_t new_leaders = 0;
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    const EntryId leader = bank_.leader(entry);
    if (const EntryId twin = twins[entry - step.first]; twin != entry) {
      bank_.set_leader(entry, bank_.leader(twin));
      continue;
    }
    if (leader == entry) continue;
    budget_.check();
    const auto [known, is_new] = admitted.try_emplace(leader);
    if (is_new) known->second = meets(term_of(leader));
    if (known->second) continue;
    const TermId term = term_of(entry);
    if (!is_derived(kStart, term) && !is_derived(kStart, term_of(leader))) continue;
    bank_.set_leader(entry, meets(term) ? heirs_.try_emplace(leader, entry).first->second : entry);
    if (bank_.leader(entry) == entry) ++new_leaders;
  }
  return new_leaders;
}

bool SpecificationFilter::admits(TermId leader) {
  return !is_derived(kStart, leader) || meets(leader);
}

bool SpecificationFilter::is_derived(SymbolId symbol, TermId term) const {
  const NonTerminal& own = bank_.grammar().symbols[symbol];
  return own.sort == terms_.sort(term) &&
         std::ranges::any_of(own.productions, [&](const Production& production) {
           return production.head == terms_.head(term) &&
                  std::ranges::equal(
                      production.arguments, terms_.arguments(term),
                      [&](SymbolId inner, TermId part) { return is_derived(inner, part); });
         });
}

bool SpecificationFilter::meets(TermId term) {
  if (const auto known = verdicts_.find(term); known != verdicts_.end()) return known->second;
  const Terms body(&term, 1);
  if (!verifier_.passes_examples(body)) return false;
  using synthesis::Verdict;
  const Verdict verdict = steps_ ? verifier_.ask_solver(body, *steps_) : Verdict::Meets;
  if (verdict == Verdict::Undecided) ++undecided_;
  return verdicts_[term] = verdict == Verdict::Meets;
}

}  // namespace rulesmith
