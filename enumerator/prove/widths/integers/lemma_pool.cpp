#include "enumerator/prove/widths/integers/lemma_pool.h"

namespace rulesmith {

bool LemmaPool::is_new(TermId lemma) {
  constexpr size_t kMostLemmas = 10'000;
  if (known_.size() >= kMostLemmas) throw Overflow();
  return known_.insert(lemma).second;
}

void LemmaPool::assume(TermId lemma) {
  if (is_new(lemma)) assumed_.push_back(lemma);
}

void LemmaPool::offer(TermId lemma) {
  if (is_new(lemma)) waiting_.push_back(lemma);
}

void LemmaPool::assume_violated(Model& model) {
  std::vector<TermId> satisfied;
  for (const TermId lemma : waiting_)
    (model.value(lemma).boolean() ? satisfied : assumed_).push_back(lemma);
  waiting_ = std::move(satisfied);
}

}  // namespace rulesmith
