#include "enumerator/check/survey/triage.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "enumerator/check/survey/bug_report.h"
#include "enumerator/check/survey/reduction.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// A leaf in a shape matches anything, so a second bug could hide behind the shape of the first.
/// Only after this many symptoms were reduced to a kind does it take all that its shape covers.
constexpr size_t kSymptomsUntilGeneral = 24;

/// How many breakdowns of one kind a survey puts up with. A hang costs the timeout, and any other
/// breakdown the start of a process.
constexpr uint64_t kHangsUntilQuarantine = 3;
constexpr uint64_t kCrashesUntilQuarantine = 256;

/// The name, the place and the id of a kind.
Finding blank_finding(const Symptom& symptom) {
  Finding finding{symptom.name(), std::string(kSurveyFile), 1};
  symptom.culprit.blame_rule(finding);
  // The reduced term depends on the seed and on the length of the run, and a baseline should not.
  finding.id = stable_hash(finding.name);
  return finding;
}

bool has_part_with(const TermStore& terms, TermId term, const Symptom& symptom) {
  bool is_found = false;
  for_each_subterm(terms, term, [&](TermId part) {
    if (terms.op(part) == symptom.shape.root.op)
      is_found |= symptom.covers(symptom_of(terms, part));
  });
  return is_found;
}

}  // namespace

Triage::FaultKind* Triage::kind_with(const Symptom& symptom) {
  const auto is_like = [&](const Symptom& known) { return known.is_like(symptom); };
  for (FaultKind& kind : faults_) {
    const bool is_general = kind.symptoms.size() > kSymptomsUntilGeneral;
    if (is_general && kind.symptoms.front().covers(symptom)) return &kind;
    if (std::ranges::any_of(kind.symptoms, is_like)) return &kind;
  }
  return nullptr;
}

/// Adds the kind if it is new.
Triage::FaultKind& Triage::kind_of_reduced(const Examiner& examiner, const Trial& reduced) {
  const Symptom symptom = locate_faults(examiner, {&reduced, 1}).front().symptom;
  if (FaultKind* known = kind_with(symptom)) return *known;

  Finding finding = blank_finding(symptom);
  report_wrong_answer(examiner, reduced, finding);
  faults_.push_back({.symptoms = {symptom},
                     .finding = std::move(finding),
                     .has_tried_ground = !has_variables(examiner.terms(), reduced.term)});
  return faults_.back();
}

/// Makes the ground `term` the example of `kind`, if it fails alone and is reduced to that kind.
void Triage::show_ground_term(const Examiner& examiner, TermId term, FaultKind& kind) const {
  kind.has_tried_ground = true;
  const Trial alone = examiner.examine_alone(term);
  if (alone.outcome != Trial::Outcome::Differs) return;
  const Trial reduced = reduce(examiner, repertoire_, alone);
  const Symptom symptom = locate_faults(examiner, {&reduced, 1}).front().symptom;
  if (!symptom.is_like(kind.symptoms.front())) return;

  Finding finding = blank_finding(kind.symptoms.front());
  report_wrong_answer(examiner, reduced, finding);
  kind.finding = std::move(finding);
}

bool Triage::add_wrong_answer(const Examiner& examiner, const LocatedFault& fault) {
  FaultKind* kind = kind_with(fault.symptom);
  if (kind == nullptr) {
    const Trial alone = examiner.examine_alone(fault.trial.term);
    if (alone.outcome != Trial::Outcome::Differs) return false;
    kind = &kind_of_reduced(examiner, reduce(examiner, repertoire_, alone));
    if (kind_with(fault.symptom) == nullptr) kind->symptoms.push_back(fault.symptom);
  }
  ++kind->terms;
  // A fault that needs no variable is the better evidence.
  if (!kind->has_tried_ground && !has_variables(examiner.terms(), fault.trial.term))
    show_ground_term(examiner, fault.trial.term, *kind);
  return true;
}

bool Triage::add_breakdown(const Examiner& examiner, const Trial& failure) {
  const TermStore& terms = examiner.terms();
  const Breakdown breakdown = breakdown_in(terms, failure.answer).value();
  const auto kind_in = [&](TermId term) {
    return std::ranges::find_if(breakdowns_, [&](const BreakdownKind& kind) {
      return kind.breakdown == breakdown && has_part_with(terms, term, kind.symptom);
    });
  };

  auto kind = kind_in(failure.term);
  if (kind == breakdowns_.end()) {
    const Trial alone = examiner.examine_alone(failure.term);
    if (!fails_alike(terms, alone, failure)) return false;
    const Trial reduced = reduce(examiner, repertoire_, alone);
    if (kind_in(reduced.term) == breakdowns_.end()) {
      const Symptom symptom = symptom_of(terms, reduced.term);
      breakdowns_.push_back({symptom, breakdown, report_breakdown(terms, reduced)});
      breakdowns_.back().report.name = symptom.name();
    }
    kind = kind_in(reduced.term);
  }
  ++kind->report.terms;
  return true;
}

bool Triage::is_quarantined(const TermStore& terms, TermId term) const {
  return std::ranges::any_of(breakdowns_, [&](const BreakdownKind& kind) {
    const bool hangs = kind.breakdown == Breakdown::Hang;
    const uint64_t most = hangs ? kHangsUntilQuarantine : kCrashesUntilQuarantine;
    return kind.report.terms >= most && has_part_with(terms, term, kind.symptom);
  });
}

std::vector<Finding> Triage::findings() const {
  std::vector<Finding> findings;
  for (const FaultKind& kind : faults_) {
    findings.push_back(kind.finding);
    findings.back().detail = fmt::format("{} term{}", kind.terms, kind.terms == 1 ? "" : "s");
  }
  return findings;
}

std::vector<BreakdownReport> Triage::breakdowns() const {
  std::vector<BreakdownReport> reports;
  reports.reserve(breakdowns_.size());
  for (const BreakdownKind& kind : breakdowns_) reports.push_back(kind.report);
  return reports;
}

}  // namespace rulesmith
