#include "tools/common/explain.h"

#include <algorithm>

#include <fmt/core.h>

#include "enumerator/discover/explanation.h"
#include "enumerator/prove/pair_prover.h"
#include "solver/rewriter/user_rules.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/term_parser.h"
#include "tools/common/options.h"
#include "tools/common/output_file.h"
#include "tools/common/progress_bar.h"

namespace rulesmith {
namespace {

/// A term over the grammar's variables and defined functions.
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

/// That of the start terms which need both sides to be built.
Size size_to_reach(const GrammarFile& file, Equation goal) {
  std::optional<Size> offset;
  for (const NonTerminal& symbol : file.grammar.symbols) {
    if (symbol.sort == file.terms.sort(goal.lhs))
      offset = std::min(offset.value_or(symbol.offset), symbol.offset);
  }
  const Size size = std::max(size_of(file.terms, goal.lhs), size_of(file.terms, goal.rhs));
  return std::min(size + offset.value_or(0), kMaxSize);
}

/// Says so, and where, if the sides differ.
bool is_refuted(TermStore terms, Equation goal, const ProofOptions& options, const Budget& budget) {
  const Ruling ruling = decide(terms, goal, {options, budget, SmallDomains(budget)});
  if (ruling.kind != Ruling::Refuted) return false;
  std::string where;
  for (const auto& [variable, value] : ruling.witness.values) {
    where += fmt::format("{}{} = {}", where.empty() ? " at " : ", ", to_smtlib(terms, variable),
                         to_smtlib(value));
  }
  if (ruling.witness.word) where += " on the word " + to_smtlib(Value(*ruling.witness.word));
  tell("The terms differ" + where + '.');
  return true;
}

}  // namespace

ExitCode explain_pair(GrammarFile& file, const std::string& from, const std::string& to,
                      DiscoveryOptions options, const Limits& limits, const Budget& budget) try {
  TermStore& terms = file.terms;
  const TermId lhs = read_term(file, from, std::nullopt);
  const Equation goal{lhs, read_term(file, to, terms.sort(lhs))};
  if (options.proof && is_refuted(terms, goal, *options.proof, budget)) return kFaultFound;

  // The chain may need each of the user's rules in either direction, so none is taken as known.
  options.known = nullptr;
  const auto rewriter = with_rules(options.rewriter, options.rules)(terms);
  const Size largest = options.max_size.value_or(size_to_reach(file, goal));
  // Large terms seldom need large rules.
  for (Size size = options.max_size.value_or(std::min<Size>(largest, 2)); size <= largest; ++size) {
    options.max_size = size;
    Progress progress;
    std::optional<ProgressBar> bar(progress);
    const Report report = discover(file.grammar, terms, options, budget, {.progress = &progress});
    bar.reset();
    if (report.stopped) throw Stopped(*report.stopped);
    if (const auto chain = explain(terms, goal, report.rules, *rewriter, budget)) {
      OutputFile("-").write(chain_text(terms, lhs, *chain, report.rules));
      return kDone;
    }
  }
  tell(fmt::format("Found no chain among the rules up to size {}.", largest));
  return kFaultFound;
} catch (const Stopped& stopped) {
  tell(describe_stop(stopped.reason, limits) + " before a chain was found.");
  return exit_code(stopped.reason);
}

}  // namespace rulesmith
