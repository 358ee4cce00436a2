#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "enumerator/prove/claim.h"
#include "enumerator/runtime/budget.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

/// Each rewriter that it makes has not been asked anything. For a command, that means a new
/// process.
using FreshRewriter = RewriterFactory;

/// What became of one term that a rewriter was given.
struct Trial {
  enum class Outcome : uint8_t {
    Agrees,
    Differs,
    /// At no point did the term have a value that could be compared.
    Undefined,
    Refused,
    /// The answer has an operator that Rulesmith does not know.
    Unreadable,
    BrokeDown,
  };

  TermId term;
  TermId answer;
  Outcome outcome;
  /// If the answer differs: a counterexample to `claim_of` this trial.
  Point point{};

  bool was_answered() const { return outcome != Outcome::Refused && outcome != Outcome::BrokeDown; }
};

/// The term and its answer, as in "(f x) gives unsupported".
std::string describe_answer(const TermStore& terms, const Trial& trial);

/// The claim that the answer equals the term, wherever no result in the term is open, as a quotient
/// by zero is. A rewriter may have chosen a value for those.
Claim claim_of(TermStore& terms, const Trial& trial);

bool has_variables(const TermStore& terms, TermId term);

/// Whether `term` takes two to a constant power so large that a rewriter cannot be blamed for
/// failing to compute it.
bool has_huge_power(const TermStore& terms, TermId term);

/// Gives terms to a rewriter, and looks for points at which its answers have other values.
///
/// Each call has a rewriter of its own. Another program's answers can depend on what it was asked
/// before, so only in this way do they depend on the call alone, and can be had again by a script.
class Examiner {
 public:
  /// `rewriter` and `budget` must outlive this.
  Examiner(TermStore& terms, const FreshRewriter& rewriter, uint64_t seed, size_t points,
           const Budget& budget)
      : terms_(terms), rewriter_(rewriter), seed_(seed), points_(points), budget_(budget) {}

  TermStore& terms() const { return terms_; }
  std::unique_ptr<Rewriter> new_rewriter() const { return rewriter_(terms_); }
  /// An examiner that tries the same points first, and then many more.
  Examiner thorough() const;

  /// A trial for each term of `batch`, in order. Throws Stopped.
  std::vector<Trial> examine(Terms batch) const;
  Trial examine_alone(TermId term) const { return examine({&term, 1}).front(); }

 private:
  Trial compare(TermId term, TermId answer) const;

  TermStore& terms_;
  const FreshRewriter& rewriter_;
  uint64_t seed_;
  size_t points_;
  const Budget& budget_;
};

}  // namespace rulesmith
