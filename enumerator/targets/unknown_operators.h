#pragma once

#include <bitset>
#include <map>
#include <mutex>

#include "solver/term/term_store.h"

namespace rulesmith {

/// Learns which operators a program lacks, if it exits whenever it refuses a term. Starting it
/// again for each of thousands of terms would take minutes. Any thread may use it.
class UnknownOperators {
 public:
  void note_answer(const TermStore& terms, TermId term);
  /// The program refused `term` with `answer`, and exited.
  void note_exit(const TermStore& terms, TermId term, std::string_view answer);
  /// What the program has answered to an operator of `term` that it is known to lack.
  std::optional<std::string> refusal_of(const TermStore& terms, TermId term) const;

 private:
  /// An operator is unknown if it is in no answered term, and this many exits were at terms whose
  /// other operators all are.
  static constexpr int kExitsToConvince = 64;

  using Operators = std::bitset<256>;
  struct Suspicion {
    int exits = 0;
    std::string answer;
  };

  static Operators operators_in(const TermStore& terms, TermId term);

  mutable std::mutex mutex_;
  Operators answered_;
  Operators unknown_;
  std::map<size_t, Suspicion> suspicions_;
};

}  // namespace rulesmith
