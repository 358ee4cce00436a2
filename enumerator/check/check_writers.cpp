#include "enumerator/check/check_writers.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "solver/syntax/encoding.h"
#include "solver/syntax/source.h"

namespace rulesmith {
namespace {

/// Escapes text for XML. XML 1.0 has no way at all to write most control characters, U+FFFE, U+FFFF
/// or broken UTF-8, so these become the replacement character.
std::string xml_text(std::string_view text) {
  constexpr uint32_t kReplacementCharacter = 0xfffd;
  constexpr std::string_view kMarkup = "<>&\"'";
  std::string escaped;
  while (!text.empty()) {
    const std::optional<char32_t> decoded = take_code_point(text);
    if (!decoded) text.remove_prefix(1);
    uint32_t code = decoded ? uint32_t{*decoded} : kReplacementCharacter;
    const bool is_allowed = (code >= 0x20 || code == '\n') && code != 0xfffe && code != 0xffff;
    if (!is_allowed) code = kReplacementCharacter;

    const bool is_plain =
        code < 0x7f && kMarkup.find(static_cast<char>(code)) == std::string_view::npos;
    if (is_plain) {
      escaped += static_cast<char>(code);
    } else {
      escaped += fmt::format("&#{};", code);
    }
  }
  return escaped;
}

/// The lines of a rule from a file, with `indent` before each but the first.
std::string indented(std::string_view rule, std::string_view indent) {
  std::string text;
  while (!rule.empty()) {
    std::string_view line = rule.substr(0, rule.find('\n'));
    rule.remove_prefix(std::min(line.size() + 1, rule.size()));
    if (line.ends_with('\r')) line.remove_suffix(1);
    text += text.empty() ? printable(line) : fmt::format("\n{}{}", indent, printable(line));
  }
  return text;
}

/// Whether two texts differ only in their blanks.
bool is_same_text(std::string first, std::string second) {
  const auto is_blank = [](unsigned char character) { return std::isspace(character) != 0; };
  std::erase_if(first, is_blank);
  std::erase_if(second, is_blank);
  return first == second;
}

/// The lines on the new condition of a rule, or on the lack of one.
std::string repair_text(const Finding& finding) {
  const bool is_unsound = finding.verdict == RuleVerdict::Unsound;
  if (!finding.repair)
    return is_unsound && finding.was_repair_sought ? "  no repair was found\n" : "";
  const Repair& repair = *finding.repair;
  return fmt::format("  {} ({}, {}):\n    {}\n", is_unsound ? "repair" : "weaker", repair.status(),
                     repair.is_weakest ? "the weakest condition" : "not known to be the weakest",
                     indented(repair.rule, "    "));
}

/// The lines of a counterexample in the language of the rule.
std::string native_text(const Finding& finding) {
  const NativeCounterexample& point = *finding.native;
  std::string text;
  if (!finding.term.empty()) text += "\n  term   " + finding.term;
  if (!point.rule.empty() && !is_same_text(point.rule, shortened(finding.name)))
    text += "\n  rule   " + indented(point.rule, "         ");
  for (size_t i = 0; i < point.values.size(); ++i) {
    text += fmt::format("{}{} = {}", i == 0 ? "\n  at     " : ", ",
                        printable(point.values[i].first), point.values[i].second);
  }
  for (const std::string& equation : finding.counterexample->open_results)
    text += "\n  where  " + equation;
  if (finding.is_only_undefined) {
    return fmt::format("{}\n  {}; the rule fails only through this undefined case\n", text,
                       point.is_left_undefined
                           ? "the right side traps, and the left is undefined but does not"
                           : "the right side is undefined and the left is not");
  }
  const bool has_values = !point.lhs_value.empty() && !point.rhs_value.empty();
  return text + fmt::format("\n  the left is {} and the right is {}\n",
                            has_values ? point.lhs_value : finding.counterexample->lhs_value,
                            has_values ? point.rhs_value : finding.counterexample->rhs_value);
}

/// The lines of a script, indented under a heading. Empty if the script is.
std::string script_text(std::string_view script) {
  std::string text = script.empty() ? "" : "  script\n";
  while (!script.empty()) {
    const size_t length = std::min(script.find('\n'), script.size() - 1) + 1;
    text += fmt::format("    {}", script.substr(0, length));
    script.remove_prefix(length);
  }
  return text;
}

/// A line break and a line for the refused terms of a grammar or a survey, and for its unreadable
/// ones, if there are any.
template <class Summary>
std::string unchecked_text(const Summary& summary) {
  std::string text;
  if (summary.refused > 0) {
    text += fmt::format("\n  {} are unchecked, since the rewriter refused them: {}",
                        summary.refused, shortened(summary.refused_example));
  }
  if (summary.unreadable > 0) {
    text += fmt::format(
        "\n  {} are unchecked, since the answer has an operator that Rulesmith does not know: {}",
        summary.unreadable, shortened(summary.unreadable_example));
  }
  return text;
}

std::string faults_text(size_t kinds) {
  return kinds == 0 ? "no fault" : fmt::format("{} kind{} of fault", kinds, kinds == 1 ? "" : "s");
}

/// What follows the name of a finding: its note, the argument of its proof, and what is left open.
std::string remarks_on(const Finding& finding) {
  std::vector<std::string> remarks;
  if (!finding.detail.empty()) remarks.push_back(shortened(finding.detail));
  if (!finding.argument.empty()) remarks.push_back(finding.argument);
  if (finding.is_for_strings_only) remarks.emplace_back("?Seq was proved for strings only");
  if (!finding.leaves_out.empty()) remarks.push_back("not checked on " + finding.leaves_out);
  if (!finding.open.empty()) remarks.push_back("left open: " + finding.open);
  return remarks.empty() ? "" : fmt::format(": {}", fmt::join(remarks, "; "));
}

/// Why a finding that does not fail is no passed case either. Empty if it is one.
std::string reason_to_skip(const Finding& finding) {
  const bool is_undecided = finding.has_undecided_instance;
  if (finding.verdict == RuleVerdict::Proved) return "";
  if (finding.verdict == RuleVerdict::Tested)
    return is_undecided ? "undecided" + remarks_on(finding) : "";
  return fmt::format("{}{}{}", name_of(finding.verdict), remarks_on(finding),
                     finding.in_baseline ? " (in the baseline)" : "");
}

std::string reason_to_skip(const SurveySummary& survey) {
  if (!survey.is_plan_finished()) return "unfinished";
  return survey.unchecked() == 0 ? "" : fmt::format("unchecked: {} terms", survey.unchecked());
}

std::string reason_to_skip(const GrammarSummary& grammar) {
  if (grammar.unfinished) return "unfinished";
  if (grammar.unchecked() == 0) return "";
  return fmt::format("unchecked: {} terms were refused, and {} answers could not be read",
                     grammar.refused, grammar.unreadable);
}

enum class JunitOutcome : uint8_t { Passed, Skipped, Failed };

/// How a test case ended. `message` is a short reason, which a case that has passed does not show.
struct JunitResult {
  JunitOutcome outcome;
  std::string message;
};

/// `skipped` is the reason to skip a case that does not fail, or empty.
JunitResult junit_result(bool fails, std::string_view failure, std::string skipped) {
  if (fails) return {JunitOutcome::Failed, std::string(failure)};
  const JunitOutcome outcome = skipped.empty() ? JunitOutcome::Passed : JunitOutcome::Skipped;
  return {outcome, std::move(skipped)};
}

struct JunitSuite {
  /// The XML of the test cases so far.
  std::string cases;
  size_t tests = 0;
  size_t failures = 0;
  size_t skipped = 0;
  /// How often each pair of a file and a name, as they are written, was asked for.
  std::map<std::pair<std::string, std::string>, size_t> uses;

  /// A CI server takes cases of one class and name for one case. A repeated name gets its ordinal,
  /// which unlike its line stays the same when the file is edited elsewhere.
  std::string unique_name(const std::string& file, const std::string& name) {
    size_t& count = uses[{file, name}];
    ++count;
    const size_t ordinal = count;
    return ordinal == 1 ? name : unique_name(file, fmt::format("{} ({})", name, ordinal));
  }

  void add(std::string_view file, size_t line, std::string_view name, const JunitResult& result,
           std::string_view text) {
    ++tests;
    cases += fmt::format(R"(    <testcase classname="{0}" name="{1}" file="{0}" line="{2}">)",
                         xml_text(file), unique_name(xml_text(file), xml_text(name)), line);
    const auto element = [&](std::string_view tag) {
      return fmt::format(R"(<{0} message="{1}">{2}</{0}>)", tag, xml_text(result.message),
                         xml_text(text));
    };
    switch (result.outcome) {
      case JunitOutcome::Passed:
        cases += fmt::format("<system-out>{}</system-out>", xml_text(text));
        break;
      case JunitOutcome::Skipped:
        ++skipped;
        cases += element("skipped");
        break;
      case JunitOutcome::Failed:
        ++failures;
        cases += element("failure");
        break;
    }
    cases += "</testcase>\n";
  }
};

/// A case for each kind of breakdown, and one for the whole survey, as for a grammar.
void add_survey_cases(const SurveySummary& survey, FailurePolicy policy, JunitSuite& suite) {
  for (const BreakdownReport& breakdown : survey.breakdowns) {
    const JunitResult result = junit_result(policy.has(Shortfall::Unsupported), "breakdown",
                                            "breakdown: the rewriter " + breakdown.detail);
    suite.add(kSurveyFile, 1, breakdown.name, result, to_text(breakdown));
  }
  const JunitResult result = junit_result(policy.fails(survey), "tested", reason_to_skip(survey));
  if (survey.faults > 0 && result.outcome == JunitOutcome::Passed) return;
  suite.add(kSurveyFile, 1, "every term keeps its meaning", result, to_text(survey));
}

}  // namespace

std::string to_text(const Finding& finding) {
  std::string text = fmt::format("{}:{}: {}: {}", shortened(finding.file), finding.line,
                                 name_of(finding.verdict), shortened(finding.name));
  text += remarks_on(finding);
  if (finding.is_cached) text += " (cached)";
  if (finding.in_baseline) text += " (in the baseline)";
  if (!finding.counterexample) return text + '\n' + repair_text(finding);
  if (finding.native) return text + native_text(finding) + repair_text(finding);

  const Counterexample& point = *finding.counterexample;
  if (!finding.term.empty()) text += "\n  term   " + finding.term;
  if (!finding.condition.empty()) text += "\n  if     " + finding.condition;
  text += fmt::format("\n  left   {}\n  right  {}", finding.lhs, finding.rhs);
  for (size_t i = 0; i < point.entries.size(); ++i) {
    text += fmt::format("{}{} = {}", i == 0 ? "\n  at     " : ", ", point.entries[i].name,
                        point.entries[i].value);
  }
  for (const std::string& equation : point.open_results) text += "\n  where  " + equation;
  text += fmt::format("\n  the left is {} and the right is {}\n", point.lhs_value, point.rhs_value);
  return text + script_text(finding.script) + repair_text(finding);
}

std::string to_text(const LintRemark& remark) {
  const bool is_loop = remark.kind == LintKind::Loop;
  const LintRemark::Rule& subject = is_loop ? remark.rules.front() : remark.rules.back();
  std::string text = fmt::format("{}:{}: {}: {}{}\n  ", shortened(subject.file), subject.line,
                                 name_of(remark.kind), shortened(subject.name),
                                 remark.in_baseline ? " (in the baseline)" : "");
  const std::string example = shortened(remark.example);
  switch (remark.kind) {
    case LintKind::Loop:
      text +=
          example + (remark.grows ? " is rewritten without end by" : " comes back to itself by");
      break;
    case LintKind::Duplicate: text += "it is the same as"; break;
    case LintKind::Hidden:
      text += fmt::format("wherever it applies to {}, so does", example);
      break;
    case LintKind::Commutation: text += "no rule applies to " + example; break;
  }
  for (const LintRemark::Rule& rule :
       std::span(remark.rules).first(remark.rules.size() - (is_loop ? 0 : 1)))
    text += fmt::format("\n    {}:{}: {}", shortened(rule.file), rule.line, shortened(rule.name));
  return text + '\n';
}

std::string to_text(const GrammarSummary& grammar) {
  if (!grammar.max_size) return shortened(grammar.file) + ": no size was finished\n";
  std::string text = fmt::format("{}: {} terms up to size {}", shortened(grammar.file),
                                 grammar.terms, *grammar.max_size);
  if (grammar.subterms > 0) text += fmt::format(" and {} of other non-terminals", grammar.subterms);
  text += fmt::format(", on {}{} {}: ", grammar.exhaustive ? "all " : "", grammar.points,
                      grammar.exhaustive ? "inputs" : "points");
  text += faults_text(grammar.faults);
  text += unchecked_text(grammar);
  if (grammar.unfinished) {
    text += fmt::format("\n  size {} was not finished: {} of its terms were checked",
                        grammar.unfinished->size, grammar.unfinished->terms);
  }
  return text + '\n';
}

std::string to_text(const SurveySummary& survey) {
  std::string text =
      fmt::format("survey: {} terms checked: {}", survey.checked, faults_text(survey.faults));
  const auto add_names = [&](std::string_view label, const std::vector<std::string>& names) {
    if (!names.empty()) text += fmt::format("; {}: {}", label, fmt::join(names, " "));
  };
  text += fmt::format("\n  sorts      {} accepted", survey.accepted_sorts.size());
  add_names("refused", survey.refused_sorts);
  text += fmt::format("\n  operators  {} accepted", survey.accepted_operators.size());
  add_names("refused", survey.refused_operators);
  add_names("with another meaning", survey.differing_operators);
  text += fmt::format("\n  pairs      {} of {} covered", survey.pairs_covered, survey.pairs);
  text += fmt::format("\n  terms      {} of {} systematic, and {} random", survey.systematic_terms,
                      survey.planned_terms, survey.random_terms);

  const auto add_count = [&](uint64_t count, std::string_view what) {
    if (count > 0) text += fmt::format("\n  {} {}", count, what);
  };
  add_count(survey.undefined, "had no value to compare, as when they divide by zero");
  text += unchecked_text(survey);
  add_count(survey.broken, "are unchecked, since the rewriter breaks down on such terms");
  add_count(survey.unconfirmed, "are unchecked, since a new process did not repeat their failure");
  return text + '\n';
}

std::string to_text(const BreakdownReport& breakdown) {
  return fmt::format("survey: breakdown: {}: {} term{}: the rewriter {}\n{}", breakdown.name,
                     breakdown.terms, breakdown.terms == 1 ? "" : "s", shortened(breakdown.detail),
                     script_text(breakdown.script));
}

std::string describe_unsupported(const CheckReport& report) {
  constexpr size_t kMostCausesShown = 12;
  const auto causes = report.unsupported_causes();
  if (causes.empty() || (causes.size() == 1 && causes.front().second == 1)) return "";
  std::string text = "Rules are unsupported because of:\n";
  size_t others = 0;
  for (size_t i = 0; i < causes.size(); ++i) {
    if (i < kMostCausesShown) {
      text += fmt::format("{:6}  {}\n", causes[i].second, shortened(causes[i].first));
    } else {
      others += causes[i].second;
    }
  }
  if (others > 0) text += fmt::format("{:6}  other causes, which --json lists\n", others);
  return text;
}

std::string tally(const CheckReport& report) {
  std::map<RuleVerdict, size_t> counts;
  for (const Finding& finding : report.findings) ++counts[finding.verdict];
  std::string text;
  for (const auto& [verdict, count] : counts)
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", count, name_of(verdict));
  if (text.empty()) text = "0 unsound";

  const auto excused = std::ranges::count(report.findings, true, &Finding::in_baseline);
  if (excused > 0) text += fmt::format(" ({} in the baseline)", excused);
  if (report.lint)
    text +=
        fmt::format("; {} lint remark{}", report.lint->size(), report.lint->size() == 1 ? "" : "s");
  const uint64_t unchecked = report.unchecked();
  if (unchecked > 0)
    text += fmt::format("; {} term{} unchecked", unchecked, unchecked == 1 ? "" : "s");
  return text;
}

std::string describe_unfinished_rules(const CheckReport& report) {
  if (report.unfinished_rules == 0) return "";
  return fmt::format(" {} of {} rules were checked.", report.findings.size(),
                     report.findings.size() + report.unfinished_rules);
}

std::string to_junit(const CheckReport& report, FailurePolicy policy) {
  JunitSuite suite;
  for (const Finding& finding : report.findings) {
    const JunitResult result =
        junit_result(policy.fails(finding), name_of(finding.verdict), reason_to_skip(finding));
    suite.add(finding.file, finding.line, finding.name, result, to_text(finding));
  }
  for (const GrammarSummary& grammar : report.grammars) {
    const JunitResult result =
        junit_result(policy.fails(grammar), grammar.unfinished ? "unfinished" : "tested",
                     reason_to_skip(grammar));
    // A grammar with faults is no passed case, and its faults are among the findings.
    if (grammar.faults > 0 && result.outcome == JunitOutcome::Passed) continue;
    suite.add(grammar.file, 1, "every term keeps its meaning", result, to_text(grammar));
  }
  for (const LintRemark& remark : report.lint.value_or(std::vector<LintRemark>())) {
    const LintRemark::Rule& rule = remark.rules.back();
    const std::string kind(name_of(remark.kind));
    suite.add(rule.file, rule.line, kind + ": " + rule.name,
              junit_result(policy.fails(remark), kind, kind), to_text(remark));
  }
  if (report.survey) add_survey_cases(*report.survey, policy, suite);
  if (report.stopped) {
    suite.add("rewrite-check", 0, "the check ran to its end", {JunitOutcome::Failed, "stopped"},
              "A limit or a signal stopped it." + describe_unfinished_rules(report));
  }

  const std::string counts =
      fmt::format(R"(name="rewrite-check" tests="{}" failures="{}" errors="0" skipped="{}")",
                  suite.tests, suite.failures, suite.skipped);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite {0}>\n{1}  "
      "</testsuite>\n</testsuites>\n",
      counts, suite.cases);
}

}  // namespace rulesmith
