#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include <absl/container/flat_hash_set.h>

#include "solver/rewriter/rewriter.h"

// A rewriter under test may refuse a term, as a solver does with an operator that it lacks. A
// refusal is passed on as a special term, so that it fits the interface of a Rewriter.

namespace rulesmith {

/// The rewriter under test is missing, hangs, dies, prints something that is no answer, or refuses
/// everything.
class RewriterFailure : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Whether `answer` is `(error ...)`, or is `unsupported` and none of `variables` has that name.
bool is_refusing_answer(std::string_view answer, Terms variables, const TermStore& terms);

/// What a rewriter returns for a term that it refuses: an Op::Foreign that prints as `answer`.
/// The refusals of different terms are different terms.
TermId make_refusal(TermStore& terms, TermId term, std::string_view answer);
bool is_refusal(const TermStore& terms, TermId result);

/// How a program fails to answer a term.
enum class Breakdown : uint8_t {
  /// It exits or is killed.
  Crash,
  Hang,
  /// It prints something that is neither a term of the right sort nor a refusal.
  Nonsense,
};

/// As `make_refusal`, for a term on which the program broke down. `what` says what the program did.
TermId make_breakdown(TermStore& terms, TermId term, Breakdown breakdown, std::string_view what);
std::optional<Breakdown> breakdown_in(const TermStore& terms, TermId result);

/// Keeps count of refused terms, for a search that goes on as if the rewriter had left them alone.
class RefusalLog {
 public:
  /// Rewriters like those of `base`, which leave a refused term as it is and note it here. They
  /// must not outlive the log.
  RewriterFactory watch(RewriterFactory base);
  /// Takes note of the results of a rewriter that is not watched.
  void note(const TermStore& terms, Terms given, Terms results);

  /// How many distinct terms were refused.
  size_t count() const { return refused_.size(); }
  /// The refused term with the shortest text and the answer to it, as in "(f x) gives unsupported".
  const std::string& example() const { return example_; }
  /// Throws RewriterFailure if terms were refused, and no term with an operator was answered.
  void require_an_answer() const;

 private:
  class Watcher;

  std::mutex mutex_;
  absl::flat_hash_set<uint64_t> refused_;  // By their hashes.
  std::string smallest_;                   // The text of the term in `example_`.
  std::string example_;
  bool has_answer_ = false;  // Whether any term with an operator was answered.
};

}  // namespace rulesmith
