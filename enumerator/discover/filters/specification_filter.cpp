#include "enumerator/discover/filters/specification_filter.h"

#include <algorithm>
#include <cassert>
#include <vector>

// A class is split only if its representative violates the specification. The members that meet the
// specification then form one new class, and the other members one class for each normal form.

namespace rulesmith {

SpecificationFilter::SpecificationFilter(const synthesis::Specification& specification,
                                         std::optional<uint64_t> steps, Bank& bank,
                                         TermStore& terms, const Budget& budget)
    : verifier_(specification, terms, {}, budget),
      steps_(steps),
      bank_(bank),
      terms_(terms),
      budget_(budget) {}

size_t SpecificationFilter::split_violating_classes(const Step& step,
                                                    std::span<EntryId> first_with_form) {
  assert(first_with_form.size() == step.count());
  const std::vector<NonTerminal>& symbols = bank_.grammar().symbols;
  if (symbols[step.goal.symbol].sort != symbols[kStart].sort) return 0;

  const auto term_of = [&](EntryId entry) { return bank_.term(entry, terms_, operand_terms_); };
  // Whether each representative meets the specification.
  absl::flat_hash_map<EntryId, bool> admitted;
  size_t new_representatives = 0;
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    const EntryId representative = bank_.representative(entry);
    const EntryId first_of_form = first_with_form[entry - step.first];
    if (first_of_form != entry) {
      bank_.set_representative(entry, bank_.representative(first_of_form));
      continue;
    }
    if (representative == entry) continue;

    budget_.check();
    const auto [known, is_new] = admitted.try_emplace(representative);
    if (is_new) known->second = meets(term_of(representative));
    if (known->second) continue;

    const TermId term = term_of(entry);
    if (!is_in_grammar(kStart, term) && !is_in_grammar(kStart, term_of(representative))) continue;
    EntryId replacement = entry;
    if (meets(term)) replacement = replacements_.try_emplace(representative, entry).first->second;
    bank_.set_representative(entry, replacement);
    if (bank_.representative(entry) == entry) ++new_representatives;
  }
  return new_representatives;
}

bool SpecificationFilter::admits(TermId representative) {
  return !is_in_grammar(kStart, representative) || meets(representative);
}

/// Whether the grammar derives `term` from `symbol`.
bool SpecificationFilter::is_in_grammar(SymbolId symbol, TermId term) const {
  const NonTerminal& own = bank_.grammar().symbols[symbol];
  return own.sort == terms_.sort(term) &&
         std::ranges::any_of(own.productions, [&](const Production& production) {
           return production.head == terms_.head(term) &&
                  std::ranges::equal(production.arguments, terms_.arguments(term),
                                     [&](SymbolId inner, TermId subterm) {
                                       return is_in_grammar(inner, subterm);
                                     });
         });
}

bool SpecificationFilter::meets(TermId term) {
  if (const auto known = verdicts_.find(term); known != verdicts_.end()) return known->second;

  const Terms body(&term, 1);
  if (!verifier_.passes_examples(body)) return false;

  using synthesis::Conformance;
  const Conformance verdict = steps_ ? verifier_.ask_solver(body, *steps_) : Conformance::Meets;
  if (verdict == Conformance::Undecided) ++undecided_;
  const bool is_met = verdict == Conformance::Meets;
  verdicts_[term] = is_met;
  return is_met;
}

}  // namespace rulesmith
