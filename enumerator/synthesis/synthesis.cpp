#include "enumerator/synthesis/synthesis.h"

#include <algorithm>
#include <cassert>
#include <new>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <fmt/format.h>

#include "enumerator/synthesis/cegis.h"
#include "enumerator/synthesis/enumeration.h"
#include "enumerator/terms/grammar/defaults.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/term_parser.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Implements `synthesise`: divides a problem into independent subproblems, prepares their grammars,
// and runs Cegis on each. Also prints solutions.

namespace rulesmith {
namespace {

using synthesis::Bodies;
using synthesis::Specification;

/// Whether `symbol` is a `(Constant S)` that allows more constants than the enumeration will list.
bool allows_any_constant(const SygusSymbol& symbol, const TermStore& terms) {
  const Sort sort = terms.sort(symbol.variable);
  return symbol.kind == SygusSymbol::Kind::AnyConstant && sort != Sort::boolean();
}

/// The grammar to enumerate. Where any constant is allowed, it has the usual constants and the
/// first few of the specification.
Grammar grammar_for(SynthFunction function, const Specification& specification,
                    const Source& source, TermStore& terms) {
  constexpr size_t kMostConstants = 12;
  const bool is_default = function.grammar.empty();
  if (is_default) function.grammar = default_grammar(function, terms);
  for (SygusSymbol& symbol : function.grammar) {
    if (!is_default && !allows_any_constant(symbol, terms)) continue;

    const Sort sort = terms.sort(symbol.variable);
    std::vector<TermId>& productions = symbol.productions;
    if (!is_default) productions = default_constants(sort, terms);
    symbol.kind = SygusSymbol::Kind::Listed;
    const size_t most = productions.size() + kMostConstants;
    for_each_subterm(terms, specification.conjuncts, [&](TermId subterm) {
      const bool is_suitable = terms.is_constant(subterm) && terms.sort(subterm) == sort;
      if (is_suitable && productions.size() < most &&
          std::ranges::count(productions, subterm) == 0) {
        productions.push_back(subterm);
      }
    });
  }
  return synthesis::without_alias(build_grammar(function, source, terms));
}

/// Whether `grammar` has finitely many terms, and they are all that the file allows.
bool is_finite(const SynthFunction& function, const Grammar& grammar, const TermStore& terms) {
  if (function.grammar.empty() ||
      std::ranges::any_of(function.grammar, [&](const SygusSymbol& each) {
        return allows_any_constant(each, terms);
      })) {
    return false;
  }

  // A least fixed point: a symbol is finite if all arguments of all its productions are.
  std::vector<bool> finite(grammar.symbols.size());
  const auto has_finite_arguments = [&](const Production& production) {
    return std::ranges::all_of(production.arguments, [&](SymbolId id) { return bool{finite[id]}; });
  };
  bool changed = true;
  while (changed) {
    changed = false;
    for (size_t id = finite.size(); id-- > 0;) {
      if (finite[id] ||
          !std::ranges::all_of(grammar.symbols[id].productions, has_finite_arguments)) {
        continue;
      }
      finite[id] = true;
      changed = true;
    }
  }
  return finite[kStart];
}

/// Solves the subproblems one after another, and assembles their solutions.
class Synthesis {
 public:
  Synthesis(const SygusProblem& problem, const Source& source, TermStore& terms,
            const SynthesisOptions& options, const Budget& budget, SynthesisResult& result)
      : problem_(problem),
        source_(source),
        terms_(terms),
        options_(options),
        workers_(options.threads, budget, progress_),
        result_(result),
        bodies_(problem.functions.size(), kNoTerm) {}

  /// When solutions are streamed, only the last subproblem is solved more than once.
  void run(const std::function<void(Terms)>& on_solution) {
    const std::vector<Specification> subproblems = synthesis::independent_parts(problem_, terms_);
    for (const Specification& subproblem : subproblems) {
      const bool is_last = &subproblem == &subproblems.back();
      const bool is_solved = solve(subproblem, [&] {
        if (!is_last) return false;
        ++result_.solutions;
        on_solution(bodies_);
        return options_.streams;
      });
      if (!is_solved) return;
    }
  }

 private:
  size_t position_of(Operator call) const {
    const std::vector<SynthFunction>& functions = problem_.functions;
    return static_cast<size_t>(
        std::ranges::find(functions, std::optional(call), &SynthFunction::call) -
        functions.begin());
  }

  /// Writes each solution of `subproblem` to `bodies_`, and then calls `wants_more`. Returns
  /// whether there was a solution.
  bool solve(const Specification& subproblem, absl::FunctionRef<bool()> wants_more) {
    std::vector<Grammar> grammars;
    bool are_finite = true;
    for (const Operator call : subproblem.functions) {
      const SynthFunction& function = problem_.functions[position_of(call)];
      grammars.push_back(grammar_for(function, subproblem, source_, terms_));
      are_finite &= is_finite(function, grammars.back(), terms_);
    }

    synthesis::Cegis cegis(subproblem, std::move(grammars), terms_, options_, workers_,
                           result_.statistics);
    bool is_solved = false;
    cegis.run([&](const Bodies& solution) {
      for (size_t i = 0; i < solution.size(); ++i) {
        bodies_[position_of(subproblem.functions[i])] = solution[i];
      }
      is_solved = true;
      return wants_more();
    });
    result_.is_infeasible = !is_solved && are_finite && cegis.has_refuted_all();
    return is_solved;
  }

  const SygusProblem& problem_;
  const Source& source_;
  TermStore& terms_;
  const SynthesisOptions& options_;
  Progress progress_;
  Workers workers_;
  SynthesisResult& result_;
  Bodies bodies_;
};

/// The parser appends '!' to a name that is also an operator's, for the sake of other solvers. This
/// removes that mark.
std::string unmarked(const std::string& name) {
  const std::string stem = name.substr(0, name.size() - 1);
  return name.ends_with('!') && is_marked_in_sygus(stem) ? stem : name;
}

/// `body` with the names that the input file uses, and with the function that the parser makes of
/// each `let` inlined.
TermId as_written(TermStore& terms, TermId body) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms, body, images, [&](TermId term, Terms arguments) {
    const Operator head = terms.head(term);
    if (head.op != Op::Call) return arguments.empty() ? term : terms.make(head, arguments);

    Function callee = terms.function(head);
    if (callee.name.starts_with("let!")) {
      return substitute(terms, as_written(terms, callee.body), callee.parameters, arguments);
    }
    if (unmarked(callee.name) == callee.name) return terms.make(head, arguments);
    callee.name = unmarked(callee.name);
    return terms.make(terms.add_function(callee), arguments);
  });
}

}  // namespace

SynthesisResult synthesise(const SygusProblem& problem, const Source& source, TermStore& terms,
                           const SynthesisOptions& options, const Budget& budget,
                           const std::function<void(Terms bodies)>& on_solution) {
  const SynthFunction& first = problem.functions.front();
  if (!first.call) {
    source.fail(first.place, "this asks for rules, and not for a function",
                "give the file to rewrite-enum");
  }

  SynthesisResult result;
  try {
    Synthesis(problem, source, terms, options, budget, result).run(on_solution);
  } catch (const Stopped& stopped) {
    result.stopped = stopped.reason;
  } catch (const std::bad_alloc&) {
    result.stopped = StopReason::MemoryLimit;
  }
  return result;
}

std::string solution_text(const SygusProblem& problem, TermStore& terms, Terms bodies) {
  assert(bodies.size() <= problem.functions.size());
  std::string text = "(\n";
  for (size_t i = 0; i < bodies.size(); ++i) {
    const SynthFunction& function = problem.functions[i];
    TermList parameters;
    for (const TermId parameter : function.parameters) {
      parameters.push_back(terms.variable(unmarked(terms.name(parameter)), terms.sort(parameter)));
    }
    const TermId body =
        substitute(terms, as_written(terms, bodies[i]), function.parameters, parameters);
    text += fmt::format("(define-fun {} {} {} {})\n", quote_symbol(function.name),
                        sorted_variables(terms, parameters), function.result.name(),
                        to_smtlib(terms, body));
  }
  return text + ')';
}

}  // namespace rulesmith
