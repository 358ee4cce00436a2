#include "enumerator/check/stated_check.h"

#include <algorithm>
#include <cassert>
#include <string>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <fmt/format.h>

#include "enumerator/prove/decide.h"
#include "enumerator/prove/strategies.h"
#include "solver/formats/semantics/lowered_case.h"
#include "solver/formats/semantics/phrase.h"
#include "solver/syntax/sexpr.h"
#include "solver/term/transform.h"

// Each case becomes a few plain rules: that the sides are equal where both are defined, and
// that the right side is defined wherever the left is. `examine_rule` checks those.

namespace rulesmith {
namespace {

/// A case's share of the steps once a narrower case of its rule has stayed undecided.
constexpr uint64_t kShareAfterFailure = 128;

/// `text` with one space for each run of blanks.
std::string without_layout(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const size_t blank = blank_length(text);
    if (blank == 0) result += text.front();
    if (blank > 0 && !result.empty() && !result.ends_with(' ')) result += ' ';
    text.remove_prefix(std::max<size_t>(blank, 1));
  }
  return result;
}

/// A counterexample to one of the plain rules of a case.
class Fault {
 public:
  Fault(TermStore& terms, const Examination& examination)
      : terms_(terms), instance_(*examination.refuted), point_(examination.point) {}

  /// Whether it refutes the rule whatever the helpers without a meaning return.
  bool is_independent_of(std::span<const RuleCase::Unknown> unknowns, uint64_t steps,
                         const Budget& budget) const {
    TermList open;
    for (const RuleCase::Unknown& unknown : unknowns) {
      const TermList& bound = instance_.bindings[unknown.parameter].terms;
      open.insert(open.end(), bound.begin(), bound.end());
    }
    const TermId refutes = at_point(counterexample_formula(terms_, instance_.claim), open);
    ProofBudget proof_budget{budget, UINT64_MAX};
    const Claim always = make_claim(terms_, {refutes, terms_.constant(true)});
    const Strategy strategy = strategy_for_rules({.first_points = 16, .steps = steps});
    return is_proved(decide(terms_, always, strategy, proof_budget));
  }

  /// Looks for values of the free `choices` with which the right side refines the left at this
  /// point. The verdict is Refuted, at those values, if there are such, and Proved if there are
  /// none.
  Verdict find_witness(const LoweredCase& lowered, std::span<const uint32_t> choices,
                       uint64_t steps, const Budget& budget) const {
    Bindings bindings;
    for (const Parameter& parameter : lowered.parameters()) {
      const Binding& binding = instance_.bindings[bindings.size()];
      if (!binding.is_bound && !parameter.sort.is_exact()) return Undecided{};
      const TermId term = binding.is_bound ? at_point(binding.terms.front()) : kNoTerm;
      // The fault does not depend on a parameter that its claim lacks.
      const Sort sort = binding.is_bound ? terms_.sort(term) : parameter.sort.sort;
      const bool has_value = binding.is_bound && terms_.is_ground(term);
      bindings.push_back(Binding::to(has_value ? term : terms_.constant(Value::numbered(sort, 0))));
    }

    Claim never{{}, terms_.constant(true), kNoTerm, terms_.constant(false)};
    for (const uint32_t choice : choices) {
      TermId& bound = bindings[choice].terms.front();
      bound = terms_.variable("choice", terms_.sort(bound));
      never.variables.push_back(bound);
    }
    never.lhs = instantiate(terms_, lowered.refinement(), bindings, terms_.maker());
    ProofBudget proof_budget{budget, UINT64_MAX};
    return decide(terms_, never, strategy_for_rules({.first_points = 256, .steps = steps}),
                  proof_budget);
  }

  /// The first of `unknowns` that the refuted claim has, or null.
  const RuleCase::Unknown* first_among(std::span<const RuleCase::Unknown> unknowns) const {
    const auto found = std::ranges::find_if(unknowns, [&](const RuleCase::Unknown& unknown) {
      return occurs(instance_.bindings[unknown.parameter]);
    });
    return found == unknowns.end() ? nullptr : &*found;
  }

  NativeCounterexample in_own_words(const Semantics& semantics, const RuleCase& given,
                                    std::span<const Parameter> parameters, bool has_values) const {
    NativeCounterexample result;
    for (size_t i = 0; i < parameters.size(); ++i) {
      const Binding& binding = instance_.bindings[i];
      if (binding.terms.size() != 1 || !occurs(binding)) continue;
      const Type type = i < given.types.size() ? given.types[i] : Type();
      result.values.emplace_back(parameters[i].name, shown(semantics, binding.terms[0], type));
    }
    if (!has_values) return result;
    result.lhs_value = shown(semantics, instance_.claim.lhs, given.type);
    result.rhs_value = shown(semantics, instance_.claim.rhs, given.type);
    return result;
  }

 private:
  bool occurs(const Binding& binding) const {
    return std::ranges::any_of(variables_of(terms_, binding.terms), [&](TermId variable) {
      return std::ranges::count(instance_.claim.variables, variable) > 0;
    });
  }

  /// `term` with the values of the point in place of all variables but `open`.
  TermId at_point(TermId term, Terms open = {}) const {
    const std::vector<TermId>& variables = instance_.claim.variables;
    TermList values;
    for (size_t i = 0; i < variables.size(); ++i) {
      const bool is_open = std::ranges::count(open, variables[i]) > 0;
      values.push_back(is_open ? variables[i] : terms_.constant(point_.values[i]));
    }
    return substitute(terms_, term, variables, values);
  }

  /// Empty if the value depends on a division by zero that SMT-LIB leaves open.
  std::string shown(const Semantics& semantics, TermId term, const Type& type) const {
    const std::optional<Value> value = value_if_fixed(terms_, at_point(term));
    return value ? spell_value(semantics, *value, type) : "";
  }

  TermStore& terms_;
  const Instance& instance_;
  const Point& point_;
};

/// A rule that implies `rule`: the one place in which its sides differ, if that is below their
/// root. A comparison that is turned into a byte, for instance, then has operands of just one
/// width.
std::optional<RewriteRule> without_shared_context(const RewriteRule& rule) {
  // A gradual sort or an index may depend on the context.
  const auto is_plain = [](const Parameter& parameter) {
    return parameter.sort.is_exact() && parameter.sort.sort != Sort::integer();
  };
  if (!std::ranges::all_of(rule.parameters, is_plain)) return std::nullopt;

  const Pattern* left = &rule.lhs;
  const Pattern* right = &rule.rhs;
  while (left->is(Pattern::Kind::Application) && right->applies(left->op) &&
         left->children.size() == right->children.size()) {
    std::vector<size_t> differing;
    for (size_t i = 0; i < left->children.size(); ++i) {
      if (left->children[i] != right->children[i]) differing.push_back(i);
    }
    if (differing.size() != 1 || differing.front() < left->index_count() ||
        left->applies(Op::Equal))
      break;
    left = &left->children[differing.front()];
    right = &right->children[differing.front()];
  }
  if (left == &rule.lhs) return std::nullopt;
  return RewriteRule{.name = "",
                     .parameters = rule.parameters,
                     .condition = rule.condition,
                     .lhs = *left,
                     .rhs = *right};
}

/// The plain rules of a case, as LoweredCase names them.
enum class Part : uint8_t { Equality, Definedness, Safety };

std::optional<RewriteRule> part_of(const LoweredCase& lowered, Part kind) {
  if (kind == Part::Equality) return lowered.equality();
  return kind == Part::Definedness ? lowered.definedness() : lowered.safety();
}

/// The check of all cases of one rule.
class StatedCheck {
 public:
  StatedCheck(const StatedRule& rule, RuleCheckOptions options, const Budget& budget)
      : rule_(rule), options_(std::move(options)), steps_(options_.steps), budget_(budget) {}

  Finding run() {
    for (size_t i = 0; i < rule_.cases.size() && !fault_; ++i) {
      try {
        check_case(i);
      } catch (const Unsupported& lacking) {
        if (cause_.empty()) cause_ = lacking.what();
        ++unsupported_;
      }
    }

    Finding finding = fault_ ? std::move(*fault_) : summary();
    finding.name = rule_.name;
    finding.file = rule_.file;
    finding.line = rule_.line;
    // The text stays the same from one version to the next, which the lowered rule need not.
    if (!rule_.text.empty()) finding.id = stable_hash(without_layout(rule_.text));
    if (finding.id.empty()) finding.id = stable_hash(cause_);
    return finding;
  }

 private:
  void check_case(size_t number) {
    const RuleCase& given = rule_.cases[number];
    LoweredCase lowered(*rule_.semantics, given);
    std::vector<Finding> parts;
    parts.push_back(check_part(number, lowered, Part::Equality).value());
    for (const Part kind : {Part::Definedness, Part::Safety}) {
      if (fault_) return;
      if (std::optional<Finding> part = check_part(number, lowered, kind))
        parts.push_back(std::move(*part));
    }
    if (fault_) return;

    // The equality is vacuous if the right side is never defined, and then nothing is proved.
    const auto is_vacuous = [](const Finding& part) {
      return part.verdict == RuleVerdict::Vacuous;
    };
    if (is_vacuous(parts.front())) {
      if (!vacuous_) vacuous_ = parts.front();
      if (parts.front().may_apply) unwitnessed_.push_back(given.choice);
      return;
    }
    const auto is_proved = [](const Finding& part) { return part.verdict == RuleVerdict::Proved; };
    (std::ranges::all_of(parts, is_proved) ? proved_ : tested_).push_back(given.choice);
    for (Finding& part : parts) parts_.push_back(std::move(part));
  }

  /// Sets `fault_` if the part is unsound. Throws Unsupported if that rests on an unknown helper.
  /// There is no finding if the case has no such part.
  ///
  /// A counterexample is no fault if the left side's free choices can be made so that it is none.
  /// Those values then become a witness, which the next try may use at any point.
  std::optional<Finding> check_part(size_t number, LoweredCase& lowered, Part kind) {
    constexpr int kMostWitnesses = 16;
    const RuleCase& given = rule_.cases[number];
    const bool is_hopeless = !tested_.empty();
    options_.steps = steps_ / (is_hopeless ? kShareAfterFailure : kShareOfCase);
    options_.points = RuleCheckOptions().points / (is_hopeless ? 16 : 4);

    for (int witnesses = 0; witnesses < kMostWitnesses; ++witnesses) {
      const std::optional<RewriteRule> part = part_of(lowered, kind);
      if (!part) return std::nullopt;
      TermStore terms;
      Examination examination = examine_rule(terms, *part, options_, budget_);
      if (examination.finding.verdict != RuleVerdict::Unsound)
        return with_inner_proof(*part, std::move(examination.finding));

      const Fault fault(terms, examination);
      const Verdict witness =
          given.free_choices.empty()
              ? Verdict(Proved{})
              : fault.find_witness(lowered, given.free_choices, options_.steps, budget_);
      if (is_proved(witness)) return record(fault, examination.finding, number, *part, kind);
      if (is_undecided(witness)) break;
      lowered.add_witness(std::get<Refuted>(witness).counterexample.values);
    }
    throw Unsupported("undef or nsz in the source");
  }

  /// `finding`, or a proof if that is only tested and the place where the sides differ has one.
  Finding with_inner_proof(const RewriteRule& part, Finding finding) const {
    const std::optional<RewriteRule> inner =
        finding.verdict == RuleVerdict::Tested ? without_shared_context(part) : std::nullopt;
    if (!inner) return finding;
    Finding core = check_rule(*inner, options_, budget_);
    core.lhs = finding.lhs;
    core.rhs = finding.rhs;
    return core.verdict == RuleVerdict::Proved ? core : finding;
  }

  Finding record(const Fault& fault, const Finding& finding, size_t number, const RewriteRule& part,
                 Part kind) {
    const RuleCase& given = rule_.cases[number];
    const RuleCase::Unknown* unknown = fault.first_among(given.unknowns);
    if (unknown != nullptr && !fault.is_independent_of(given.unknowns, options_.steps, budget_))
      throw Unsupported(unknown->cause);

    fault_ = finding;
    fault_->native =
        fault.in_own_words(*rule_.semantics, given, part.parameters, kind == Part::Equality);
    fault_->native->rule = rule_.text;
    fault_->is_only_undefined = kind != Part::Equality;
    fault_->native->is_left_undefined = kind == Part::Safety;
    fault_->refuted_case = number;
    if (!given.choice.empty())
      fault_->detail = given.choice + (fault_->detail.empty() ? "" : "; " + fault_->detail);
    return *fault_;
  }

  /// The finding for a rule that has no fault.
  Finding summary() const {
    if (!cause_.empty()) {
      Finding finding{"", "", 0, RuleVerdict::Unsupported};
      finding.detail = cause_;
      if (unsupported_ < rule_.cases.size())
        finding.open = fmt::format("{} of its {} cases", unsupported_, rule_.cases.size());
      return finding;
    }
    if (parts_.empty()) return *vacuous_;

    const auto tested = std::ranges::find(parts_, RuleVerdict::Tested, &Finding::verdict);
    Finding finding = tested == parts_.end() ? parts_.front() : *tested;
    finding.id = parts_.front().id;
    finding.lhs = parts_.front().lhs;
    finding.rhs = parts_.front().rhs;
    finding.condition = parts_.front().condition;
    finding.is_cached = std::ranges::all_of(parts_, &Finding::is_cached);
    finding.leaves_out = rule_.leaves_out;
    if (tested_.empty() && unwitnessed_.empty()) {
      finding.argument = arguments();
    } else if (rule_.cases.size() > 1 || tested == parts_.end()) {
      sum_up_tested(finding);
    }
    return finding;
  }

  std::string arguments() const {
    std::vector<std::string> distinct;
    for (const Finding& part : parts_) {
      if (std::ranges::count(distinct, part.argument) == 0) distinct.push_back(part.argument);
    }
    const std::string cases =
        proved_.size() > 1 ? fmt::format(", in all {} cases", proved_.size()) : "";
    return fmt::format("{}{}", fmt::join(distinct, ", and "), cases);
  }

  void sum_up_tested(Finding& finding) const {
    finding.verdict = RuleVerdict::Tested;
    finding.has_undecided_instance =
        !unwitnessed_.empty() || std::ranges::any_of(parts_, &Finding::has_undecided_instance);
    finding.argument.clear();
    finding.proved_on = proved_;
    finding.tested_on = tested_;
    std::vector<std::string> open = tested_;
    open.insert(open.end(), unwitnessed_.begin(), unwitnessed_.end());
    finding.detail =
        fmt::format("proved in {} of {} cases", proved_.size(), proved_.size() + open.size());
    finding.open = shortened(fmt::format("{}", fmt::join(open, "; ")));
  }

  const StatedRule& rule_;
  RuleCheckOptions options_;
  uint64_t steps_;  // For the whole rule.
  const Budget& budget_;

  std::optional<Finding> fault_;
  /// Why the first unsupported case is, and how many are.
  std::string cause_;
  size_t unsupported_ = 0;
  std::optional<Finding> vacuous_;
  /// The findings on the plain rules of the cases that are proved or tested, and the choices of
  /// those.
  std::vector<Finding> parts_;
  std::vector<std::string> proved_;
  std::vector<std::string> tested_;
  /// The choices of the cases of which no point met the guard, though one might.
  std::vector<std::string> unwitnessed_;
};

}  // namespace

Finding check_stated_rule(const StatedRule& rule, const RuleCheckOptions& options,
                          const Budget& budget) {
  assert(!rule.cases.empty());
  if (rule.semantics) return StatedCheck(rule, options, budget).run();

  const RuleCase& only = rule.cases.front();
  TermStore terms;
  Examination examination = examine_rule(terms, only.rule, options, budget);
  Finding finding = std::move(examination.finding);
  if (examination.refuted && !rule.text.empty()) {
    finding.native =
        Fault(terms, examination).in_own_words(Semantics(), only, only.rule.parameters, true);
    finding.native->rule = rule.text;
  }
  if (!examination.refuted) finding.leaves_out = rule.leaves_out;
  finding.name = rule.name;
  finding.file = rule.file;
  finding.line = rule.line;
  return finding;
}

void check_rules(std::span<const StatedRule> rules, const RuleCheckOptions& options,
                 Workers& workers, CheckReport& report) {
  // The report changes only under the lock, since a run that is cut off writes it as it is.
  const Budget& budget = workers.budget();
  auto deferred = budget.defer_cut_off();
  const ptrdiff_t earlier = std::ssize(report.findings);
  report.unfinished_rules = rules.size();
  deferred.unlock();
  // The indices of the finished rules, in the order of their findings.
  std::vector<size_t> finished;
  workers.begin_phase(std::nullopt, Workers::kWholePhase);
  workers.run(rules.size(), Workers::kWholePhase, [&](size_t i, unsigned /*worker*/) {
    Finding finding = check_stated_rule(rules[i], options, budget);
    const auto adding = budget.defer_cut_off();
    const auto place = finished.insert(std::ranges::upper_bound(finished, i), i);
    report.findings.insert(report.findings.begin() + earlier + (place - finished.begin()),
                           std::move(finding));
    ++report.checked;
    --report.unfinished_rules;
  });
}

}  // namespace rulesmith
