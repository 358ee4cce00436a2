#include "enumerator/targets/llvm_rewriter.h"

#include <algorithm>
#include <cassert>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "enumerator/targets/batches.h"
#include "enumerator/targets/opt_process.h"
#include "enumerator/targets/refusals.h"
#include "solver/formats/llvm/ir/module_reader.h"
#include "solver/formats/llvm/ir/speller.h"
#include "solver/formats/llvm/ir/term_reader.h"
#include "solver/formats/semantics/semantics.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"

namespace rulesmith {
namespace {

/// A function is named by this and its position in the batch.
constexpr std::string_view kFunctionPrefix = "@f";

TermId make_foreign(TermStore& terms, Sort sort, std::string_view text) {
  String bytes;
  for (const char byte : text) bytes += static_cast<unsigned char>(byte);
  return terms.make({Op::Foreign, sort.code()}, {terms.constant(std::move(bytes))});
}

/// The text of `function` without what depends on the rest of its module: its own name, and the
/// numbers of groups of attributes.
std::string transcript_of(const llvm::ModuleFunction& function) {
  std::string text(function.text);
  text.replace(text.find(function.name), function.name.size(), "@tgt");
  for (size_t place = text.find(" #"); place != std::string::npos; place = text.find(" #", place))
    text.erase(place, text.find_first_not_of("0123456789", place + 2) - place);
  return text;
}

ptrdiff_t instructions_in(const llvm::Body& body) {
  return std::ranges::count_if(body.values, [](const llvm::Instruction& value) {
    return value.opcode != nullptr && !value.has_form(llvm::Opcode::Form::Attribute);
  });
}

enum class AnswerForm : uint8_t { Term, Text };

/// The exchange with `opt` about one batch of terms.
class OptBatch {
 public:
  OptBatch(TermStore& terms, const ExternalCommand& opt, const Budget& budget, AnswerForm form)
      : terms_(terms), opt_(opt), budget_(budget), form_(form), speller_(terms), reader_(terms) {}

  /// Returns the positions of the results that have fewer instructions than `opt` left. InstCombine
  /// keeps two equal instructions apart, but a term shares them, which may allow further steps.
  std::vector<size_t> rewrite_all(std::span<TermId> batch) {
    for (const TermId term : batch) {
      if (answers_.emplace(term, kNoTerm).second) add_question(term);
    }
    ask_in_batches(opt_, questions_.size(), [this](size_t begin, size_t end, double seconds) {
      return ask(begin, end, seconds);
    });
    std::vector<size_t> shrunk;
    for (size_t i = 0; i < batch.size(); ++i) {
      if (shrunk_.contains(batch[i])) shrunk.push_back(i);
      batch[i] = answers_.at(batch[i]);
    }
    return shrunk;
  }

 private:
  struct Question {
    TermId term;
    std::vector<TermId> inputs;
    std::string function;
  };

  /// What is wrong with the output, and the position of the question that this concerns.
  struct Nonsense {
    size_t question;
    std::string what;
  };

  void add_question(TermId term) {
    constexpr size_t kTermsPerCheck = 1024;
    if (answers_.size() % kTermsPerCheck == 0) budget_.check();
    // A grammar has such literals as the widths of casts.
    if (terms_.is_constant(term) && terms_.sort(term) == Sort::integer()) {
      answers_[term] = term;
      return;
    }
    try {
      llvm::TermFunction function = speller_.function_of(term);
      const std::string name = fmt::format("{}{}", kFunctionPrefix, questions_.size());
      std::string text;
      llvm::write_function(function.body,
                           {name, llvm::registers_for(terms_, function.inputs), " #0"}, text,
                           declarations_);
      questions_.push_back({term, std::move(function.inputs), std::move(text)});
    } catch (const Unsupported& lacking) {
      const std::string note = fmt::format("(error \"LLVM lacks {}\")", lacking.what());
      answers_[term] = make_refusal(terms_, term, note);
    }
  }

  std::optional<BatchFailure> ask(size_t begin, size_t end, double seconds) {
    std::string module = fmt::format("attributes #0 = {{ {} }}\n", kSkipsFixpointCheck);
    for (const std::string& declaration : declarations_) module += declaration;
    for (size_t i = begin; i < end; ++i) module += questions_[i].function;

    OptRun run = run_opt(opt_, module, seconds, budget_);
    if (run.breakdown) return failure_on(begin, run);
    std::optional<Nonsense> nonsense = read_answers(run.output, begin, end);
    if (!nonsense) return std::nullopt;
    run.breakdown = Breakdown::Nonsense;
    run.what = std::move(nonsense->what);
    return failure_on(nonsense->question, run);
  }

  std::optional<Nonsense> read_answers(std::string_view output, size_t begin, size_t end) {
    std::optional<Nonsense> nonsense;
    std::vector<bool> is_answered(end - begin);
    llvm::for_each_function(output, [&](const llvm::ModuleFunction& function) {
      if (nonsense || !function.name.starts_with(kFunctionPrefix)) return;
      const std::string_view digits = function.name.substr(kFunctionPrefix.size());
      size_t number = end;
      const bool is_number =
          std::from_chars(digits.begin(), digits.end(), number).ptr == digits.end();
      if (!is_number || number < begin || number >= end) return;

      const Question& question = questions_[number];
      const std::string fault =
          function.fault.empty() && !fits(function, question) ? "has another type" : function.fault;
      if (!fault.empty()) {
        nonsense = {number, fmt::format("printed a function that {}", shortened(fault))};
        return;
      }
      is_answered[number - begin] = true;
      answers_[question.term] = answer_from(function, question);
    });

    const auto missing = std::ranges::find(is_answered, false);
    if (nonsense || missing == is_answered.end()) return nonsense;
    return Nonsense{begin + static_cast<size_t>(missing - is_answered.begin()),
                    "printed no definition of the function"};
  }

  bool fits(const llvm::ModuleFunction& function, const Question& question) const {
    const auto has_width = [&](llvm::ValueId parameter, TermId input) {
      return function.body.values[parameter].width == llvm::bits_in(terms_.sort(input));
    };
    return function.width == llvm::bits_in(terms_.sort(question.term)) &&
           std::ranges::equal(function.body.parameters, question.inputs, has_width);
  }

  TermId answer_from(const llvm::ModuleFunction& function, const Question& question) {
    using Extent = llvm::ModuleFunction::Extent;
    const Sort sort = terms_.sort(question.term);
    if (form_ == AnswerForm::Text) return make_foreign(terms_, sort, transcript_of(function));
    const llvm::Body& body = function.body;
    const bool is_whole = function.extent == Extent::Whole;
    const TermId term = is_whole ? reader_.term_of(body, question.inputs, sort) : kNoTerm;
    if (term == kNoTerm) return make_unreadable(terms_, sort, transcript_of(function));
    if (term != question.term &&
        instructions_in(speller_.function_of(term).body) < instructions_in(body))
      shrunk_.insert(question.term);
    return term;
  }

  BatchFailure failure_on(size_t number, const OptRun& run) const {
    constexpr size_t kMostLines = 24;
    const Question& question = questions_[number];
    std::string function = question.function;
    function.erase(function.find(" #0"), std::string_view(" #0").size());
    std::string message =
        fmt::format("the rewriter '{}' {}\n  function {}{}, for the term {}{}", opt_.line, run.what,
                    kFunctionPrefix, number, shortened(to_shared_smtlib(terms_, question.term)),
                    quoted_lines(function, "    ", kMostLines));
    if (run.breakdown == Breakdown::Nonsense && !run.output.empty())
      message += "\n  its output:" + quoted_lines(run.output, "    ", kMostLines / 2);
    return {run.breakdown.value(), message + run.details()};
  }

  TermStore& terms_;
  const ExternalCommand& opt_;
  const Budget& budget_;
  AnswerForm form_;
  llvm::Speller speller_;
  llvm::TermReader reader_;
  std::vector<Question> questions_;
  std::set<std::string> declarations_;
  absl::flat_hash_map<TermId, TermId> answers_;
  /// The terms whose results have fewer instructions than `opt` left.
  absl::flat_hash_set<TermId> shrunk_;
};

class OptRewriter final : public Rewriter {
 public:
  OptRewriter(TermStore& terms, ExternalCommand opt, const Budget& budget, AnswerForm form)
      : terms_(terms), opt_(std::move(opt)), budget_(budget), form_(form) {
    assert(!opt_.survives_breakdowns);
  }

  TermId rewrite(TermId term) override {
    rewrite_all({&term, 1});
    return term;
  }

  void rewrite_all(std::span<TermId> batch) override {
    constexpr int kMostRounds = 4;
    rewrite_in_rounds(batch, kMostRounds);
  }

  Traits traits() const override {
    constexpr double kNanosecondsPerFunction = 70000;
    Traits traits = Traits::of_black_box(kNanosecondsPerFunction);
    traits.is_stateless = true;  // The functions of a module do not call each other.
    return traits;
  }

 private:
  /// The few results that shrank on their way back are sent again.
  void rewrite_in_rounds(std::span<TermId> batch, int rounds) {
    const std::vector<size_t> shrunk = OptBatch(terms_, opt_, budget_, form_).rewrite_all(batch);
    if (shrunk.empty() || rounds == 1) return;
    std::vector<TermId> again(shrunk.size());
    for (size_t i = 0; i < shrunk.size(); ++i) again[i] = batch[shrunk[i]];
    rewrite_in_rounds(again, rounds - 1);
    for (size_t i = 0; i < shrunk.size(); ++i) batch[shrunk[i]] = again[i];
  }

  TermStore& terms_;
  ExternalCommand opt_;
  const Budget& budget_;
  AnswerForm form_;
};

}  // namespace

RewriterFactory llvm_rewriter(ExternalCommand opt, const Budget& budget) {
  return [opt = std::move(opt), &budget](TermStore& terms) {
    return std::make_unique<OptRewriter>(terms, opt, budget, AnswerForm::Term);
  };
}

RewriterFactory llvm_transcriber(ExternalCommand opt, const Budget& budget) {
  return [opt = std::move(opt), &budget](TermStore& terms) {
    return std::make_unique<OptRewriter>(terms, opt, budget, AnswerForm::Text);
  };
}

std::string foreign_text(const TermStore& terms, TermId foreign) {
  assert(terms.op(foreign) == Op::Foreign);
  std::string text;
  for (const char32_t byte : terms.value(terms.argument(foreign, 0)).string())
    text += static_cast<char>(byte);
  return text;
}

TermId make_unreadable(TermStore& terms, Sort sort, std::string_view function) {
  std::string text;
  // The first line is the header, and the last is the closing brace.
  for (size_t end = function.find('\n'); end != function.rfind('\n');) {
    const size_t start = function.find_first_not_of(' ', end + 1);
    end = function.find('\n', start);
    if (!text.empty()) text += "; ";
    text += function.substr(start, end - start);
  }
  return make_foreign(terms, sort, printable(text.empty() ? function : text));
}

}  // namespace rulesmith
