#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include "enumerator/discover/report/report.h"
#include "enumerator/prove/saturation/saturation.h"
#include "enumerator/runtime/workers.h"
#include "enumerator/terms/columns/point_pool.h"

namespace rulesmith {

/// `make_rewriter`, unless its rewriter runs in another process, which would be too slow to ask at
/// each step of a search.
RewriterFactory if_local(const RewriterFactory& make_rewriter, TermStore terms);

/// The filter by equality saturation, after Nandi et al., "Rewrite Rule Inference Using Equality
/// Saturation" (OOPSLA 2021).
///
/// Every rule that the filter drops has a bounded derivation from the rewriter and the rules that
/// are kept, and not merely from other dropped rules. A proved rule is derived from proved rules
/// only. A rule with a condition is derived where that condition holds, and a rule is used only
/// where its own condition follows.
class DeriveFilter {
 public:
  /// A shallow search applies earlier rules once and forwards, much as the filter `match` does.
  enum class Depth : uint8_t { Full, Shallow };

  /// The rules will be terms of `terms`, which must already have all their variables and functions.
  /// A `pool` with points for those variables is needed if any rule has a condition or a symbolic
  /// constant. It must have a point that meets each condition, or else that rule is simply kept.
  DeriveFilter(const TermStore& terms, RewriterFactory make_rewriter, Workers& workers,
               Depth depth = Depth::Full, const PointPool* pool = nullptr);

  /// Takes the rules of one size. Returns, in the same order, those that it cannot derive from the
  /// kept rules of this and earlier calls. Throws Stopped.
  std::vector<Rule> select(std::span<const Rule> rules);

  /// Sets the status of each of some rules, and says for each whether it was refuted.
  using Judge = absl::FunctionRef<std::vector<bool>(std::span<Rule>)>;
  /// The same, for rules that are too many to prove beforehand. Only those that would be kept go to
  /// `judge`. If one is refuted, the rules that were derived from it are tried again.
  std::vector<Rule> select(std::span<const Rule> rules, Judge judge);

  /// Keeps all of `rules` for use in later derivations, without trying to derive them.
  void assume(std::span<const Rule> rules);

  /// The number of e-graph nodes in all derivations so far, as a measure of work.
  uint64_t nodes_made() const { return nodes_; }

 private:
  /// The numbers of the rules that a derivation uses, or nothing if none was found.
  using Derivation = std::optional<std::vector<Reason>>;
  struct Candidate {
    Rule rule;
    bool is_kept = false;
    bool is_indexed = false;  // Whether it is in `equations_`.
    bool is_refuted = false;
    std::vector<Reason> dependants{};  // The dropped rules whose derivations have used this one.
  };
  struct alignas(64) Worker {
    TermStore terms;
    std::unique_ptr<Rewriter> rewriter;
    std::optional<TermColumns> columns;
    /// For some recent conditions, points that meet them. Null if the pool has none.
    absl::flat_hash_map<TermId, std::unique_ptr<InputColumns>> witnesses;
  };

  std::vector<Reason> add_candidates(std::span<const Rule> rules);
  std::vector<Reason> withdraw_refuted(std::span<const Reason> numbers, Judge judge);
  void keep(Reason number);
  void drop(Reason number, std::span<const Reason> used);
  void drop_what_follows_from_earlier(std::span<const Reason> numbers);
  void drop_what_follows_from_later(std::span<const Reason> numbers);
  std::vector<Derivation> derive_all(std::span<const Reason> numbers, Reason without);
  Derivation derive(Reason number, Reason without, Worker& worker);
  const InputColumns* witnesses_of(TermId condition, Worker& worker) const;

  const TermStore& terms_;
  const TermStore original_terms_;
  RewriterFactory make_rewriter_;
  Depth depth_;
  const PointPool* pool_;
  Rewriter::Traits traits_;
  Workers& workers_;
  std::vector<Worker> scratch_;
  std::vector<Candidate> candidates_;
  EquationSet equations_;  // Every rule that was ever kept. A rule's Reason indexes `candidates_`.
  SaturationLimits limits_{};
  std::atomic<uint64_t> nodes_ = 0;
};

}  // namespace rulesmith
