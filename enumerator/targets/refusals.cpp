#include "enumerator/targets/refusals.h"

#include <algorithm>
#include <cassert>
#include <memory>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"

// Recognises refusals, encodes them as terms, and implements RefusalLog.

namespace rulesmith {
namespace {

/// The second index of an Op::Foreign that is a refusal.
constexpr uint32_t kRefused = 1;
/// That of a breakdown is this, plus the number of its kind.
constexpr uint32_t kFirstBreakdown = 2;

/// An Op::Foreign with the second index `tag` in place of `term`. It prints as the first line of
/// `note`.
TermId make_non_answer(TermStore& terms, TermId term, uint32_t tag, std::string_view note) {
  String text;
  for (const char byte : note.substr(0, note.find('\n'))) text += static_cast<unsigned char>(byte);
  return terms.make({Op::Foreign, terms.sort(term).code(), tag}, {terms.constant(text), term});
}

}  // namespace

bool is_refusing_answer(std::string_view answer, Terms variables, const TermStore& terms) {
  if (answer == "unsupported") {
    return std::ranges::none_of(variables,
                                [&](TermId variable) { return terms.name(variable) == answer; });
  }

  constexpr std::string_view kBlanks = " \t\r\n";
  constexpr std::string_view kDelimiters = " \t\r\n\"()";
  if (!answer.starts_with('(')) return false;
  answer.remove_prefix(std::min(answer.find_first_not_of(kBlanks, 1), answer.size()));
  const std::string_view first_word = answer.substr(0, answer.find_first_of(kDelimiters));
  return first_word == "error";
}

TermId make_refusal(TermStore& terms, TermId term, std::string_view answer) {
  return make_non_answer(terms, term, kRefused, answer);
}

TermId make_breakdown(TermStore& terms, TermId term, Breakdown breakdown, std::string_view what) {
  return make_non_answer(terms, term, kFirstBreakdown + static_cast<uint32_t>(breakdown), what);
}

std::optional<Breakdown> breakdown_in(const TermStore& terms, TermId result) {
  const Operator head = terms.head(result);
  if (head.op != Op::Foreign || head.indices[1] < kFirstBreakdown) return std::nullopt;
  return static_cast<Breakdown>(head.indices[1] - kFirstBreakdown);
}

bool is_refusal(const TermStore& terms, TermId result) {
  return terms.op(result) == Op::Foreign && terms.head(result).indices[1] == kRefused;
}

/// Passes terms on to another rewriter, logs its refusals, and gives the refused terms back as they
/// were.
class RefusalLog::Watcher final : public Rewriter {
 public:
  Watcher(const TermStore& terms, std::unique_ptr<Rewriter> base, RefusalLog& log)
      : terms_(terms), base_(std::move(base)), log_(log) {}

  TermId rewrite(TermId term) override {
    rewrite_all({&term, 1});
    return term;
  }

  void rewrite_all(std::span<TermId> batch) override {
    const std::vector<TermId> given(batch.begin(), batch.end());
    base_->rewrite_all(batch);
    log_.note(terms_, given, batch);
    for (size_t i = 0; i < batch.size(); ++i) {
      if (is_refusal(terms_, batch[i])) batch[i] = given[i];
    }
  }

  Traits traits() const override { return base_->traits(); }

 private:
  const TermStore& terms_;
  std::unique_ptr<Rewriter> base_;
  RefusalLog& log_;
};

RewriterFactory RefusalLog::watch(RewriterFactory base) {
  return [this, base = std::move(base)](TermStore& terms) -> std::unique_ptr<Rewriter> {
    std::unique_ptr<Rewriter> rewriter = base(terms);
    if (rewriter->traits().is_trusted) return rewriter;  // A built-in rewriter refuses nothing.
    return std::make_unique<Watcher>(terms, std::move(rewriter), *this);
  };
}

void RefusalLog::note(const TermStore& terms, Terms given, Terms results) {
  assert(given.size() == results.size());
  const std::scoped_lock lock(mutex_);
  for (size_t i = 0; i < given.size(); ++i) {
    if (!is_refusal(terms, results[i])) {
      has_answer_ |= !terms.arguments(given[i]).empty();
      continue;
    }
    refused_.insert(terms.hash(given[i]));

    // Ties are broken by the text, so that the example does not depend on the order of threads.
    std::string text = to_smtlib(terms, given[i]);
    const bool is_smallest = smallest_.empty() || text.size() < smallest_.size() ||
                             (text.size() == smallest_.size() && text < smallest_);
    if (!is_smallest) continue;
    example_ = fmt::format("{} gives {}", text, to_smtlib(terms, results[i]));
    smallest_ = std::move(text);
  }
}

void RefusalLog::require_an_answer() const {
  if (refused_.empty() || has_answer_) return;
  throw RewriterFailure("the rewriter refused every term with an operator that it was sent: " +
                        shortened(example_));
}

}  // namespace rulesmith
