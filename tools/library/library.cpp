// Implements the installed header, by translating between its types and ours.

#include <algorithm>
#include <memory>
#include <new>

#include <fmt/core.h>
#include <rulesmith/rulesmith.h>

#include "enumerator/check/grammar_check.h"
#include "enumerator/discover/discovery.h"
#include "enumerator/discover/report/rule_id.h"
#include "enumerator/run/condition_settings.h"
#include "enumerator/run/job_options.h"
#include "enumerator/targets/refusals.h"
#include "solver/syntax/answers.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

Term as_tree(const TermStore& terms, Printer& printer, TermId term) {
  Term tree{std::string(printer.head(term))};
  for (const TermId argument : terms.arguments(term))
    tree.arguments.push_back(as_tree(terms, printer, argument));
  return tree;
}

/// The user's function as a rewriter under test. Terms go to it as trees, and come back as text.
class FunctionRewriter final : public Rewriter {
 public:
  FunctionRewriter(TermStore& terms, Terms variables, const RewriteFunction& function)
      : terms_(terms), variables_(variables), function_(function) {}

  TermId rewrite(TermId term) override {
    const TermId unfolded = inline_definitions(terms_, term);
    const Term given = as_tree(terms_, printer_, unfolded);
    const Term result = function_(given);
    if (result == given) return unfolded;
    if (is_refusing_answer(result.text(), variables_, terms_))
      return make_refusal(terms_, unfolded, result.text());
    try {
      return read_answer(result.text(), terms_.sort(term), variables_, terms_);
    } catch (const BadAnswer& fault) {
      throw Error(fmt::format("the rewriter gave '{}', {}, for {}", shortened(result.text()),
                              fault.what(), shortened(given.text())));
    }
  }

  /// Like another program, it is not trusted: what it merges is proved too.
  Traits traits() const override {
    Traits traits = Traits::of_black_box(/*nanoseconds=*/5000);
    traits.wants_batches = false;
    return traits;
  }

 private:
  TermStore& terms_;
  Terms variables_;
  const RewriteFunction& function_;
  Printer printer_{terms_};
};

RunConfig config_of(const RunOptions& options) {
  if (options.max_size > kMaxSize) throw Error(fmt::format("max_size is at most {}", kMaxSize));
  constexpr unsigned kMostThreads = 1024;
  RunConfig config{.max_size = options.max_size,
                   .seed = options.seed,
                   .jobs = std::clamp(options.threads, 1U, kMostThreads)};
  if (options.time_limit > 0) config.time_limit = options.time_limit;
  return config;
}

/// The arguments of any of the library's functions, in the forms that the enumerator takes.
struct PreparedRun {
  PreparedRun(std::string_view text, const RewriteFunction& function, const RunOptions& options)
      : config(config_of(options)), budget(limits_of(config)) {
    try {
      const Source source("<grammar>", text);
      grammar = build_grammar(read_sygus(source, terms).functions.front(), source, terms);
    } catch (const InputError& error) {
      throw Error(error.what());
    }
    rewriter = [variables = Terms(grammar.variables), &function](TermStore& store) {
      return std::make_unique<FunctionRewriter>(store, variables, function);
    };
  }

  /// Runs `discover`, with conditions unless `conditions` is null.
  Report find_rules(const ConditionOptions* conditions) {
    try {
      DiscoveryOptions options = discovery_options(config, rewriter, budget);
      if (conditions != nullptr) options.vocabulary = make_vocabulary(*conditions);
      return discover(grammar, terms, options, budget);
    } catch (const Stopped& stopped) {
      Report nothing;
      nothing.stopped = stopped.reason;
      return nothing;
    } catch (const RewriterFailure& failure) {
      throw Error(failure.what());
    }
  }

  Vocabulary make_vocabulary(const ConditionOptions& conditions) {
    if (conditions.constants > kMostConstants)
      throw Error(fmt::format("constants is at most {}", kMostConstants));
    config.constants = conditions.constants;
    try {
      Vocabulary vocabulary = vocabulary_for(config, grammar, terms, budget).value();
      if (!conditions.predicates.empty())
        use_predicates({"<predicates>", conditions.predicates}, grammar, terms, budget, vocabulary);
      return vocabulary;
    } catch (const InputError& error) {
      throw Error(error.what());
    } catch (const UsageError& error) {
      throw Error(error.what());
    }
  }

  RunConfig config;
  Budget budget;
  TermStore terms;
  Grammar grammar;
  RewriterFactory rewriter;
};

}  // namespace

std::string Term::text() const {
  if (arguments.empty()) return head;
  std::string spelled = '(' + head;
  for (const Term& argument : arguments) spelled += ' ' + argument.text();
  return spelled + ')';
}

Results<MissingRule> find_missing_rules(std::string_view grammar, const RewriteFunction& rewrite,
                                        const RunOptions& options) {
  PreparedRun run(grammar, rewrite, options);
  const Report report = run.find_rules(nullptr);
  Results<MissingRule> results{{}, !report.stopped};
  RuleIds ids(run.terms);
  Printer printer(run.terms);
  for (const Rule& rule : report.rules) {
    results.found.push_back({ids.id(rule.lhs, rule.rhs), as_tree(run.terms, printer, rule.lhs),
                             as_tree(run.terms, printer, rule.rhs), rule.status == Status::Proved});
  }
  return results;
}

Results<ConditionalRule> find_conditional_rules(std::string_view grammar,
                                                const RewriteFunction& rewrite,
                                                const ConditionOptions& conditions,
                                                const RunOptions& options) {
  PreparedRun run(grammar, rewrite, options);
  const Report report = run.find_rules(&conditions);
  Results<ConditionalRule> results{{}, !report.stopped};
  RuleIds ids(run.terms);
  Printer printer(run.terms);
  const auto tree = [&](TermId term) { return as_tree(run.terms, printer, term); };
  for (const Rule& rule : report.rules) {
    std::vector<std::string> constants;
    for (const TermId variable : variables_of(run.terms, {&rule.lhs, 1})) {
      if (run.terms.is_symbolic_constant(variable)) constants.push_back(run.terms.name(variable));
    }
    results.found.push_back({ids.id(rule.lhs, rule.rhs, rule.condition), tree(rule.lhs),
                             tree(rule.rhs),
                             rule.is_conditional() ? tree(rule.condition) : Term{"true"},
                             std::move(constants), rule.status == Status::Proved});
  }
  return results;
}

Results<UnsoundRewrite> find_unsound_rewrites(std::string_view grammar,
                                              const RewriteFunction& rewrite,
                                              const RunOptions& options) {
  PreparedRun run(grammar, rewrite, options);
  Progress progress;
  Workers workers(run.config.jobs, run.budget, progress);
  CheckReport report;
  Results<UnsoundRewrite> results;
  std::string failure;
  try {
    GrammarCheckOptions check = grammar_check_options(run.config, run.rewriter);
    check.file = "<grammar>";
    check_grammar(run.grammar, run.terms, check, workers, report);
  } catch (const Stopped&) {
    results.is_complete = false;
  } catch (const std::bad_alloc&) {
    results.is_complete = false;
  } catch (const RewriterFailure& refused_all) {
    failure = refused_all.what();
  }
  for (const GrammarSummary& summary : report.grammars) {
    if (summary.unreadable > 0)
      throw Error("the rewriter used an unknown operator: " + summary.unreadable_example);
  }
  if (!failure.empty()) throw Error(failure);
  for (const Finding& finding : report.findings) {
    const Counterexample& point = finding.counterexample.value();
    const std::string& term = finding.term.empty() ? finding.lhs : finding.term;
    results.found.push_back({term, finding.rhs, {}, point.lhs_value, point.rhs_value});
    for (const Counterexample::Entry& entry : point.entries)
      results.found.back().counterexample.emplace_back(entry.name, entry.value);
  }
  return results;
}

}  // namespace rulesmith
