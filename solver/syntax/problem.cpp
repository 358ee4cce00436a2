#include "solver/syntax/problem.h"

#include <algorithm>

#include <absl/strings/match.h>
#include <fmt/core.h>

#include "solver/syntax/declarations.h"
#include "solver/syntax/spelling.h"

// Runs the declarations of a script and collects its terms. Once a script is known to use something
// that Rulesmith lacks, any later error may follow from that, so such commands are skipped with a
// warning. Before that point, an error is the script's own and is thrown.

namespace rulesmith {
namespace {

/// The names to suggest for a misspelt command.
constexpr auto kCommands = std::to_array<std::string_view>(
    {"assert", "check-sat", "check-sat-assuming", "declare-const", "declare-datatype",
     "declare-datatypes", "declare-fun", "declare-sort", "define-const", "define-fun",
     "define-sort", "pop", "push", "reset", "set-logic"});

/// Whether the command `name` has no effect on any term. Solvers have many such commands of their
/// own, which begin with get- or set-.
bool is_ignored(std::string_view name) {
  constexpr std::array kOthers{"check-sat", "check-sat-using", "echo",    "eval",
                               "exit",      "maximize",        "minimize"};
  return name.starts_with("get-") || name.starts_with("set-") ||
         std::ranges::count(kOthers, name) > 0;
}

class ProblemReader {
 public:
  ProblemReader(const Source& source, TermStore& terms)
      : source_(source), terms_(terms), parser_(std::in_place, source, terms, Dialect::SmtLib) {}

  Problem read() && {
    const Document document(source_);
    const Place start = source_.text().substr(0, 0);
    if (document.commands().empty()) source_.fail(start, "the file is empty");

    size_t skipped = 0;
    std::string first_cause;
    for (const SExpr& command : document.commands()) {
      try {
        run(command);
      } catch (const InputError& error) {
        // From here on, a command that is refused may be good SMT-LIB.
        has_unsupported_input_ |= dynamic_cast<const UnsupportedInput*>(&error) != nullptr;
        if (!has_unsupported_input_) throw;
        parser_->take_names();  // The names of a skipped command are dropped.
        if (skipped == 0) first_cause = error.one_line();
        ++skipped;
      }
      for (const auto& [name, term] : parser_->take_names()) parser_->bind(name, term);
    }

    if (skipped > 0) {
      problem_.warning = fmt::format("{}\n  warning: {} command{} of this file left out",
                                     first_cause, skipped, skipped == 1 ? "" : "s");
    } else if (problem_.terms.empty()) {
      problem_.warning = source_.name() + ": warning: it asserts nothing";
    }
    return std::move(problem_);
  }

 private:
  void run(const SExpr& command) {
    if (command.size() == 0 || !command[0].is_symbol()) {
      source_.fail(command.text(), "expected a command, such as (assert ...)",
                   "is there a ')' too many before it? A comment starts with ';'");
    }
    const std::string_view name = command[0].name();
    if (name == "assert") {
      parser_->expect(command, 2, "(assert term)");
      problem_.terms.push_back(parser_->term(command[1], Sort::boolean(), "an assertion"));
    } else if (name == "simplify" && command.size() > 1) {
      problem_.terms.push_back(parser_->term(command[1]));
    } else if (name == "check-sat-assuming") {
      parser_->expect(command, 2, "(check-sat-assuming (term ...))");
      for (const SExpr& expr : command[1].items()) problem_.terms.push_back(parser_->term(expr));
    } else {
      if (declare(name, command)) return;
      if (change_scope(name, command)) return;
      if (is_ignored(name)) return;

      if (name.ends_with("-rec") || name.starts_with("declare-codatatype")) {
        throw UnsupportedInput(
            source_.describe(command[0].text(), fmt::format("{} is not supported", name)));
      }
      source_.fail(command[0].text(), fmt::format("'{}' is not a command of SMT-LIB", name),
                   did_you_mean(name, kCommands));
    }
  }

  /// Runs `command` and returns true if it declares or defines something.
  bool declare(std::string_view name, const SExpr& command) {
    if (name == "declare-const" || name == "declare-fun") {
      read_declaration(*parser_, command);
    } else if (name == "define-const" || name == "define-fun") {
      read_definition(*parser_, command);
    } else if (name == "set-logic") {
      parser_->expect(command, 2, "(set-logic name)");
      has_unsupported_input_ |= !read_logic(*parser_, parser_->symbol(command[1]));
    } else {
      return read_sorts(*parser_, command);
    }
    return true;
  }

  /// Runs `command` and returns true if it affects how long declarations last.
  bool change_scope(std::string_view name, const SExpr& command) {
    if (name == "push") {
      levels_.resize(levels_.size() + read_level_count(*parser_, command), parser_->mark());
    } else if (name == "pop") {
      const size_t count = read_level_count(*parser_, command);
      if (count > levels_.size()) {
        source_.fail(command.text(),
                     fmt::format("cannot pop {} of {} levels", count, levels_.size()));
      }
      if (count > 0) forget_since(levels_[levels_.size() - count]);
      levels_.resize(levels_.size() - count);
    } else if (name == "reset-assertions") {
      forget_since({});
      levels_.clear();
    } else if (name == "reset") {
      parser_.emplace(source_, terms_, Dialect::SmtLib);
      levels_.clear();
      keeps_declarations_ = false;
    } else if (name == "set-option" && command.size() == 3 &&
               command[1].text() == ":global-declarations") {
      keeps_declarations_ = command[2].text() == "true";
    } else {
      return false;
    }
    return true;
  }

  void forget_since(TermParser::Mark mark) {
    if (!keeps_declarations_) parser_->forget_since(mark);
  }

  const Source& source_;
  TermStore& terms_;
  std::optional<TermParser> parser_;
  std::vector<TermParser::Mark> levels_;  // One for each level that is pushed.
  bool keeps_declarations_ = false;       // The option :global-declarations.
  bool has_unsupported_input_ = false;
  Problem problem_;
};

}  // namespace

bool has_extension(std::string_view name, std::string_view extension) {
  return absl::EndsWithIgnoreCase({name.data(), name.size()}, {extension.data(), extension.size()});
}

bool has_sygus_extension(std::string_view name) {
  return has_extension(name, ".sy") || has_extension(name, ".sl");
}

bool is_problem(const Source& source) {
  const std::string& name = source.name();
  if (has_sygus_extension(name)) return false;
  const Document document(source);
  const auto has = [&](std::string_view word) {
    return std::ranges::any_of(document.commands(),
                               [&](const SExpr& command) { return command.opens_with(word); });
  };
  if (std::ranges::any_of(kGrammarCommands, has)) return false;
  return has_extension(name, ".smt2") || has("assert");
}

bool turns_out_sygus(CommandStream& commands) {
  bool is_sygus = false;
  commands.look_ahead([&](const Source& source) {
    try {
      const Document document(source);
      if (document.commands().empty()) return true;
      const SExpr& command = document.commands().front();
      const auto is = [&](std::string_view name) { return command.opens_with(name); };
      is_sygus = std::ranges::any_of(kGrammarCommands, is) || is("declare-var") ||
                 is("declare-primed-var") || is("set-feature");
      // With :print-success, every command has an answer.
      if (command.opens_with("set-option")) {
        return command.size() == 3 && command[1].text() != ":print-success";
      }
      return is("set-logic") || is("set-info") || is("define-fun") || is("define-sort") ||
             is("declare-sort") || is("declare-datatype") || is("declare-datatypes") ||
             is("declare-fun");
    } catch (const InputError&) {
      return false;
    }
  });
  return is_sygus;
}

Problem read_problem(const Source& source, TermStore& terms) {
  return ProblemReader(source, terms).read();
}

}  // namespace rulesmith
