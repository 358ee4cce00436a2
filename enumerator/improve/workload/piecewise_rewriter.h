#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/targets/refusals.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith::improve {

/// Has another program rewrite the terms of a real problem, although it is told only of variables.
///
/// A declared function or a quantifier is *opaque*: the program sees a variable in its place, and
/// gets its arguments as terms of their own. These terms are the *pieces*. If the program refuses a
/// piece, or answers with an operator that Rulesmith lacks, the piece is taken apart in the same
/// way. If it refuses everything, that is a RewriterFailure.
class PiecewiseRewriter final : public Rewriter {
 public:
  PiecewiseRewriter(TermStore& terms, std::unique_ptr<Rewriter> program)
      : terms_(terms), program_(std::move(program)) {}

  TermId rewrite(TermId term) override;
  void rewrite_all(std::span<TermId> batch) override;
  Traits traits() const override { return program_->traits(); }

 private:
  bool is_opaque(TermId term) const;
  TermId placeholder_for(TermId term);
  void add_piece(TermId term);
  TermId masked(TermId piece);
  void ask_about_open_pieces(bool may_take_apart);
  TermId assemble(TermId piece);

  TermStore& terms_;
  std::unique_ptr<Rewriter> program_;
  RefusalLog refusals_;
  /// Each term with placeholders for its variables and opaque parts. The placeholders have names
  /// that no solver reserves, and that no two variables share.
  absl::flat_hash_map<TermId, TermId> masked_;
  /// For each piece, the program's answer, or kNoTerm if the piece is put together from its
  /// arguments.
  absl::flat_hash_map<TermId, TermId> answers_;
  std::vector<TermId> open_;  // The pieces that the program has yet to be asked about.
  std::vector<TermId> new_;   // The pieces that have no result yet.
  absl::flat_hash_map<TermId, TermId> results_;   // By piece.
  absl::flat_hash_map<TermId, TermId> unmasked_;  // By placeholder, and by part of an answer.
};

}  // namespace rulesmith::improve
