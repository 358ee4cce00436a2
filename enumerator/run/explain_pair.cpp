#include "enumerator/run/explain_pair.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <vector>

#include <fmt/core.h>

#include "enumerator/discover/explanation.h"
#include "enumerator/prove/decide.h"
#include "enumerator/prove/search/small_domains.h"
#include "enumerator/prove/strategies.h"
#include "enumerator/terms/columns/point_pool.h"
#include "solver/rewriter/user_rules.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/term_parser.h"

namespace rulesmith {
namespace {

/// Reads the terms of `--explain` and `--assuming`, over the variables and functions that the rules
/// of a run can have.
class PairReader {
 public:
  PairReader(GrammarFile& file, const DiscoveryOptions& options)
      : terms_(file.terms), variables_(variables_of_report(file.grammar, options)) {
    for (const NonTerminal& symbol : file.grammar.symbols) signature_.add(symbol.sort);
    for (const Production* production : file.grammar.productions()) {
      if (production->head.op == Op::Call) calls_.push_back(production->head);
    }
    if (!options.vocabulary) return;
    for (const Fold& fold : options.vocabulary->folds) {
      if (terms_.op(fold.term) == Op::Call) calls_.push_back(terms_.head(fold.term));
    }
  }

  /// The term must have `sort`, if that is given. An error message then calls it `what`.
  TermId read(const Source& source, std::optional<Sort> sort = {}, std::string_view what = {}) {
    const Document document(source);
    if (document.commands().size() != 1) source.fail(source.text(), "expected one term");
    TermParser parser(source, terms_, Dialect::Sygus);
    parser.adopt(signature_);
    for (const TermId variable : variables_) parser.bind(terms_.name(variable), variable);
    for (const Operator call : calls_) {
      const Function& callee = terms_.function(call);
      if (callee.parameters.empty()) parser.bind(callee.name, terms_.make(call, {}));
    }

    const TermParser::Extension defined = [&](const SExpr& expr) -> std::optional<TermId> {
      for (const Operator call : calls_) {
        const Function& callee = terms_.function(call);
        if (expr.size() != callee.parameters.size() + 1 || !expr[0].is_symbol() ||
            expr[0].name() != callee.name)
          continue;
        TermList arguments;
        for (const TermId parameter : callee.parameters) {
          arguments.push_back(parser.term(expr[arguments.size() + 1], terms_.sort(parameter),
                                          "an argument", defined));
        }
        return terms_.make(call, arguments);
      }
      return std::nullopt;
    };
    const SExpr& expr = document.commands().front();
    return sort ? parser.term(expr, *sort, what, defined) : parser.term(expr, defined);
  }

 private:
  TermStore& terms_;
  std::vector<TermId> variables_;
  std::vector<Operator> calls_;
  DeclaredSymbols signature_;
};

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

Verdict decide_pair(TermStore terms, const Claim& claim, const ProofOptions& options,
                    const Budget& budget) {
  const SmallDomains domains(budget);
  ProofBudget proof_budget{budget, options.steps};
  return decide(terms, claim, strategy_for_pairs(options, domains), proof_budget);
}

/// A sentence that says where the sides of `goal` differ, if the prover can tell that they do.
std::optional<std::string> find_difference(const TermStore& terms, const Claim& goal,
                                           const ProofOptions& options, const Budget& budget) {
  const Verdict verdict = decide_pair(terms, goal, options, budget);
  const Refuted* refuted = std::get_if<Refuted>(&verdict);
  if (refuted == nullptr) return std::nullopt;

  std::string where;
  for (size_t i = 0; i < goal.variables.size(); ++i) {
    where += i == 0 ? " at " : ", ";
    where += fmt::format("{} = {}", to_smtlib(terms, goal.variables[i]),
                         to_smtlib(refuted->counterexample.values[i]));
  }
  if (refuted->word) where += " on the word " + to_smtlib(Value(*refuted->word));
  return "The terms differ" + where + '.';
}

/// The condition of a goal as an Assumption, whose implications are proved unless the run has no
/// prover.
class ProvedAssumption {
 public:
  ProvedAssumption(GrammarFile& file, const Rule& goal, const DiscoveryOptions& options,
                   const Budget& budget)
      : terms_(file.terms),
        condition_(goal.is_conditional() ? goal.condition : terms_.constant(true)),
        options_(options),
        budget_(budget),
        grammar_(with_constants(file.grammar, terms_, options.vocabulary->constants)),
        pool_(grammar_, terms_, options.sampling.seed, budget),
        columns_(terms_, grammar_.variables) {
    const PointSet met = pool_.where(terms_, condition_, columns_);
    witnesses_ = met.empty() ? solve_condition() : pool_.columns_of(met, kMaxBlockPoints);
    if (!witnesses_) return;
    assumption_.emplace(terms_, goal.condition, *witnesses_, columns_,
                        [this](TermId formula) { return follows(formula); });
  }

  /// Null if no point is known that meets the condition.
  Assumption* get() { return assumption_ ? &*assumption_ : nullptr; }

 private:
  Verdict decide_under_condition(TermId formula, Claim& claim) const {
    claim = make_claim(terms_, {formula, terms_.constant(true)}, condition_);
    return decide_pair(terms_, claim, *options_.proof, budget_);
  }

  bool follows(TermId formula) {
    if (!options_.proof) return true;
    const auto [entry, is_new] = follows_.try_emplace(formula);
    Claim claim;
    if (is_new) entry->second = is_proved(decide_under_condition(formula, claim));
    return entry->second;
  }

  /// A point from the prover, for a condition that no sample point meets.
  std::optional<InputColumns> solve_condition() const {
    if (!options_.proof) return std::nullopt;
    Claim claim;
    const Verdict verdict = decide_under_condition(terms_.constant(false), claim);
    const Refuted* refuted = std::get_if<Refuted>(&verdict);
    if (refuted == nullptr) return std::nullopt;

    Points point{{}, {refuted->seed.value_or(0)}, {}};
    for (size_t i = 0; i < grammar_.variables.size(); ++i) {
      const auto place = static_cast<size_t>(
          std::ranges::find(claim.variables, grammar_.variables[i]) - claim.variables.begin());
      const bool is_in_model = place < claim.variables.size();
      point.values.push_back(
          {is_in_model ? refuted->counterexample.values[place] : pool_.points().values[i].front()});
    }
    return InputColumns(point, budget_);
  }

  TermStore& terms_;
  TermId condition_;
  const DiscoveryOptions& options_;
  const Budget& budget_;
  Grammar grammar_;
  PointPool pool_;
  TermColumns columns_;
  std::optional<InputColumns> witnesses_;
  absl::flat_hash_map<TermId, bool> follows_;
  std::optional<Assumption> assumption_;
};

}  // namespace

PairExplanation explain_pair(GrammarFile& file, const PairText& pair, DiscoveryOptions options,
                             const Budget& budget, Progress& progress) {
  assert(options.vocabulary || !pair.assuming);
  TermStore& terms = file.terms;
  PairReader reader(file, options);
  const TermId lhs = reader.read({"--explain", pair.from});
  const TermId rhs = reader.read({"--explain", pair.to}, terms.sort(lhs), "the second term");
  Rule goal{lhs, rhs, 0, Status::Tested};
  if (pair.assuming)
    goal.condition = reader.read({"--assuming", *pair.assuming}, Sort::boolean(), "a condition");

  if (options.proof) {
    TermStore scratch = terms;
    const Claim claim = claim_of(scratch, goal);
    const auto difference = find_difference(scratch, claim, *options.proof, budget);
    if (difference) return {.has_chain = false, .text = *difference};
  }
  std::optional<ProvedAssumption> assumed;
  if (options.vocabulary) {
    assumed.emplace(file, goal, options, budget);
    if (assumed->get() == nullptr)
      return {.has_chain = false, .text = "Found no values that meet the assumption."};
  }

  // The chain may need each of the user's rules in either direction, so none is taken as known.
  options.known = nullptr;
  const auto rewriter = with_rules(options.rewriter, options.rules)(terms);

  // Large terms seldom need large rules, so the small sizes are tried first.
  const Size largest = options.max_size.value_or(size_to_reach(file, {lhs, rhs}));
  const Size smallest = options.max_size.value_or(std::min<Size>(largest, 2));
  for (Size size = smallest; size <= largest; ++size) {
    options.max_size = size;
    const Report report = discover(file.grammar, terms, options, budget, {.progress = &progress});
    if (report.stopped) throw Stopped(*report.stopped);

    const auto chain = explain(terms, {lhs, rhs}, report.rules, *rewriter, budget,
                               assumed ? assumed->get() : nullptr);
    if (chain) return {.has_chain = true, .text = chain_text(terms, lhs, *chain, report.rules)};
  }
  return {.has_chain = false,
          .text = fmt::format("Found no chain among the rules up to size {}.", largest)};
}

}  // namespace rulesmith
