#pragma once

#include <bitset>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "solver/term/term_store.h"

namespace rulesmith {

/// Learns which operators an external rewriter lacks, for a program that exits whenever it refuses
/// a term. Terms with these operators then need not be sent: starting the program again for each of
/// thousands of terms would take minutes. Any thread may use this class.
class UnknownOperators {
 public:
  /// The program answered `term`, so it knows all operators in that term.
  void note_answer(const TermStore& terms, TermId term);
  /// The program refused `term` with `answer`, and exited.
  void note_exit(const TermStore& terms, TermId term, std::string_view answer);
  /// If `term` has an operator that the program lacks: the program's last refusal of that operator.
  std::optional<std::string> refusal_of(const TermStore& terms, TermId term) const;

 private:
  /// An exit is blamed on an operator if that is the only one in the refused term that occurs in no
  /// answered term. The operator counts as unknown after this many such exits.
  static constexpr int kExitsUntilUnknown = 64;

  /// A bit for each value of Op.
  using Operators = std::bitset<256>;
  static_assert(sizeof(Op) == 1);

  /// The exits that are blamed on one operator.
  struct Exits {
    int count = 0;
    std::string last_answer;
  };

  static Operators operators_in(const TermStore& terms, TermId term);

  mutable std::mutex mutex_;
  Operators answered_;
  Operators unknown_;
  std::map<size_t, Exits> exits_;  // By the value of the Op.
};

}  // namespace rulesmith
