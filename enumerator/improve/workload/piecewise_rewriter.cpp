#include "enumerator/improve/workload/piecewise_rewriter.h"

#include <algorithm>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "solver/term/traversal.h"

namespace rulesmith::improve {

TermId PiecewiseRewriter::rewrite(TermId term) {
  rewrite_all({&term, 1});
  return term;
}

void PiecewiseRewriter::rewrite_all(std::span<TermId> batch) {
  // Each round sends much of a failed piece again.
  constexpr int kMostRounds = 12;
  for (const TermId term : batch) add_piece(term);
  for (int round = 1; !open_.empty(); ++round) ask_about_open_pieces(round < kMostRounds);
  refusals_.require_an_answer();

  // A term has a greater id than its subterms, whose results it needs.
  std::ranges::sort(new_);
  for (const TermId piece : std::exchange(new_, {})) {
    const TermId result = assemble(piece);
    results_[piece] = result;
    if (is_opaque(piece)) unmasked_[masked(piece)] = result;
  }
  for (TermId& term : batch) term = results_.at(term);
}

bool PiecewiseRewriter::is_opaque(TermId term) const {
  const Op op = terms_.op(term);
  return op == Op::Variable || op == Op::Call || info(op).theory == Theory::Quantifiers;
}

TermId PiecewiseRewriter::placeholder_for(TermId term) {
  return terms_.variable(fmt::format("v!{}", terms_.size()), terms_.sort(term));
}

void PiecewiseRewriter::add_piece(TermId term) {
  if (!answers_.try_emplace(term, kNoTerm).second) return;
  new_.push_back(term);
  open_.push_back(term);
}

/// Also makes pieces of the opaque parts of `piece`.
TermId PiecewiseRewriter::masked(TermId piece) {
  return fold(terms_, piece, masked_, [&](TermId part, Terms arguments) {
    if (!is_opaque(part))
      return arguments.empty() ? part : terms_.make(terms_.head(part), arguments);
    add_piece(part);
    return placeholder_for(part);
  });
}

void PiecewiseRewriter::ask_about_open_pieces(bool may_take_apart) {
  std::vector<TermId> asked;
  std::vector<TermId> answers;
  while (!open_.empty()) {
    const TermId piece = open_.back();
    open_.pop_back();
    const TermId question = masked(piece);
    if (is_opaque(piece) || terms_.arguments(piece).empty()) {
      for (const TermId argument : terms_.arguments(piece)) add_piece(argument);
    } else {
      asked.push_back(piece);
      answers.push_back(question);
    }
  }
  if (asked.empty()) return;
  // In the order of the file, since an answer may depend on the questions before it.
  std::ranges::reverse(asked);
  std::ranges::reverse(answers);
  const std::vector<TermId> questions = answers;
  program_->rewrite_all(answers);
  refusals_.note(terms_, questions, answers);

  for (size_t i = 0; i < asked.size(); ++i) {
    if (terms_.op(answers[i]) != Op::Foreign) {
      answers_[asked[i]] = answers[i];
    } else if (may_take_apart) {
      for (const TermId argument : terms_.arguments(asked[i])) add_piece(argument);
    } else {
      answers_[asked[i]] = placeholder_for(asked[i]);
    }
  }
}

TermId PiecewiseRewriter::assemble(TermId piece) {
  if (const TermId answer = answers_.at(piece); answer != kNoTerm) {
    return fold(terms_, answer, unmasked_, [&](TermId part, Terms arguments) {
      return arguments.empty() ? part : terms_.make(terms_.head(part), arguments);
    });
  }
  TermList arguments;
  for (const TermId argument : terms_.arguments(piece)) arguments.push_back(results_.at(argument));
  if (arguments.empty()) return piece;
  if (is_opaque(piece)) return terms_.make(terms_.head(piece), arguments);

  // Nobody knows what the program makes of this operator, so no rule may be matched against it.
  Function unknown{std::string(info(terms_.op(piece)).name()), {}, terms_.sort(piece)};
  for (const TermId argument : arguments) unknown.parameters.push_back(placeholder_for(argument));
  return terms_.make(terms_.add_function(std::move(unknown)), arguments);
}

}  // namespace rulesmith::improve
