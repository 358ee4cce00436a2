#include "enumerator/check/survey/reduction.h"

#include <algorithm>
#include <cassert>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <utility>

#include "enumerator/prove/widths/resize.h"
#include "enumerator/targets/refusals.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Greedy reduction of a term, as `shrink` does it for a point. The candidates are the terms that
// are one simple step away. The least that still fails replaces the term, until none does. Terms
// are in a total order, so the terms of one bug tend to end in the same place.

namespace rulesmith {
namespace {

/// Orders terms by the number of their symbols, and then by their text, the shorter first.
using TermRank = std::tuple<size_t, size_t, std::string>;

TermRank rank_of(const TermStore& terms, TermId term) {
  absl::flat_hash_map<TermId, size_t> sizes;
  const size_t symbols = fold(terms, term, sizes, [](TermId, std::span<const size_t> inner) {
    size_t size = 1;
    for (const size_t each : inner) size += each;
    return size;
  });
  std::string text = to_smtlib(terms, term);
  const size_t length = text.size();
  return {symbols, length, std::move(text)};
}

/// Collects the terms that are one step from `term`, and smaller.
class Candidates {
 public:
  Candidates(TermStore& terms, const Repertoire& repertoire, TermId term)
      : terms_(terms), repertoire_(repertoire), term_(term), rank_(rank_of(terms, term)) {
    for_each_subterm(terms, term, [&](TermId part) {
      add(part);
      replace_by_leaves(part);
      replace_by_subterms(part);
      drop_operands(part);
      change_indices(part);
    });
    narrow();
  }

  /// The least first.
  std::vector<TermId> in_order() const {
    std::vector<TermId> ordered;
    ordered.reserve(found_.size());
    for (const auto& [rank, candidate] : found_) ordered.push_back(candidate);
    return ordered;
  }

 private:
  /// A ground term stays ground, since that is the better evidence.
  void add(TermId candidate) {
    if (has_variables(terms_, candidate) && !has_variables(terms_, term_)) return;
    TermRank rank = rank_of(terms_, candidate);
    if (rank < rank_ && !has_huge_power(terms_, candidate))
      found_.emplace(std::move(rank), candidate);
  }

  /// Replaces every occurrence, since a rewrite may need two subterms to stay equal.
  void replace(TermId part, TermId replacement) {
    add(substitute(terms_, term_, {&part, 1}, {&replacement, 1}));
  }

  /// A ground subterm may stand for a value that is no leaf, so that value is tried too.
  void replace_by_leaves(TermId part) {
    const Sort sort = terms_.sort(part);
    const Leaves& leaves = repertoire_.leaves(sort);
    for (size_t number = 0; number < leaves.size(); ++number) replace(part, leaves[number]);
    if (terms_.is_ground(part) && sort != Sort::regex())
      replace(part, terms_.constant(evaluate(terms_, part)));
  }

  void replace_by_subterms(TermId part) {
    for_each_subterm(terms_, terms_.arguments(part), [&](TermId inner) {
      if (terms_.sort(inner) == terms_.sort(part)) replace(part, inner);
    });
  }

  void drop_operands(TermId part) {
    const Terms given = terms_.arguments(part);
    if (info(terms_.op(part)).arity == Arity::Fixed || given.size() <= 2) return;
    for (size_t dropped = 0; dropped < given.size(); ++dropped) {
      TermList kept(given.begin(), given.end());
      kept.erase(kept.begin() + static_cast<ptrdiff_t>(dropped));
      const TermId shorter = terms_.make(terms_.head(part), kept);
      if (terms_.sort(shorter) == terms_.sort(part)) replace(part, shorter);
    }
  }

  void change_indices(TermId part) {
    if (info(terms_.op(part)).theory == Theory::Leaf) return;
    if (info(terms_.op(part)).index_count() == 0) return;
    const TermId operand = terms_.argument(part, 0);
    for (const Repertoire::Overloads& overloads : repertoire_.operators_to(terms_.sort(part))) {
      for (const Signature& signature : overloads) {
        if (signature.head.op == terms_.op(part) && signature.arguments[0] == terms_.sort(operand))
          replace(part, terms_.make(signature.head, terms_.arguments(part)));
      }
    }
  }

  /// The term at each narrower width, if it has just one.
  void narrow() {
    const Equation sides{term_, term_};
    const std::vector<TermId> variables = variables_of(terms_, {&term_, 1});
    const auto is_array = [&](TermId each) { return terms_.sort(each).is(SortKind::Array); };
    if (!is_resizable(terms_, sides) || std::ranges::any_of(variables, is_array)) return;

    const uint32_t width = widths_in(terms_, sides).front();
    for (const Leaves& leaves : repertoire_.all_leaves()) {
      if (leaves.sort.width() == 0 || leaves.sort.width() >= width) continue;
      // `resize` makes new variables. Each gives way to the next variable of the new sort.
      const Claim narrow = resize(terms_, make_claim(terms_, sides), leaves.sort.width());
      std::vector<TermId> known = narrow.variables;
      size_t used = 0;
      for (TermId& variable : known) {
        if (terms_.sort(variable) != leaves.sort) continue;
        variable = leaves.variables[used % leaves.variables.size()];
        ++used;
      }
      add(substitute(terms_, narrow.lhs, narrow.variables, known));
    }
  }

  TermStore& terms_;
  const Repertoire& repertoire_;
  TermId term_;
  TermRank rank_;
  std::map<TermRank, TermId> found_;
};

/// The first of `candidates` on which the rewriter fails as in `failure`, when asked alone.
std::optional<Trial> first_failing(const Examiner& examiner, Terms candidates,
                                   const Trial& failure) {
  // Wrong answers are sought in one batch. In a batch, each hang would cost the whole timeout.
  const bool is_hang = breakdown_in(examiner.terms(), failure.answer) == Breakdown::Hang;
  const size_t batch_size = is_hang ? 1 : candidates.size();
  for (size_t start = 0; start < candidates.size(); start += batch_size) {
    for (const Trial& trial : examiner.examine(candidates.subspan(start, batch_size))) {
      if (!fails_alike(examiner.terms(), trial, failure)) continue;
      Trial alone = batch_size == 1 ? trial : examiner.examine_alone(trial.term);
      if (fails_alike(examiner.terms(), alone, failure)) return alone;
    }
  }
  return std::nullopt;
}

}  // namespace

bool fails_alike(const TermStore& terms, const Trial& a, const Trial& b) {
  assert(b.outcome == Trial::Outcome::Differs || b.outcome == Trial::Outcome::BrokeDown);
  return a.outcome == b.outcome && breakdown_in(terms, a.answer) == breakdown_in(terms, b.answer);
}

Trial reduce(const Examiner& examiner, const Repertoire& repertoire, Trial failure) {
  // Each step on a hang waits for the timeout.
  constexpr int kMostStepsOnHang = 3;
  constexpr int kMostSteps = 100;
  const bool is_hang = breakdown_in(examiner.terms(), failure.answer) == Breakdown::Hang;
  for (int step = 0; step < (is_hang ? kMostStepsOnHang : kMostSteps); ++step) {
    const std::vector<TermId> candidates =
        Candidates(examiner.terms(), repertoire, failure.term).in_order();
    std::optional<Trial> smaller = first_failing(examiner, candidates, failure);
    if (!smaller) break;
    failure = std::move(*smaller);
  }
  return failure;
}

}  // namespace rulesmith
