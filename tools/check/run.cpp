#include "tools/check/run.h"

#include <cstdio>
#include <filesystem>
#include <new>
#include <optional>

#include <fmt/core.h>

#include "enumerator/check/check_json.h"
#include "enumerator/run/check_job.h"
#include "enumerator/run/job_options.h"
#include "enumerator/targets/refusals.h"
#include "tools/common/messages.h"
#include "tools/common/options.h"
#include "tools/common/output_file.h"
#include "tools/common/progress_bar.h"
#include "tools/common/watchdog.h"

namespace rulesmith {
namespace {

/// Which flag makes the check of a rewriter fail, apart from its faults.
std::string why_terms_fail(const CheckArguments& arguments, uint64_t unchecked) {
  if (arguments.strict) return "  --strict: that is a test, and not a proof";
  if (unchecked > 0 && arguments.fail_on.has(Shortfall::Unsupported))
    return "  --fail-on unsupported: not every term was checked";
  return "  --fail-on tested: that is a test, and not a proof";
}

/// The findings and the breakdowns, on standard output.
void print_results(const CheckReport& report, const CheckArguments& arguments) {
  if (arguments.json == "-" || arguments.junit == "-") return;
  for (const Finding& finding : report.findings) {
    if (!arguments.quiet || arguments.policy().fails(finding))
      std::fputs(to_text(finding).c_str(), stdout);
  }
  for (const LintRemark& remark : report.lint.value_or(std::vector<LintRemark>()))
    std::fputs(to_text(remark).c_str(), stdout);
  if (report.survey) {
    for (const BreakdownReport& breakdown : report.survey->breakdowns)
      std::fputs(to_text(breakdown).c_str(), stdout);
  }
  flush_or_fail(stdout, "standard output");
}

/// What was checked, and why the run was stopped, on standard error.
void print_summaries(const CheckReport& report, const CheckArguments& arguments,
                     const Limits& limits) {
  for (const GrammarSummary& grammar : report.grammars) {
    const bool fails = arguments.policy().fails(grammar);
    if (!arguments.quiet || fails || grammar.unchecked() > 0 || grammar.unfinished)
      std::fputs(to_text(grammar).c_str(), stderr);
    if (fails) tell(why_terms_fail(arguments, grammar.unchecked()));
  }
  if (const std::optional<SurveySummary>& survey = report.survey) {
    const bool fails = arguments.policy().fails(*survey);
    if (!arguments.quiet || fails || survey->unchecked() > 0 || !survey->is_plan_finished())
      std::fputs(to_text(*survey).c_str(), stderr);
    if (fails) tell(why_terms_fail(arguments, survey->unchecked()));
  }
  std::fputs(describe_unsupported(report).c_str(), stderr);
  if (report.stopped)
    tell(describe_stop(*report.stopped, limits) + '.' + describe_unfinished_rules(report) +
         " What was checked until then is written.");
}

/// One run of the command. Its report is fit to be written at any time, since the run may be cut
/// off.
class CheckRun {
 public:
  CheckRun(const CheckArguments& arguments, const Limits& limits)
      : arguments_(arguments), budget_(limits) {
    // No output may overwrite a file that the run reads.
    const std::vector<std::string>& rule_files = arguments.config.rewriter.rule_files;
    std::vector<std::string> read = arguments.files;
    read.insert(read.end(), rule_files.begin(), rule_files.end());
    const std::vector<std::string>& semantics = arguments.config.rewriter.semantics;
    read.insert(read.end(), semantics.begin(), semantics.end());
    json_ = optional_output(arguments.json, read);
    junit_ = optional_output(arguments.junit, read);
    cache_file_ = optional_output(arguments.cache, read);
    report_.shard = arguments.config.shard;
  }

  ExitCode run() {
    Watchdog watchdog(budget_, [this](StopReason reason) { return conclude(reason); });
    CheckJob inputs(arguments_.files, arguments_.format, arguments_.builtin, arguments_.config);
    prepare(inputs);
    inputs.build_grammars(tell);

    std::optional<StopReason> stopped;
    try {
      check_all(inputs);
    } catch (const Stopped& stop) {
      stopped = stop.reason;
    } catch (const std::bad_alloc&) {
      stopped = StopReason::MemoryLimit;
    } catch (const RewriterFailure&) {
      // The faults that it showed before it broke are real, but a summary would read as a pass.
      const auto deferred = budget_.defer_cut_off();
      print_results(report_, arguments_);
      if (!report_.findings.empty()) tell(tally(report_));
      watchdog.settle(kBadInput);
      throw;
    }
    const auto deferred = budget_.defer_cut_off();
    return watchdog.settle(conclude(stopped));
  }

 private:
  /// Notes what is to be checked, and reads the baseline and the cache.
  void prepare(const CheckJob& inputs) {
    const auto deferred = budget_.defer_cut_off();
    report_.unfinished_rules = inputs.rule_count();
    grammar_names_ = inputs.grammar_names();
    if (!arguments_.baseline.empty()) baseline_.emplace(Source::read(arguments_.baseline));
    if (!cache_file_) return;

    cache_.emplace(budget_);
    if (std::filesystem::exists(arguments_.cache)) cache_->read(Source::read(arguments_.cache));
  }

  void check_all(CheckJob& inputs) {
    Progress progress;
    ProgressBar bar(progress);
    Workers workers(arguments_.config.jobs, budget_, progress);
    if (arguments_.survey) {
      // A survey is long, and its user may want to stop it at the first fault.
      const auto announce = [&](const std::string& name) {
        if (arguments_.quiet) return;
        bar.hidden_during([&] {
          tell(fmt::format("survey: a fault after {:.0f} s: {}", budget_.elapsed_seconds(), name));
        });
      };
      inputs.survey(tell, announce, workers, report_);
      return;
    }
    inputs.check(cache_ ? &*cache_ : nullptr, workers, report_);
    if (arguments_.lint) inputs.lint(workers, report_);
    if (arguments_.repair) inputs.repair(workers, report_);
  }

  /// Writes the report as it is, and returns the exit code.
  ExitCode conclude(std::optional<StopReason> stopped) {
    // The time limit is how a survey ends, provided that it has checked anything by then.
    if (stopped == StopReason::TimeLimit && report_.survey && report_.checked > 0) stopped.reset();
    report_.stopped = stopped;
    // The grammars that a stopped run did not reach are listed too.
    for (size_t i = report_.grammars.size(); i < grammar_names_.size(); ++i)
      report_.grammars.push_back({.file = grammar_names_[i], .unfinished = {{.size = 0}}});
    for (Finding& finding : report_.findings)
      finding.in_baseline = baseline_ && baseline_->has(finding, arguments_.policy());
    if (report_.lint && baseline_) {
      for (LintRemark& remark : *report_.lint) remark.in_baseline = baseline_->has(remark);
    }
    print_results(report_, arguments_);
    print_summaries(report_, arguments_, budget_.limits());
    tell(tally(report_));
    if (json_) json_->write(to_json(report_));
    if (junit_) junit_->write(to_junit(report_, arguments_.policy()));
    if (cache_) cache_file_->write(cache_->to_json());
    const bool fails = stopped != StopReason::Interrupt && arguments_.policy().fails(report_);
    return fails ? kFaultFound : exit_code(stopped);
  }

  const CheckArguments& arguments_;
  Budget budget_;
  std::optional<OutputFile> json_;
  std::optional<OutputFile> junit_;
  std::optional<OutputFile> cache_file_;
  std::optional<Baseline> baseline_;
  std::optional<ProofCache> cache_;  // Once its file has been read.
  std::vector<std::string> grammar_names_;
  CheckReport report_;
};

}  // namespace

ExitCode run_check(const CheckArguments& arguments) {
  if (arguments.files.empty() && !arguments.builtin && !arguments.survey)
    throw UsageError("FILE or --builtin is required, or --survey");
  if (arguments.lint && arguments.config.shard)
    throw UsageError("--lint: it looks at all rules together, so it cannot take --shard");

  Limits limits = limits_of(arguments.config);
  if (arguments.survey && !arguments.config.time_limit) limits.seconds = kDefaultSurveySeconds;
  limits.interrupt = &catch_interrupts(Waiting::GoesOn);
  return CheckRun(arguments, limits).run();
}

}  // namespace rulesmith
