#include "solver/syntax/sygus.h"

#include <algorithm>
#include <array>
#include <utility>

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "solver/syntax/declarations.h"
#include "solver/syntax/spelling.h"
#include "solver/syntax/sygus_grammar.h"
#include "solver/term/sort_rules.h"

// The commands of SyGuS, with one member of SygusReader for each. sygus_grammar.cpp reads the
// grammars.

namespace rulesmith {
namespace {

class SygusReader {
 public:
  SygusReader(const Source& source, TermStore& terms,
              const TermParser::OtherOperators& other_operators)
      : source_(source), terms_(terms), parser_(source, terms, Dialect::Sygus) {
    parser_.offer_operators_to(other_operators);
  }

  SygusProblem read() {
    const Document document(source_);
    for (const SExpr& command : document.commands()) run(command);
    if (problem_.functions.empty()) {
      source_.fail(source_.text().substr(0, 0),
                   document.commands().empty() ? "the file is empty" : "the file has no grammar",
                   "add one, as in (synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 0 (+ S S)))))");
    }
    return std::move(problem_);
  }

 private:
  struct Command {
    std::string_view name;
    void (SygusReader::*run)(const SExpr&);  // Null for a command that is ignored.
  };

  void run(const SExpr& command) {
    static constexpr auto kCommands = std::to_array<Command>({
        {"assume", &SygusReader::assume},
        {"chc-constraint", &SygusReader::chc_constraint},
        {"check-synth", &SygusReader::check_synth},
        {"check-synth-next", nullptr},
        {"constraint", &SygusReader::constraint},
        {"declare-const", &SygusReader::declare_var},
        {"declare-datatype", &SygusReader::declare_sorts},
        {"declare-datatypes", &SygusReader::declare_sorts},
        {"declare-fun", &SygusReader::declare_fun},
        {"declare-primed-var", &SygusReader::declare_primed_var},
        {"declare-sort", &SygusReader::declare_sorts},
        {"declare-var", &SygusReader::declare_var},
        {"define-const", &SygusReader::define_const},
        {"define-fun", &SygusReader::define_fun},
        {"define-sort", &SygusReader::declare_sorts},
        {"exit", nullptr},
        {"find-synth", &SygusReader::find_synth},
        {"find-synth-next", nullptr},
        {"inv-constraint", &SygusReader::inv_constraint},
        {"set-feature", nullptr},
        {"set-info", nullptr},
        {"set-logic", &SygusReader::set_logic},
        {"set-option", nullptr},
        {"set-options", nullptr},
        {"synth-fun", &SygusReader::synth_fun},
        {"synth-inv", &SygusReader::synth_inv},
    });
    if (command.size() == 0 || !command[0].is_symbol()) {
      source_.fail(command.text(), "expected a command, such as (synth-fun ...)",
                   "is there a ')' too many before it? A comment starts with ';'");
    }
    std::vector<std::string_view> known;
    for (const auto& [name, action] : kCommands) {
      if (name == command[0].name()) {
        if (action != nullptr) (this->*action)(command);
        return;
      }
      known.push_back(name);
    }
    source_.fail(command[0].text(),
                 fmt::format("unknown or unsupported command '{}'", command[0].name()),
                 did_you_mean(command[0].name(), known));
  }

  void set_logic(const SExpr& command) {
    parser_.expect(command, 2, "(set-logic name)");
    problem_.logic = parser_.symbol(command[1]);
    if (problem_.logic.ends_with("IA")) parser_.allow_integer_slash();
  }

  void declare_sorts(const SExpr& command) { read_sorts(parser_, command); }

  void declare_var(const SExpr& command) {
    parser_.expect(command, 3, fmt::format("({} name sort)", command[0].name()));
    declare(command[1], "", parser_.sort(command[2]));
  }

  /// Declares x, and x! for its value in the next state.
  void declare_primed_var(const SExpr& command) {
    declare_var(command);
    declare(command[1], "!", parser_.sort(command[2]));
  }

  void declare(const SExpr& name, std::string_view suffix, Sort sort) {
    const std::string full = fmt::format("{}{}", parser_.symbol(name), suffix);
    if (!declared_.insert(full).second) {
      source_.fail(name.text(), fmt::format("the variable '{}' exists already", full));
    }
    problem_.variables.push_back(parser_.bind_variable(full, sort));
  }

  void declare_fun(const SExpr& command) {
    parser_.expect(command, 4, "(declare-fun name (sort ...) sort)");
    const Sort result = parser_.sort(command[3]);
    if (command[2].size() == 0) {
      declare(command[1], "", result);
    } else {
      declared_functions_.push_back(parser_.declare_function(command[1], command[2], result));
    }
  }

  void define_fun(const SExpr& command) {
    parser_.expect(command, 5, "(define-fun name ((parameter sort) ...) sort term)");
    const TermParser::Scope scope(parser_);
    define(command[1], parser_.parameters(command[2]), parser_.sort(command[3]), command[4]);
  }

  void define_const(const SExpr& command) {
    parser_.expect(command, 4, "(define-const name sort term)");
    define(command[1], {}, parser_.sort(command[2]), command[3]);
  }

  void define(const SExpr& name, Terms parameters, Sort result, const SExpr& body) {
    const std::string what = fmt::format("the body of '{}'", parser_.symbol(name));
    parser_.add_function(name, parameters, result, parser_.term(body, result, what));
  }

  void synth_fun(const SExpr& command) {
    if (command.size() < 4) {
      parser_.expect(command, 4, "(synth-fun name (parameters) sort grammar)");
    }
    synthesise(command, parser_.sort(command[3]), command.items().subspan(4));
  }

  void synth_inv(const SExpr& command) {
    if (command.size() < 3) parser_.expect(command, 3, "(synth-inv name (parameters) grammar)");
    synthesise(command, Sort::boolean(), command.items().subspan(3));
  }

  /// Adds the function of a `synth-fun` or `synth-inv`. `lists` are its grammar, if it has one.
  void synthesise(const SExpr& command, Sort result, std::span<const SExpr> lists) {
    const TermParser::Scope scope(parser_);
    SynthFunction function{std::string(parser_.symbol(command[1])), command[1].text(),
                           parser_.parameters(command[2]), result};
    for (size_t i = 0; i < command[2].size(); ++i)
      function.parameter_places.push_back(command[2][i].text());
    function.declared_functions = declared_functions_;
    function.grammar =
        read_grammar(lists, {function.parameters, declared_functions_}, parser_, terms_);
    if (!function.grammar.empty()) {
      const SygusSymbol& start = function.grammar.front();
      if (terms_.sort(start.variable) != result) {
        source_.fail(start.place,
                     fmt::format("the start symbol has sort {}, but '{}' returns {}",
                                 terms_.sort(start.variable).name(), function.name, result.name()),
                     "the first non-terminal is the start symbol");
      }
    }
    function.call = parser_.add_function(command[1], function.parameters, result);
    problem_.functions.push_back(std::move(function));
  }

  /// Without a grammar of its own, the command uses the grammar of the `synth-fun` before it.
  void find_synth(const SExpr& command) {
    if (command.size() < 2 || command[1].kind() != SExpr::Kind::Keyword) {
      source_.fail(command.text(), "expected (find-synth :rewrite) with an optional grammar");
    }
    if (command.size() == 2) return;
    auto grammar = read_grammar(command.items().subspan(2),
                                {problem_.variables, declared_functions_}, parser_, terms_);
    const Sort result = terms_.sort(grammar.front().variable);
    problem_.functions.insert(
        problem_.functions.begin(),
        {"find-synth", command[0].text(), problem_.variables, result, std::move(grammar)});
  }

  void assume(const SExpr& command) {
    parser_.expect(command, 2, "(assume term)");
    problem_.assumptions.push_back(parser_.term(command[1], Sort::boolean(), "an assumption"));
  }

  void constraint(const SExpr& command) {
    parser_.expect(command, 2, "(constraint term)");
    constrain(command, parser_.term(command[1], Sort::boolean(), "a constraint"));
  }

  /// A Horn clause: for all values of its variables, the body implies the head.
  void chc_constraint(const SExpr& command) {
    parser_.expect(command, 4, "(chc-constraint ((variable sort) ...) body head)");
    const TermParser::Scope scope(parser_);
    parser_.parameters(command[1]);
    const TermId body = parser_.term(command[2], Sort::boolean(), "the body of a clause");
    const TermId head = parser_.term(command[3], Sort::boolean(), "the head of a clause");
    constrain(command, terms_.make(Op::Implies, {body, head}));
  }

  void check_synth(const SExpr& /*command*/) {
    if (problem_.functions.empty()) return;
    problem_.checks.push_back(
        {problem_.functions.size(), problem_.assumptions.size(), problem_.constraints.size()});
  }

  void constrain(const SExpr& command, TermId condition) {
    if (problem_.constraints.empty()) problem_.first_constraint = command[0].text();
    problem_.constraints.push_back(condition);
  }

  /// Three constraints: the precondition implies the invariant, the transition relation preserves
  /// it, and it implies the postcondition.
  void inv_constraint(const SExpr& command) {
    parser_.expect(command, 5, "(inv-constraint invariant pre transition post)");
    TermList states;  // The current state, then the next.
    for (const char* suffix : {"", "!"}) {
      for (const TermId parameter : terms_.function(predicate(command[1])).parameters) {
        states.push_back(terms_.variable(terms_.name(parameter) + suffix, terms_.sort(parameter)));
      }
    }

    const Terms now = Terms(states).first(states.size() / 2);
    const Terms next = Terms(states).last(states.size() / 2);
    const auto holds = [&](const SExpr& name, Terms state) {
      try {
        return terms_.make(predicate(name), state);
      } catch (const SortError& error) {
        source_.fail(name.text(), error.what());
      }
    };

    const TermId invariant = holds(command[1], now);
    constrain(command, terms_.make(Op::Implies, {holds(command[2], now), invariant}));
    constrain(command, terms_.make(Op::Implies, {invariant, holds(command[3], states),
                                                 holds(command[1], next)}));
    constrain(command, terms_.make(Op::Implies, {invariant, holds(command[4], now)}));
  }

  Operator predicate(const SExpr& name) const {
    const std::optional<Operator> call = parser_.find_function(parser_.symbol(name));
    if (!call || terms_.function(*call).result != Sort::boolean()) {
      source_.fail(name.text(), fmt::format("'{}' is not a Boolean function", name.name()));
    }
    return *call;
  }

  const Source& source_;
  TermStore& terms_;
  TermParser parser_;
  SygusProblem problem_;
  absl::flat_hash_set<std::string> declared_;
  std::vector<Operator> declared_functions_;
};

}  // namespace

std::vector<SygusProblem> questions_of(const SygusProblem& problem) {
  if (problem.checks.empty()) return {problem};
  std::vector<SygusProblem> questions;
  for (const SygusProblem::Check& check : problem.checks) {
    SygusProblem& question = questions.emplace_back(problem);
    question.functions.resize(check.functions);
    question.assumptions.resize(check.assumptions);
    question.constraints.resize(check.constraints);
    question.checks = {check};
  }
  return questions;
}

SygusProblem read_sygus(const Source& source, TermStore& terms,
                        const TermParser::OtherOperators& other_operators) {
  return SygusReader(source, terms, other_operators).read();
}

}  // namespace rulesmith
