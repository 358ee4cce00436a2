#include "enumerator/check/repair/stated_repair.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "enumerator/check/repair/repair.h"
#include "enumerator/check/stated_check.h"
#include "solver/formats/rare/rare.h"
#include "solver/formats/semantics/lowered_case.h"
#include "solver/formats/semantics/phrasing.h"

namespace rulesmith {
namespace {

bool is_sound(RuleVerdict verdict) {
  return verdict == RuleVerdict::Proved || verdict == RuleVerdict::Tested;
}

class StatedRepair {
 public:
  StatedRepair(const StatedRule& rule, const Finding& finding, const std::optional<RuleFile>& file,
               const RuleCheckOptions& options, const Budget& budget)
      : rule_(rule),
        verdict_(finding.verdict),
        number_(finding.refuted_case),
        case_(rule.cases[number_]),
        file_(file),
        options_(options),
        budget_(budget) {}

  /// Throws Unsupported.
  std::optional<Repair> run() {
    if (!is_sound(verdict_) && verdict_ != RuleVerdict::Unsound) return std::nullopt;
    if (!rule_.semantics) return repair(case_.rule);

    // A guard with a part that has no fixed meaning cannot be learnt anew, so it stays.
    const LoweredCase lowered(*rule_.semantics, case_);
    keeps_guard_ = guards_added_ > 0 || lowered.is_indeterminate(lowered.guard());
    if (keeps_guard_ && is_sound(verdict_)) return std::nullopt;
    std::optional<Repair> found = repair(lowered.for_repair(keeps_guard_));
    if (found || keeps_guard_ || is_sound(verdict_) || !case_.rule.condition) return found;
    keeps_guard_ = true;
    return repair(lowered.for_repair(keeps_guard_));
  }

 private:
  std::optional<Repair> repair(const RewriteRule& lowered) {
    RuleCheckOptions options = options_;
    if (rule_.semantics) options.steps /= kShareOfCase;
    RewriteRule repaired{""};
    const auto keep = [&](const RewriteRule& rule) {
      repaired = rule;
      return to_rare(rule);
    };
    std::optional<Repair> found = repair_rule(lowered, verdict_, keep, options, budget_);
    if (!found) return std::nullopt;
    if (!rule_.new_guard || !file_) return rule_.semantics ? in_rare(*found, repaired) : found;

    try {
      found->rule = with_guard(repaired);
    } catch (const Unsupported&) {
      return std::nullopt;
    }
    std::string edited(file_->source.text());
    const Source source(file_->source.name(),
                        edited.replace(rule_.offset, rule_.text.size(), found->rule));
    const std::optional<StatedRule> again = read_again(source);
    if (!again) return std::nullopt;
    const Finding finding = check_stated_rule(*again, options_, budget_);
    const RuleVerdict verdict = finding.verdict;
    if (verdict == RuleVerdict::Unsound && verdict_ == RuleVerdict::Unsound)
      return repair_further(*found, *again, finding, source);
    if (!is_sound(verdict) || (is_sound(verdict_) && !is_strictly_weaker(*again)))
      return std::nullopt;
    found->is_proved &= verdict == RuleVerdict::Proved;
    found->is_weakest &= rule_.cases.size() == 1 && !keeps_guard_;
    return found;
  }

  /// RARE takes the condition as it is, beside the calls of the rule.
  std::optional<Repair> in_rare(Repair found, const RewriteRule& repaired) const {
    RewriteRule rule = case_.rule;
    if (!keeps_guard_) rule.condition.reset();
    if (repaired.condition) {
      if (LoweredCase(*rule_.semantics, case_).is_indeterminate(*repaired.condition))
        return std::nullopt;
      add_conjunct(rule, *repaired.condition);
    }
    found.rule = to_rare(rule, RealSpelling::SmtLib, rule_.semantics.get());
    return found;
  }

  /// The text of the rule, with the condition of `repaired`. Throws Unsupported.
  std::string with_guard(RewriteRule repaired) const {
    const std::optional<GuardSlot>& slot = keeps_guard_ ? rule_.added_guard : rule_.new_guard;
    if (!slot) throw Unsupported("a guard in this place");
    if (!repaired.condition && !slot->bare.empty()) return slot->bare;
    if (!repaired.condition) repaired.condition = Pattern::constant(true);

    const RuleFormat& format = file_->format;
    if (format.write_condition != nullptr)
      return slot->before + format.write_condition(repaired, file_->source, file_->options) +
             slot->after;
    if (format.write_guard == nullptr) throw Unsupported("a guard in this language");
    std::vector<Type> types = case_.types;
    types.resize(repaired.parameters.size(), Type{.name = "arbitrary"});
    // The guard is written as for one width. If it says something of that width, it fails the
    // check.
    constexpr uint32_t kSampleWidth = 13;
    for (Parameter& parameter : repaired.parameters) {
      if (parameter.sort.family == GradualSort::Family::BitVec)
        parameter.sort = {.sort = Sort::bit_vector(kSampleWidth)};
    }
    const std::vector<Phrase> guards =
        Phraser(*rule_.semantics).phrase_guard(*repaired.condition, repaired.parameters, types);
    return slot->before + format.write_guard(*rule_.semantics, guards) + slot->after;
  }

  /// `first` has mended one case of the rule, which is `again` in `source`, and a later case still
  /// fails.
  std::optional<Repair> repair_further(const Repair& first, const StatedRule& again,
                                       const Finding& finding, const Source& source) const {
    constexpr int kMostGuards = 4;
    // The conditions are joined, so they must be about constants of the same types.
    if (guards_added_ + 1 == kMostGuards || !again.semantics ||
        again.cases[finding.refuted_case].choice == case_.choice)
      return std::nullopt;
    const auto constants_of = [](const RuleCase& each) {
      std::vector<Type> types;
      std::ranges::copy_if(each.types, std::back_inserter(types), &Type::is_constant);
      return types;
    };
    if (constants_of(again.cases[finding.refuted_case]) != constants_of(case_)) return std::nullopt;

    const std::optional<RuleFile> file = RuleFile{source, file_->format, file_->options};
    StatedRepair next(again, finding, file, options_, budget_);
    next.guards_added_ = guards_added_ + 1;
    std::optional<Repair> found = next.run();
    if (!found) return std::nullopt;
    found->condition = fmt::format("(and {} {})", first.condition, found->condition);
    for (const std::string& definition : first.definitions) {
      if (std::ranges::count(found->definitions, definition) == 0)
        found->definitions.push_back(definition);
    }
    return found;
  }

  /// The rule of `edited` that stands in the place of the old one.
  std::optional<StatedRule> read_again(const Source& edited) const {
    try {
      for (StatedRule& rule : file_->format.read(edited, file_->options)) {
        if (rule.offset == rule_.offset) return std::move(rule);
      }
    } catch (const InputError&) {
      // The guard is not well-formed in this place.
      return std::nullopt;
    }
    return std::nullopt;
  }

  /// A reader may make a guard of what a left side says, and that stays when the written guard is
  /// replaced. So the new guard need not be weaker, even though the learnt condition is.
  bool is_strictly_weaker(const StatedRule& again) const {
    if (!rule_.semantics || !again.semantics) return true;
    const auto counterpart = std::ranges::find(again.cases, case_.choice, &RuleCase::choice);
    if (counterpart == again.cases.end()) return false;
    const LoweredCase before(*rule_.semantics, case_);
    const LoweredCase after(*again.semantics, *counterpart);

    std::vector<Pattern> renamed;
    for (const Parameter& parameter : after.parameters()) {
      const auto found = std::ranges::find(before.parameters(), parameter.name, &Parameter::name);
      if (found == before.parameters().end() || found->sort != parameter.sort) return false;
      renamed.push_back(
          Pattern::of_parameter(static_cast<size_t>(found - before.parameters().begin())));
    }
    const auto implies = [&](const Pattern& premise, const Pattern& conclusion) {
      const RewriteRule claim{
          .name = "",
          .parameters = {before.parameters().begin(), before.parameters().end()},
          .condition = premise,
          .lhs = conclusion,
          .rhs = Pattern::constant(true)};
      return check_rule(claim, options_, budget_).verdict;
    };
    const Pattern weaker = substituted(after.guard(), renamed);
    return is_sound(implies(before.guard(), weaker)) &&
           implies(weaker, before.guard()) == RuleVerdict::Unsound;
  }

  const StatedRule& rule_;
  RuleVerdict verdict_;
  size_t number_;
  const RuleCase& case_;  // The one to learn from.
  const std::optional<RuleFile>& file_;
  const RuleCheckOptions& options_;
  const Budget& budget_;
  /// Whether the learnt condition joins the old guard, and does not replace it.
  bool keeps_guard_ = false;
  /// How many other cases of the rule have been given a guard before this one.
  int guards_added_ = 0;
};

}  // namespace

std::optional<Repair> repair_stated_rule(const StatedRule& rule, const Finding& finding,
                                         const std::optional<RuleFile>& file,
                                         const RuleCheckOptions& options, const Budget& budget) {
  try {
    return StatedRepair(rule, finding, file, options, budget).run();
  } catch (const Unsupported&) {
    return std::nullopt;
  }
}

void repair_rules(std::span<const StatedRule> rules,
                  const std::function<std::optional<RuleFile>(const StatedRule&)>& file_of,
                  const RuleCheckOptions& options, Workers& workers, std::span<Finding> findings) {
  assert(rules.size() == findings.size());
  const Budget& budget = workers.budget();
  workers.begin_phase(std::nullopt, Workers::kWholePhase);
  workers.run(rules.size(), Workers::kWholePhase, [&](size_t i, unsigned /*worker*/) {
    std::optional<Repair> found =
        repair_stated_rule(rules[i], findings[i], file_of(rules[i]), options, budget);
    // A run that is cut off writes the findings as they are.
    const auto deferred = budget.defer_cut_off();
    findings[i].repair = std::move(found);
    findings[i].was_repair_sought = true;
  });
}

}  // namespace rulesmith
