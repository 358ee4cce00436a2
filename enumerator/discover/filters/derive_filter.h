#pragma once

#include "enumerator/discover/report/report.h"
#include "enumerator/prove/saturation/saturation.h"
#include "enumerator/runtime/workers.h"

namespace rulesmith {

/// The filter by equality saturation, after Nandi et al., "Rewrite Rule Inference Using Equality
/// Saturation" (OOPSLA 2021).
///
/// Every rule that it drops has a bounded derivation from the rewriter and the rules that it keeps,
/// and not merely from others that were dropped. A proved rule is derived from proved ones only.
class DeriveFilter {
 public:
  /// A shallow search applies earlier rules once and forwards, much as the filter `match` does.
  enum class Depth : uint8_t { Full, Shallow };

  /// The rules will be in `terms`, which must have all their variables and functions by now.
  DeriveFilter(const TermStore& terms, RewriterFactory make_rewriter, Workers& workers,
               Depth depth = Depth::Full);

  /// Takes the rules of one size, and returns those that the earlier ones and each other leave
  /// necessary, in the same order. Throws Stopped.
  std::vector<Rule> select(std::span<const Rule> rules);

  /// Counts `rules` as kept, untried.
  void assume(std::span<const Rule> rules);

  /// All the work so far.
  uint64_t nodes_made() const { return nodes_; }

 private:
  using Derivation = std::optional<std::vector<Reason>>;  // The rules that it uses.
  struct Candidate {
    Rule rule;
    bool is_kept = false;
    std::vector<Reason> dependants{};  // Those whose derivation has used it.
  };
  struct alignas(64) Worker {
    TermStore terms;
    std::unique_ptr<Rewriter> rewriter;
  };

  std::vector<Reason> enlist(std::span<const Rule> rules);
  void keep(Reason number);
  void drop(Reason number, std::span<const Reason> used);
  void drop_what_follows_from_earlier(std::span<const Reason> numbers);
  void drop_what_follows_from_later(std::span<const Reason> numbers);
  std::vector<Derivation> derive_all(std::span<const Reason> numbers, Reason without);
  Derivation derive(Reason number, Reason without, Worker& worker);

  const TermStore& terms_;
  const TermStore first_terms_;
  RewriterFactory make_rewriter_;
  Depth depth_;
  Rewriter::Traits traits_;
  Workers& workers_;
  std::vector<Worker> scratch_;
  std::vector<Candidate> candidates_;
  EquationSet equations_;  // All that were ever kept, by their number among the candidates.
  SaturationLimits limits_{};
  std::atomic<uint64_t> nodes_ = 0;
};

}  // namespace rulesmith
