#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "enumerator/check/survey/leaves.h"
#include "enumerator/check/survey/signatures.h"

namespace rulesmith {

/// The leaves and the signatures that a rewriter accepts, from which a survey builds its terms. The
/// leaves are in one store, and so in every copy of it.
class Repertoire {
 public:
  /// Signatures of one operator. The list is not empty.
  using Overloads = std::vector<Signature>;

  explicit Repertoire(std::vector<Leaves> leaves) : leaves_(std::move(leaves)) {}
  /// Adds an operator. Each of its sorts must have leaves.
  void add(Overloads overloads);

  std::span<const Leaves> all_leaves() const { return leaves_; }
  /// `sort` must have leaves.
  const Leaves& leaves(Sort sort) const;
  std::span<const Overloads> operators() const { return operators_; }
  /// For each operator that can have a result of `sort`, its signatures that do.
  std::span<const Overloads> operators_to(Sort sort) const;

  /// How many leaves may stand at `position` of `signature`, and the one with this `number`, which
  /// is taken modulo that count.
  size_t leaf_count(const Signature& signature, size_t position) const;
  TermId leaf(const Signature& signature, size_t position, size_t number) const;
  /// A random one of them. If `wants_variable`, it is a variable unless none may stand there.
  TermId draw_leaf(const Signature& signature, size_t position, bool wants_variable,
                   Random& random) const;

  /// How many applications of `signature` to leaves there are, and the one with this `number`.
  uint64_t application_count(const Signature& signature) const;
  TermId application(TermStore& terms, const Signature& signature, uint64_t number) const;

 private:
  std::vector<Leaves> leaves_;
  std::vector<Overloads> operators_;
  std::map<uint32_t, std::vector<Overloads>> by_result_;  // By the code of the sort.
};

}  // namespace rulesmith
