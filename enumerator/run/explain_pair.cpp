#include "enumerator/run/explain_pair.h"

#include <algorithm>
#include <optional>
#include <vector>

#include <fmt/core.h>

#include "enumerator/discover/explanation.h"
#include "enumerator/prove/decide.h"
#include "enumerator/prove/search/small_domains.h"
#include "enumerator/prove/strategies.h"
#include "solver/rewriter/user_rules.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/term_parser.h"

namespace rulesmith {
namespace {

/// Reads a term over the grammar's variables and defined functions. It must have `sort`, if that is
/// given.
TermId read_term(GrammarFile& file, const std::string& text, std::optional<Sort> sort) {
  const Source source("--explain", text);
  const Document document(source);
  if (document.commands().size() != 1) source.fail(source.text(), "expected one term");
  TermStore& terms = file.terms;
  TermParser parser(source, terms, Dialect::Sygus);
  for (const TermId variable : file.grammar.variables) parser.bind(terms.name(variable), variable);
  std::vector<Operator> calls;
  for (const Production* production : file.grammar.productions()) {
    if (production->head.op != Op::Call) continue;
    calls.push_back(production->head);
    if (production->leaf != kNoTerm)
      parser.bind(terms.function(production->head).name, production->leaf);
  }
  const TermParser::Extension defined = [&](const SExpr& expr) -> std::optional<TermId> {
    for (const Operator call : calls) {
      const Function& callee = terms.function(call);
      if (expr.size() != callee.parameters.size() + 1 || !expr[0].is_symbol() ||
          expr[0].name() != callee.name)
        continue;
      TermList arguments;
      for (const TermId parameter : callee.parameters) {
        arguments.push_back(
            parser.term(expr[arguments.size() + 1], terms.sort(parameter), "an argument", defined));
      }
      return terms.make(call, arguments);
    }
    return std::nullopt;
  };
  const SExpr& expr = document.commands().front();
  return sort ? parser.term(expr, *sort, "the second term", defined) : parser.term(expr, defined);
}

/// The size up to which a run must go for both sides of `goal` to be built.
Size size_to_reach(const GrammarFile& file, Equation goal) {
  std::optional<Size> offset;
  for (const NonTerminal& symbol : file.grammar.symbols) {
    if (symbol.sort == file.terms.sort(goal.lhs))
      offset = std::min(offset.value_or(symbol.offset), symbol.offset);
  }
  const Size size = std::max(size_of(file.terms, goal.lhs), size_of(file.terms, goal.rhs));
  return std::min(size + offset.value_or(0), kMaxSize);
}

/// A sentence that says where the sides of `goal` differ, if the prover can tell that they do.
std::optional<std::string> find_difference(TermStore terms, Equation goal,
                                           const ProofOptions& options, const Budget& budget) {
  const Claim claim = make_claim(terms, goal);
  const SmallDomains domains(budget);
  ProofBudget proof_budget{budget, options.steps};
  const Verdict verdict =
      decide(terms, claim, strategy_for_pairs(options, domains, nullptr), proof_budget);
  const Refuted* refuted = std::get_if<Refuted>(&verdict);
  if (refuted == nullptr) return std::nullopt;

  std::string where;
  for (size_t i = 0; i < claim.variables.size(); ++i) {
    where += i == 0 ? " at " : ", ";
    where += fmt::format("{} = {}", to_smtlib(terms, claim.variables[i]),
                         to_smtlib(refuted->counterexample.values[i]));
  }
  if (refuted->word) where += " on the word " + to_smtlib(Value(*refuted->word));
  return "The terms differ" + where + '.';
}

}  // namespace

PairExplanation explain_pair(GrammarFile& file, const std::string& from, const std::string& to,
                             DiscoveryOptions options, const Budget& budget, Progress& progress) {
  TermStore& terms = file.terms;
  const TermId lhs = read_term(file, from, std::nullopt);
  const TermId rhs = read_term(file, to, terms.sort(lhs));
  const Equation goal{lhs, rhs};
  if (options.proof) {
    const auto difference = find_difference(terms, goal, *options.proof, budget);
    if (difference) return {.has_chain = false, .text = *difference};
  }

  // The chain may need each of the user's rules in either direction, so none is taken as known.
  options.known = nullptr;
  const auto rewriter = with_rules(options.rewriter, options.rules)(terms);

  // Large terms seldom need large rules, so the small sizes are tried first.
  const Size largest = options.max_size.value_or(size_to_reach(file, goal));
  const Size smallest = options.max_size.value_or(std::min<Size>(largest, 2));
  for (Size size = smallest; size <= largest; ++size) {
    options.max_size = size;
    const Report report = discover(file.grammar, terms, options, budget, {.progress = &progress});
    if (report.stopped) throw Stopped(*report.stopped);

    const auto chain = explain(terms, goal, report.rules, *rewriter, budget);
    if (chain) return {.has_chain = true, .text = chain_text(terms, lhs, *chain, report.rules)};
  }
  return {.has_chain = false,
          .text = fmt::format("Found no chain among the rules up to size {}.", largest)};
}

}  // namespace rulesmith
