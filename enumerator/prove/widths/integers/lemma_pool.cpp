#include "enumerator/prove/widths/integers/lemma_pool.h"

#include <cstdlib>

namespace rulesmith {

void LemmaPool::assume(TermId lemma) {
  if (known_.insert(lemma).second) assumed_.push_back(lemma);
}

void LemmaPool::offer(TermId lemma) {
  constexpr size_t kMostLemmas = 20'000;
  if (known_.size() >= kMostLemmas) throw Overflow();
  if (getenv("EAGER")) return assume(lemma);
  if (known_.insert(lemma).second) waiting_.push_back(lemma);
}

void LemmaPool::assume_violated(Model& model) {
  std::vector<TermId> satisfied;
  for (const TermId lemma : waiting_)
    (model.value(lemma).boolean() ? satisfied : assumed_).push_back(lemma);
  waiting_ = std::move(satisfied);
}

}  // namespace rulesmith
