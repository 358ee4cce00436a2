#include "enumerator/terms/grammar/term_counter.h"

// Counts by dynamic programming over sizes. A production with k arguments has as many terms of size
// n as there are k-tuples of arguments whose sizes add up to n - 1, and that is a convolution.

namespace rulesmith {

TermCounter::TermCounter(const Grammar& grammar)
    : grammar_(grammar), terms_(grammar.symbols.size()) {
  for (const Production* production : grammar.productions()) {
    prefixes_.emplace_back(production->arguments.size());
  }
}

Integer TermCounter::advance() {
  const auto size = static_cast<Size>(terms_[kStart].size());
  auto prefixes = prefixes_.begin();
  for (size_t id = 0; id < terms_.size(); ++id) {
    Integer sum;
    for (const Production& production : grammar_.symbols[id].productions) {
      sum += production.derivations * count(production, *prefixes, size);
      ++prefixes;
    }
    terms_[id].push_back(std::move(sum));
  }
  total_ += terms_[kStart].back();
  return total_;
}

Integer TermCounter::count(const Production& production, std::vector<Counts>& prefixes,
                           Size size) const {
  if (production.arguments.empty()) return size == 0 ? 1 : 0;
  if (size == 0) return 0;

  const Size inner = size - 1;
  prefixes[0].push_back(terms_[production.arguments[0]][inner]);
  for (size_t i = 1; i < prefixes.size(); ++i) {
    Integer sum;
    for (Size last = 0; last <= inner; ++last) {
      sum += prefixes[i - 1][inner - last] * terms_[production.arguments[i]][last];
    }
    prefixes[i].push_back(std::move(sum));
  }
  return prefixes.back().back();
}

}  // namespace rulesmith
