#pragma once

#include <cassert>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "solver/smt/script.h"
#include "solver/smt/solver.h"
#include "solver/syntax/term_parser.h"

namespace rulesmith {

/// Thrown when a query has no answer because a limit stopped the check before it. The script is not
/// at fault, so this does not count as one of its errors.
class LimitError : public InputError {
  using InputError::InputError;
};

/// Executes SMT-LIB commands one at a time, and holds their state: the options, the declarations,
/// the assertion stack and the solver. Script feeds it the commands.
class Session {
 public:
  /// `source` always holds the command that is being run.
  Session(const Source& source, const ScriptOptions& options, ScriptOutcome& outcome);

  /// Runs the command in the source, if there is one, and returns what is to be printed. Throws
  /// InputError for a bad command. Nothing has changed then, except that
  /// `State::has_refused_assertion` may have been set.
  std::string run();
  bool prints_success() const { return is_on(":print-success"); }
  bool has_ended() const { return ended_; }
  std::string statistics() const;

 private:
  /// The text to print. An empty response means success.
  using Response = std::string;
  using Handler = Response (Session::*)(const SExpr&);

  /// A formula, and what to call it in a response.
  struct Labelled {
    TermId term;
    std::string label;
  };
  /// One level of the assertion stack: the sizes and the flag of State that its `pop` restores.
  struct Level {
    TermParser::Mark symbols;
    size_t declared = 0;
    size_t named = 0;
    size_t assertions = 0;
    size_t tracked = 0;
    bool has_refused_assertion = false;
  };
  /// Everything that `reset` destroys, apart from the settings.
  struct State {
    State(const Source& source, const ScriptOptions& options);

    TermStore terms;
    TermParser parser;
    std::unique_ptr<Rewriter> rewriter;
    std::optional<Solver> solver;
    std::vector<std::variant<TermId, Operator>> declared;
    /// The formulas that have a `:named` attribute.
    std::vector<Labelled> named;
    /// The assertions as they were written, if `:produce-assertions` or `:interactive-mode` is on.
    std::vector<std::string> assertions;
    /// The named assertions, while cores are on. They are passed to each check as assumptions, so
    /// that a core can list them.
    std::vector<Labelled> tracked;
    /// The assumptions of the last check.
    std::vector<Labelled> assumed;
    std::vector<Level> levels;
    /// The answer of the last check, until the assertions change.
    std::optional<Answer> answer;
    std::string reason_unknown;
    bool has_logic = false;
    /// Whether an assertion that would be in scope was refused. `sat` without it would mislead.
    bool has_refused_assertion = false;
  };

  static const std::map<std::string_view, Handler>& handlers();
  bool may_hold_assertion() const;
  Response dispatch(const SExpr& command);
  bool is_on(std::string_view option) const {
    assert(settings_.contains(option));
    return settings_.find(option)->second == "true";
  }
  TermId formula(const SExpr& expr, std::string_view what);
  void declare_named_terms();
  void restore(const Level& level);
  void require_answer(const SExpr& command, Answer wanted) const;
  SolveLimits limits() const;

  // session.cpp: declarations, assertions and options
  Response set_logic(const SExpr& command);
  Response set_option(const SExpr& command);
  Response set_info(const SExpr& command);
  Response declare_sorts(const SExpr& command);
  Response declare_fun(const SExpr& command);
  Response define_fun(const SExpr& command);
  Response assert_formula(const SExpr& command);
  Response push(const SExpr& command);
  Response pop(const SExpr& command);
  Response reset(const SExpr& command);
  Response reset_assertions(const SExpr& command);
  Response exit(const SExpr& command);
  Response unsupported(const SExpr& command);

  // queries.cpp: the commands that answer something
  Response check_sat(const SExpr& command);
  Response explain_unknown();
  Response get_core(const SExpr& command);
  Response get_assertions(const SExpr& command);
  Response get_info(const SExpr& command);
  Response get_option(const SExpr& command);
  Response simplify(const SExpr& command);
  Response echo(const SExpr& command);

  // model_queries.cpp: the commands that ask about a model
  Model& model_for(const SExpr& command);
  std::optional<TermId> element(const SExpr& expr, const Model& model);
  std::string value_text(TermId term, Model& model, Place place);
  std::string function_text(Operator call, Model& model, Place place);
  Response get_value(const SExpr& command);
  Response get_model(const SExpr& command);
  Response get_assignment(const SExpr& command);

  const Source& source_;
  const ScriptOptions& options_;
  ScriptOutcome& outcome_;
  /// The value of each option that `set-option` knows, as it was written.
  std::map<std::string, std::string, std::less<>> settings_;
  std::unique_ptr<State> state_;
  bool ended_ = false;
};

}  // namespace rulesmith
