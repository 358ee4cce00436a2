#include "solver/smt/session.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include <fmt/core.h>

#include "solver/syntax/declarations.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/spelling.h"

// The core of Session: dispatching a command, and the commands that change the options, the
// declarations or the assertion stack.

namespace rulesmith {
namespace {

std::map<std::string, std::string, std::less<>> default_settings() {
  return {{":diagnostic-output-channel", "\"stderr\""},
          {":global-declarations", "false"},
          {":incremental", "true"},
          {":interactive-mode", "false"},
          {":print-success", "false"},
          {":produce-assertions", "false"},
          {":produce-assignments", "false"},
          {":produce-models", "false"},
          {":produce-proofs", "false"},
          {":produce-unsat-assumptions", "false"},
          {":produce-unsat-cores", "false"},
          {":random-seed", "0"},
          {":regular-output-channel", "\"stdout\""},
          {":reproducible-resource-limit", "0"},
          {":verbosity", "0"}};
}

}  // namespace

Session::State::State(const Source& source, const ScriptOptions& options)
    : parser(source, terms, Dialect::SmtLib),
      rewriter(options.rewriter(terms)),
      solver(std::in_place, terms, options.solver) {
  parser.keep_patterns();
}

Session::Session(const Source& source, const ScriptOptions& options, ScriptOutcome& outcome)
    : source_(source),
      options_(options),
      outcome_(outcome),
      settings_(default_settings()),
      state_(std::make_unique<State>(source, options)) {}

const std::map<std::string_view, Session::Handler>& Session::handlers() {
  static const std::map<std::string_view, Handler> kHandlers{
      {"assert", &Session::assert_formula},
      {"check-sat", &Session::check_sat},
      {"check-sat-assuming", &Session::check_sat},
      {"declare-const", &Session::declare_fun},
      {"declare-datatype", &Session::declare_sorts},
      {"declare-datatypes", &Session::declare_sorts},
      {"declare-fun", &Session::declare_fun},
      {"declare-sort", &Session::declare_sorts},
      {"define-const", &Session::define_fun},
      {"define-fun", &Session::define_fun},
      {"define-fun-rec", &Session::unsupported},
      {"define-funs-rec", &Session::unsupported},
      {"define-sort", &Session::declare_sorts},
      {"echo", &Session::echo},
      {"exit", &Session::exit},
      {"get-assertions", &Session::get_assertions},
      {"get-assignment", &Session::get_assignment},
      {"get-info", &Session::get_info},
      {"get-model", &Session::get_model},
      {"get-option", &Session::get_option},
      {"get-proof", &Session::unsupported},
      {"get-unsat-assumptions", &Session::get_core},
      {"get-unsat-core", &Session::get_core},
      {"get-value", &Session::get_value},
      {"pop", &Session::pop},
      {"push", &Session::push},
      {"reset", &Session::reset},
      {"reset-assertions", &Session::reset_assertions},
      {"set-info", &Session::set_info},
      {"set-logic", &Session::set_logic},
      {"set-option", &Session::set_option},
      {"simplify", &Session::simplify}};
  return kHandlers;
}

std::string Session::run() {
  try {
    const Document document(source_);
    if (document.commands().empty()) return {};
    const SExpr& command = document.commands().front();
    const bool was_printing = prints_success();
    Response response = dispatch(command);
    // `reset` turns `:print-success` off, but is itself answered under the old setting.
    const bool prints = prints_success() || (was_printing && command.opens_with("reset"));
    return response.empty() && prints ? "success" : response;
  } catch (const InputError&) {
    state_->parser.take_names();
    state_->has_refused_assertion |= !options_.is_at_terminal && may_hold_assertion();
    throw;
  }
}

/// Whether the command that was just refused may have been meant to assert something. Besides an
/// `assert`, that covers a misspelt `assert`, another solver's `assert-not`, a formula that an
/// extra ')' has cut off from its command, and a command that lacks a ')' and so runs on into an
/// `assert`.
bool Session::may_hold_assertion() const {
  const std::string_view text = source_.text();
  const std::vector<Place> words = first_words(source_, SIZE_MAX);
  if (std::ranges::count(words, "assert") > 0) return true;

  // `words` stops at the first token that cannot be read, so the rest is searched as plain text.
  const size_t read = words.empty() ? 0 : static_cast<size_t>(words.back().end() - text.begin());
  if (text.find("assert", read) != std::string_view::npos) return true;
  if (words.empty() || handlers().contains(words.front())) return false;
  const Place name = words.front();
  const std::array<std::string_view, 1> wanted{"assert"};
  if (name.starts_with("assert") || !did_you_mean(name, wanted).empty()) return true;

  // Otherwise the command may be a bare formula.
  return find_operator(name, 2) || state_->parser.find_function(name) ||
         state_->parser.find_binding(name) || name == "let" || name == "!" || name == "false";
}

Session::Response Session::dispatch(const SExpr& command) {
  if (command.size() == 0 || !command[0].is_symbol()) {
    source_.fail(command.text(), "expected a command, such as (check-sat)",
                 "is there a ')' too many before it? A comment starts with ';'");
  }
  if (const auto found = handlers().find(command[0].name()); found != handlers().end())
    return (this->*found->second)(command);

  std::vector<std::string_view> known;
  for (const auto& entry : handlers()) known.push_back(entry.first);
  source_.fail(command[0].text(), fmt::format("unknown command '{}'", command[0].name()),
               did_you_mean(command[0].name(), known));
}

Session::Response Session::unsupported(const SExpr& /*command*/) { return "unsupported"; }

Session::Response Session::set_logic(const SExpr& command) {
  state_->parser.expect(command, 2, "(set-logic name)");
  const std::string_view logic = state_->parser.symbol(command[1]);
  if (state_->has_logic)
    source_.fail(command[0].text(), "the logic is set already", "(reset) first");
  state_->has_logic = true;
  read_logic(state_->parser, logic);
  return {};
}

Session::Response Session::set_option(const SExpr& command) {
  state_->parser.expect(command, 3, "(set-option :name value)");
  if (command[1].kind() != SExpr::Kind::Keyword)
    source_.fail(command[1].text(), "expected a keyword, such as :print-success");
  const auto setting = settings_.find(command[1].text());
  if (setting == settings_.end()) return "unsupported";

  // The current value shows whether the option takes a Boolean, a string or a numeral.
  auto& [name, value] = *setting;
  const Place wanted = command[2].text();
  if (value == "true" || value == "false") {
    if (wanted != "true" && wanted != "false")
      source_.fail(wanted, fmt::format("{} is true or false", name));
  } else if (!value.starts_with('"') &&
             (command[2].kind() != SExpr::Kind::Numeral || wanted.starts_with('-'))) {
    source_.fail(wanted, fmt::format("{} is a numeral", name));
  }
  if (wanted != value && (name == ":regular-output-channel" || name == ":produce-proofs"))
    return "unsupported";
  value = wanted;
  return {};
}

Session::Response Session::set_info(const SExpr& command) {
  if (command.size() < 2 || command[1].kind() != SExpr::Kind::Keyword)
    source_.fail(command.text(), "expected (set-info :name value)");
  return {};
}

Session::Response Session::declare_sorts(const SExpr& command) {
  read_sorts(state_->parser, command);
  return {};
}

Session::Response Session::declare_fun(const SExpr& command) {
  state_->declared.push_back(read_declaration(state_->parser, command));
  return {};
}

Session::Response Session::define_fun(const SExpr& command) {
  read_definition(state_->parser, command);
  declare_named_terms();
  return {};
}

/// Parses a Boolean term. `what` describes the term in an error message.
TermId Session::formula(const SExpr& expr, std::string_view what) {
  return state_->parser.term(expr, Sort::boolean(), what);
}

/// Declares the names that `:named` attributes gave in the term that was parsed last.
void Session::declare_named_terms() {
  for (const auto& [name, term] : state_->parser.take_names()) {
    state_->parser.bind(name, term);
    if (state_->terms.sort(term) == Sort::boolean())
      state_->named.push_back({term, quote_symbol(name)});
  }
}

Session::Response Session::assert_formula(const SExpr& command) {
  State& state = *state_;
  state.parser.expect(command, 2, "(assert term)");
  const TermId term = formula(command[1], "an assertion");
  const size_t names = state.named.size();
  declare_named_terms();

  const bool is_named = state.named.size() > names && state.named.back().term == term;
  if (is_on(":produce-unsat-cores") && is_named) {
    state.tracked.push_back(state.named.back());
  } else {
    state.solver->add(term);
  }
  if (is_on(":produce-assertions") || is_on(":interactive-mode"))
    state.assertions.emplace_back(command[1].text());
  state.answer.reset();
  return {};
}

Session::Response Session::push(const SExpr& command) {
  State& state = *state_;
  for (uint32_t left = read_level_count(state_->parser, command); left > 0; --left) {
    state.levels.push_back({state.parser.mark(), state.declared.size(), state.named.size(),
                            state.assertions.size(), state.tracked.size(),
                            state.has_refused_assertion});
    state.solver->push();
    state.answer.reset();
  }
  return {};
}

Session::Response Session::pop(const SExpr& command) {
  const uint32_t count = read_level_count(state_->parser, command);
  std::vector<Level>& levels = state_->levels;
  if (count > levels.size())
    source_.fail(command.text(), fmt::format("cannot pop {} of {} levels", count, levels.size()));
  for (uint32_t left = count; left > 0; --left) {
    restore(levels.back());
    levels.pop_back();
    state_->solver->pop();
  }
  return {};
}

/// Takes everything but the solver back to what it was when `level` was pushed.
void Session::restore(const Level& level) {
  State& state = *state_;
  if (!is_on(":global-declarations")) {
    state.parser.forget_since(level.symbols);
    state.declared.erase(state.declared.begin() + static_cast<ptrdiff_t>(level.declared),
                         state.declared.end());
    state.named.resize(level.named);
  }
  state.assertions.resize(level.assertions);
  state.tracked.resize(level.tracked);
  state.has_refused_assertion = level.has_refused_assertion;
  state.answer.reset();
}

Session::Response Session::reset_assertions(const SExpr& command) {
  state_->parser.expect(command, 1, "(reset-assertions)");
  restore({});
  state_->levels.clear();
  state_->solver.emplace(state_->terms, options_.solver);
  return {};
}

Session::Response Session::reset(const SExpr& command) {
  state_->parser.expect(command, 1, "(reset)");
  settings_ = default_settings();
  state_ = std::make_unique<State>(source_, options_);
  return {};
}

Session::Response Session::exit(const SExpr& command) {
  state_->parser.expect(command, 1, "(exit)");
  ended_ = true;
  return {};
}

}  // namespace rulesmith
