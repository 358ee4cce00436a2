#include "enumerator/run/job_options.h"

#include <algorithm>
#include <cassert>
#include <memory>
#include <utility>

#include <fmt/core.h>

#include "enumerator/prove/solvers/external_prover.h"
#include "enumerator/targets/llvm_rewriter.h"
#include "solver/rewriter/user_rules.h"

namespace rulesmith {
namespace {

std::string command_in(const std::string& name) {
  assert(name.find(':') != std::string::npos);
  return name.substr(name.find(':') + 1);
}

SamplingOptions sampling_of(const RunConfig& config) {
  return {.sampler = config.sampler.value_or(Sampler::Edge),
          .count = config.samples,
          .seed = config.seed.value_or(0)};
}

ProofOptions proof_options_of(const RunConfig& config, const Budget& budget) {
  return {.steps = config.steps.value_or(ProofOptions::kDefaultSteps),
          .external = start_prover(config, budget)};
}

}  // namespace

Limits limits_of(const RunConfig& config) {
  Limits limits;
  if (config.time_limit) limits.seconds = *config.time_limit;
  limits.memory_bytes = config.memory_limit ? *config.memory_limit << 20 : default_memory_limit();
  return limits;
}

ExternalCommand command_of(const RewriterConfig& config) {
  assert(config.is_command());
  ExternalCommand command{.line = command_in(config.name), .takes_one_batch = config.is_batch()};
  if (config.timeout) command.seconds = *config.timeout;
  return command;
}

RewriterFactory make_rewriter(const RewriterConfig& config, const Budget& budget) {
  const bool has_groups = !config.is_command() && config.name != "none";
  if (has_groups) return ext_rewriter_with(config.groups());

  if (!config.with.empty() || !config.without.empty())
    throw UsageError("--with and --without: only std and ext have groups");
  if (!config.is_command()) return make_none_rewriter;
  if (config.is_llvm()) return llvm_rewriter(command_of(config), budget);
  return external_rewriter(command_of(config), budget);
}

std::shared_ptr<const ExternalProver> start_prover(const RunConfig& config, const Budget& budget) {
  if (config.prover.empty()) return nullptr;
  const double seconds = config.prover_timeout.value_or(kDefaultProverTimeout);
  return std::make_shared<ExternalProver>(command_in(config.prover), seconds, budget);
}

Filters filters_of(const RunConfig& config) {
  const auto has = [&](std::string_view name) {
    return config.filter.empty() || std::ranges::count(config.filter, name) > 0;
  };
  return {.order = has("order"),
          .congruence = has("congruence"),
          .match = has("match"),
          .derive = has("derive")};
}

DiscoveryOptions discovery_options(const RunConfig& config, RewriterFactory rewriter,
                                   const Budget& budget) {
  if (config.sampler == Sampler::Model && (config.no_prove || config.samples)) {
    throw UsageError(
        fmt::format("--sampler: 'model' takes its points from the solver, so it excludes {}",
                    config.no_prove ? "--no-prove" : "--samples"));
  }

  DiscoveryOptions options{.max_size = config.max_size,
                           .rewriter = std::move(rewriter),
                           .sampling = sampling_of(config),
                           .filters = filters_of(config),
                           .threads = config.jobs,
                           .shard = config.shard,
                           .measure = config.measure};
  if (!config.no_prove) options.proof = proof_options_of(config, budget);
  return options;
}

RuleCheckOptions rule_check_options(const RunConfig& config) {
  RuleCheckOptions options;
  if (config.seed) options.seed = *config.seed;
  if (config.steps) options.steps = *config.steps;
  return options;
}

SurveyOptions survey_options(const RunConfig& config, std::shared_ptr<const RuleSet> rules,
                             const Budget& budget) {
  if (config.max_size == 0) throw UsageError("--max-size: a survey needs at least 1");
  if (config.rewriter.is_llvm()) {
    throw UsageError(
        "--survey: it compares values in SMT-LIB, which LLVM need not keep; check llvm: on a "
        "grammar, such as grammars/llvm-selects.sy");
  }
  RewriterFactory base = make_rewriter(config.rewriter, budget);
  if (config.rewriter.is_command()) {
    ExternalCommand command = command_of(config.rewriter);
    command.seconds = config.rewriter.timeout.value_or(kDefaultSurveyTimeout);
    command.survives_breakdowns = true;
    // The rewriters of one factory would share their processes.
    base = [command, &budget](TermStore& terms) {
      return external_rewriter(command, budget)(terms);
    };
  }

  SurveyOptions options{.rewriter = with_rules(std::move(base), std::move(rules)),
                        .seed = config.seed.value_or(0),
                        .shard = config.shard.value_or(Shard())};
  if (config.max_size) options.max_size = *config.max_size;
  if (config.samples) options.points = *config.samples;
  return options;
}

GrammarCheckOptions grammar_check_options(const RunConfig& config, RewriterFactory rewriter) {
  return {.max_size = config.max_size,
          .rewriter = std::move(rewriter),
          .sampling = sampling_of(config),
          .shard = config.shard.value_or(Shard())};
}

GrammarCheckOptions grammar_check_options(const RunConfig& config,
                                          std::shared_ptr<const RuleSet> rules,
                                          const Budget& budget) {
  GrammarCheckOptions options = grammar_check_options(
      config, with_rules(make_rewriter(config.rewriter, budget), std::move(rules)));
  if (!config.rewriter.is_llvm()) return options;
  if (!config.rewriter.rule_files.empty())
    throw UsageError("--rules: llvm: is checked by itself; to check rules, give their file alone");
  options.rewriter = llvm_transcriber(command_of(config.rewriter), budget);
  options.is_llvm = true;
  return options;
}

}  // namespace rulesmith
