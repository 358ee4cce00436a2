#include "tools/enum/summary.h"

#include <algorithm>
#include <cassert>

#include <fmt/core.h>

#include "enumerator/discover/report/writers.h"
#include "rewrite-db/report/text.h"
#include "tools/common/messages.h"
#include "tools/common/options.h"
#include "tools/common/setbacks.h"

namespace rulesmith {
namespace {

std::string describe_evidence(const Report& report, const EnumArguments& arguments) {
  const size_t rules = report.rules.size();
  std::string found = fmt::format("{} rule{}", rules, rules == 1 ? "" : "s");
  const size_t in_table = report.sizes.empty() ? rules : report.sizes.back().rules;
  if (report.stopped && rules > in_table)
    found += fmt::format(" ({} beyond the sizes that were finished)", rules - in_table);

  // The report's points are those of the plain rules. Conditional and improving rules have others.
  const RunConfig& config = arguments.config;
  const bool is_plain = !config.wants_conditions() && !config.improving;
  if (is_plain && report.exhaustive)
    return fmt::format("{}, proved on all {} inputs.", found, report.points);
  if (is_plain && config.no_prove)
    return fmt::format("{}, tested on {} points and not proved.", found, report.points);
  const auto tested = std::ranges::count(report.rules, Status::Tested, &Rule::status);
  if (tested == 0) return found + (rules == 0 ? "." : ", all proved.");
  return fmt::format("{}, of which {} only tested{}.{}", found, tested,
                     is_plain ? fmt::format(", on {} points", report.points) : "",
                     config.no_prove ? "" : " More --steps, or a --prover, may decide more.");
}

}  // namespace

std::string describe_census(const MinedRules& mined, size_t files) {
  assert(mined.fragments);
  const std::string looked_up = mined.looked_up == mined.fragments
                                    ? "All"
                                    : fmt::format("The {} most widespread", mined.looked_up);
  return fmt::format("The rewriter leaves {} in {}. {} were looked up.",
                     db::counted(*mined.fragments, "distinct fragment"), db::counted(files, "file"),
                     looked_up);
}

void summarise(const TermStore& terms, const Report& report, const EnumArguments& arguments,
               const Limits& limits) {
  if (!arguments.quiet && !report.sizes.empty()) {
    tell(summary_table(report) + describe_evidence(report, arguments));
    if (report.exhausted) {
      tell("Larger sizes have no more classes or rules.");
    } else if (!arguments.config.max_size && !report.stopped) {
      tell(fmt::format("To go on, pass --max-size {}.", report.sizes.size()));
    }
  }
  if (!arguments.quiet && report.sizes.empty() && !report.rules.empty())
    tell(describe_evidence(report, arguments));
  if (report.undecided_terms > 0) {
    tell(fmt::format(
        "warning: {} left out, undecided against the constraints. More --steps may decide more.",
        db::counted(report.undecided_terms, "term")));
  }
  if (report.unchecked > 0) {
    tell(fmt::format(
        "warning: {} unchecked, since the rewriter refused them: {}\n  They count as terms that it "
        "leaves as they are.",
        db::counted(report.unchecked, "term"), shortened(report.unchecked_example)));
  }
  const bool has_list = arguments.config.improving && (!report.stopped || !report.rules.empty());
  if (has_list && !arguments.quiet && report.omits_specific_rules)
    tell("Rules that are false at another width were left out; --this-width lists them.");
  if (has_list && !arguments.quiet) tell(advice_on(terms, report.rules));
  if (!report.stopped) return;
  if (arguments.config.improving && report.sizes.empty()) {
    tell(describe_stop(*report.stopped, limits) +
         (report.rules.empty() ? " before a rule was found." : ". The rules lack their scores."));
    return;
  }
  const std::string place =
      report.stopped_in_widths
          ? fmt::format("after size {}, while its rules were tried at other widths",
                        report.sizes.back().size)
          : fmt::format("at size {}", report.sizes.size());
  tell(fmt::format("{} {}. What was found until then is written.",
                   describe_stop(*report.stopped, limits), place));
}

ExitCode conclude(const db::Recorder::Outcome& stored, const Report& report,
                  const EnumArguments& arguments, const Limits& limits) {
  const db::StatusChanges& changes = stored.changes;
  tell_setbacks(changes);
  if (!arguments.quiet) {
    std::string summary = db::counted(stored.run.new_rules, "new rule");
    for (const auto& [rules, what] : {std::pair{&changes.implemented, "now implemented"},
                                      {&changes.regressed, "regressed"},
                                      {&changes.proved, "now proved"},
                                      {&changes.refuted, "refuted"}}) {
      if (!rules->empty()) summary += fmt::format(", {} {}", rules->size(), what);
    }
    tell(fmt::format("Stored as run {} of {}: {}.", stored.run.number,
                     shortened(arguments.database), summary));
  }
  if (stored.failure) std::rethrow_exception(stored.failure);
  if (stored.stopped && !report.stopped) {
    tell(describe_stop(*stored.stopped, limits) +
         " before the rules of earlier runs were tried again.");
  }
  const bool fails = arguments.fail_on_regression && !changes.regressed.empty();
  return fails && stored.stopped != StopReason::Interrupt ? kFaultFound : exit_code(stored.stopped);
}

}  // namespace rulesmith
