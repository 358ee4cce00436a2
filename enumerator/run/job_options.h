#pragma once

#include "enumerator/check/grammar_check.h"
#include "enumerator/check/rule_check.h"
#include "enumerator/check/survey/survey.h"
#include "enumerator/discover/discovery.h"
#include "enumerator/run/run_config.h"
#include "enumerator/runtime/budget.h"
#include "enumerator/targets/external_rewriter.h"
#include "solver/rewriter/engine/rule_set.h"
#include "solver/rewriter/rewriter.h"

// From a RunConfig to what each job needs. The defaults of the settings are applied here.

namespace rulesmith {

/// How many seconds the command of `--prover` may take for one query, unless the run says
/// otherwise.
constexpr double kDefaultProverTimeout = 10;

/// How many seconds a survey takes, and how many a command may take for one of its terms, unless
/// the run says otherwise. A survey meets hangs more often than a grammar does, and goes on after
/// them.
constexpr double kDefaultSurveySeconds = 120;
constexpr double kDefaultSurveyTimeout = 3;

/// By default there is no limit on time, and memory is held to `default_memory_limit`.
Limits limits_of(const RunConfig& config);

/// The program that `config` names. It must name one.
ExternalCommand command_of(const RewriterConfig& config);

/// The chosen rewriter, without the rules of its files; rule_files.h reads the files. If the
/// rewriter is a command, each call makes a separate pool of processes for it. `budget` must
/// outlive the rewriter. Throws UsageError.
RewriterFactory make_rewriter(const RewriterConfig& config, const Budget& budget);

/// The solver of `--prover`, or null if there is none. Starts its command to test that it works.
/// `budget` must outlive the result. Throws std::runtime_error if the command does not work.
std::shared_ptr<const ExternalProver> start_prover(const RunConfig& config, const Budget& budget);

Filters filters_of(const RunConfig& config);

/// The options for `discover`. Starts the command of `--prover`, if there is one and proofs are on,
/// to test that it works. `budget` must outlive the result. Throws UsageError, and
/// std::runtime_error if that command does not work.
DiscoveryOptions discovery_options(const RunConfig& config, RewriterFactory rewriter,
                                   const Budget& budget);

RuleCheckOptions rule_check_options(const RunConfig& config);

/// The options for a survey of the chosen rewriter, with `rules` on top of it. `budget` must
/// outlive the result. Throws UsageError.
SurveyOptions survey_options(const RunConfig& config, std::shared_ptr<const RuleSet> rules,
                             const Budget& budget);

GrammarCheckOptions grammar_check_options(const RunConfig& config, RewriterFactory rewriter);
/// The options for a check of the chosen rewriter, with `rules` on top of it. `budget` must outlive
/// the result. Throws UsageError.
GrammarCheckOptions grammar_check_options(const RunConfig& config,
                                          std::shared_ptr<const RuleSet> rules,
                                          const Budget& budget);

}  // namespace rulesmith
