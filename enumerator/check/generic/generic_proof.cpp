#include "enumerator/check/generic/generic_proof.h"

#include <algorithm>
#include <cassert>
#include <set>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <fmt/format.h>

#include "enumerator/check/generic/finite_sizes.h"
#include "enumerator/check/generic/mixed_numbers.h"
#include "enumerator/check/generic/right_side.h"
#include "enumerator/check/generic/sort_inference.h"
#include "enumerator/check/instances/parameter_chooser.h"
#include "enumerator/prove/widths/word_claim.h"
#include "solver/eval/instantiate.h"
#include "solver/term/sort_rules.h"

namespace rulesmith {
namespace {

/// "a", "a and b", or "a, b and c".
std::string in_prose(std::span<const std::string_view> items) {
  assert(!items.empty());
  if (items.size() == 1) return std::string(items[0]);
  return fmt::format("{} and {}", fmt::join(items.first(items.size() - 1), ", "), items.back());
}

/// The ways in which the instances of a rule differ.
struct Generality {
  bool widths = false;
  bool formats = false;
  bool indices = false;
  bool lists = false;
  bool sorts = false;

  /// Each way by the word at its place in `names`.
  std::vector<std::string_view> named(const std::array<std::string_view, 5>& names) const {
    std::vector<std::string_view> present;
    const std::array flags{widths, formats, indices, lists, sorts};
    for (size_t i = 0; i < flags.size(); ++i) {
      if (flags[i]) present.push_back(names[i]);
    }
    return present;
  }
};

Generality generality_of(const RewriteRule& rule) {
  using Family = GradualSort::Family;
  const std::vector<ParameterKind> kinds = parameter_kinds(rule);
  Generality generality;
  for (size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i] == ParameterKind::Unused) continue;
    const Family family = rule.parameters[i].sort.family;
    generality.widths |= family == Family::BitVec;
    generality.formats |= family == Family::Float;
    generality.sorts |= family == Family::Any || family == Family::Array ||
                        family == Family::Sequence || family == Family::Set;
    generality.lists |= rule.parameters[i].is_list;
  }

  const auto note_sizes = [&](const Pattern& part) {
    const auto is_open = [](const Pattern& size) { return !size.is(Pattern::Kind::Constant); };
    if (part.is(Pattern::Kind::Bits)) generality.widths |= is_open(part.children[1]);
    generality.indices |= std::ranges::any_of(part.indices(), is_open);
  };
  rule.for_each(note_sizes);
  return generality;
}

/// The proof of one case of a rule's lists, at one choice of sorts.
class CaseProof {
 public:
  CaseProof(const ListCase& lists, std::span<const Sort> sorts, const CheckEffort& effort,
            const Budget& budget)
      : lists_(lists),
        rule_(lists.rule),
        sorts_(sorts),
        kinds_(parameter_kinds(rule_)),
        effort_(effort),
        budget_(budget) {}

  /// Returns whether the case is proved, and adds the methods that it took.
  bool prove(std::set<Method>& methods) {
    const std::optional<Claim> only =
        has_open_sizes() ? std::nullopt : instance_at(SizeValues(sorts_.size()));
    if (only) return prove_claim(*only, methods);

    const std::optional<GenericClaim> generic = generic_claim(terms_, lists_, sorts_);
    if (!generic) return false;
    ProofBudget budget{budget_, UINT64_MAX};
    const std::optional<std::vector<SizeValues>> all_sizes =
        list_all_sizes(terms_, *generic, budget);
    if (all_sizes && all_sizes->empty()) return true;

    // Bit-blasting decides a lone instance, where the arguments for every width may not.
    const bool has_one_instance = all_sizes && all_sizes->size() == 1;
    if (!has_one_instance && prove_claim(generic->claim, methods)) return true;
    return all_sizes && std::ranges::all_of(*all_sizes, [&](const SizeValues& sizes) {
             const std::optional<Claim> instance = instance_at(sizes);
             return instance && prove_claim(*instance, methods);
           });
  }

 private:
  bool has_open_sizes() const {
    for (uint32_t i = 0; i < kinds_.size(); ++i) {
      if (kinds_[i] == ParameterKind::Unused) continue;
      if (kinds_[i] != ParameterKind::Variable || mentions_words(sorts_[i])) return true;
      if (lists_.is_concatenated(i)) return true;
    }
    return false;
  }

  static bool mentions_words(Sort sort) {
    return sort == word_sort() || std::ranges::any_of(sort.arguments(), mentions_words);
  }

  bool prove_claim(const Claim& claim, std::set<Method>& methods) {
    const Strategy strategy = has_words(terms_, claim) ? strategy_for_every_width(effort_.steps)
                                                       : strategy_for_rules(effort_);
    ProofBudget budget{budget_, UINT64_MAX};
    const Verdict verdict = decide(terms_, claim, strategy, budget);
    if (const Proved* proved = std::get_if<Proved>(&verdict)) methods.insert(proved->method);
    return is_proved(verdict);
  }

  Binding bind(uint32_t parameter, const Integer& size) {
    const std::string& name = rule_.parameters[parameter].name;
    if (kinds_[parameter] == ParameterKind::Unused) return {};
    if (kinds_[parameter] == ParameterKind::Size && sorts_[parameter] == Sort::integer())
      return Binding::to(terms_.constant(size));

    const Sort sort = size > 0 ? Sort::bit_vector(size.to_unsigned<uint32_t>()) : sorts_[parameter];
    if (lists_.is_empty[parameter]) return {.sort = sort, .is_bound = true};
    const TermId variable = terms_.variable(name, sort);
    const bool is_matched_value = kinds_[parameter] == ParameterKind::BitsValue && size > 0;
    return Binding::to(is_matched_value ? terms_.make(Op::BvToNat, {variable}) : variable);
  }

  /// Nothing if that instance is ill-sorted, or has an index that is no number.
  std::optional<Claim> instance_at(const SizeValues& sizes) {
    Bindings bindings;
    for (uint32_t i = 0; i < sizes.size(); ++i) bindings.push_back(bind(i, sizes[i]));
    const auto build = [&](const Pattern& pattern) {
      return instantiate_for_check(terms_, pattern, kinds_, bindings);
    };
    try {
      const TermId lhs = build(rule_.lhs);
      const TermId condition = rule_.condition ? build(*rule_.condition) : terms_.constant(true);
      const TermId rhs = build(rule_.rhs);
      if (terms_.sort(lhs) != terms_.sort(rhs)) return std::nullopt;
      return make_claim(terms_, {lhs, rhs},
                        with_matched_ranges(terms_, condition, rule_, kinds_, bindings));
    } catch (const SortError&) {
      return std::nullopt;
    }
  }

  const ListCase& lists_;
  const RewriteRule& rule_;
  std::span<const Sort> sorts_;
  std::vector<ParameterKind> kinds_;
  const CheckEffort& effort_;
  const Budget& budget_;
  TermStore terms_;
};

/// What the proofs of the cases have come to. A case that has no instance adds nothing.
struct Evidence {
  std::set<Method> methods;
  /// All parameters but the lists that are empty in every case.
  std::set<uint32_t> present;
};

/// Returns whether all cases are proved.
bool prove_cases(const RewriteRule& rule, const CheckEffort& effort, const Budget& budget,
                 Evidence& evidence) {
  const std::optional<std::vector<ListCase>> cases = list_cases(rule);
  if (!cases) return false;
  for (const ListCase& lists : *cases) {
    const InferredSorts inferred = infer_sorts(lists);
    if (inferred.conflict.empty() && inferred.choices.empty()) return false;
    for (const std::vector<Sort>& sorts : inferred.choices) {
      budget.check();
      std::set<Method> methods;
      if (!CaseProof(lists, sorts, effort, budget).prove(methods)) return false;
      if (methods.empty()) continue;
      evidence.methods.merge(methods);
      for (uint32_t i = 0; i < rule.parameters.size(); ++i) {
        if (!lists.is_empty[i]) evidence.present.insert(i);
      }
    }
  }
  return true;
}

/// What the argument of a proof ends with, if the rule has fewer instances than it seems to have.
std::string reservations(const RewriteRule& rule, const Evidence& evidence, const Budget& budget) {
  std::string text;
  for (uint32_t i = 0; i < rule.parameters.size(); ++i) {
    if (!evidence.present.contains(i))
      text += fmt::format(", but {} is empty in every instance", rule.parameters[i].name);
  }
  if (right_side_restricts(rule, budget)) text += ", but only where the right side is well-sorted";
  return text;
}

/// Words cannot stand in an array. But if no operator on bit-vectors is applied, the rule may well
/// hold for any sort in their place. Nothing if the rule has no array.
std::optional<RewriteRule> with_any_sort_for_bits(RewriteRule rule) {
  bool has_array = false;
  for (Parameter& parameter : rule.parameters) {
    has_array |= parameter.sort.family == GradualSort::Family::Array;
    if (parameter.sort.family == GradualSort::Family::BitVec)
      parameter.sort.family = GradualSort::Family::Any;
  }
  return has_array ? std::optional(std::move(rule)) : std::nullopt;
}

}  // namespace

GenericProof prove_all_instances(const RewriteRule& rule, const CheckEffort& effort,
                                 const Budget& budget) {
  Evidence evidence;
  const auto is_proved = [&](const RewriteRule& each) {
    return prove_cases(each, effort, budget, evidence);
  };
  const Generality generality = generality_of(rule);
  const std::optional<RewriteRule> wider =
      generality.widths ? with_any_sort_for_bits(rule) : std::nullopt;
  if (!(is_proved(rule) || (wider && is_proved(*wider))) || evidence.methods.empty()) {
    const auto ways = generality.named({"widths", "formats", "indices", "list lengths", "sorts"});
    return {.text = ways.empty() ? "other instances" : "other " + in_prose(ways)};
  }

  const std::optional<std::vector<RewriteRule>> with_reals = readings_with_reals(rule);
  if (!with_reals || !std::ranges::all_of(*with_reals, is_proved))
    return {.lacks_reals = true, .text = "a Real for ?, with the Ints beside it converted"};

  std::vector<std::string_view> names;
  names.reserve(evidence.methods.size());
  for (const Method method : evidence.methods) names.push_back(describe(method));
  std::string argument = "by " + in_prose(names);
  const auto ways = generality.named({"width", "format", "index", "list length", "sort"});
  if (!ways.empty()) argument += ", for every " + in_prose(ways);
  return {.is_proved = true, .text = argument + reservations(rule, evidence, budget)};
}

}  // namespace rulesmith
