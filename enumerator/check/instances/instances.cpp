#include "enumerator/check/instances/instances.h"

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include <fmt/core.h>
#include <fmt/format.h>

#include "enumerator/check/instances/parameter_chooser.h"
#include "solver/term/sort_rules.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Turns the proposals of a ParameterChooser into claims. A proposal is dropped if it is ill-sorted,
// if it makes a conjunct of the condition false, or if it repeats an earlier instance.

namespace rulesmith {
namespace {

/// The bounds on widths at which instances are drawn: the small widths, those around the sizes of
/// machine words, and those next to each numeral and each width of a constant in the rule.
std::set<uint32_t> scales_for(const RewriteRule& rule) {
  constexpr int64_t kWidest = 1024;  // Size assignments reach the larger widths.
  std::set<uint32_t> scales{1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 16, 17, 31, 32, 33, 64, 65, 128};
  const auto add_scales = [&](const Pattern& part) {
    if (!part.is(Pattern::Kind::Constant)) return;
    const bool is_bits = part.value.kind() == SortKind::BitVec;
    if (!is_bits && part.value.kind() != SortKind::Int) return;
    const Integer number = is_bits ? part.value.sort().width() : part.value.integer();
    if (number < 2 || number > kWidest) return;
    const auto scale = number.to_unsigned<uint32_t>();
    scales.insert({scale - 1, scale, scale + 1});
  };
  for (const Pattern* side : {&rule.lhs, &rule.rhs}) side->for_each(add_scales);
  if (rule.condition) rule.condition->for_each(add_scales);
  return scales;
}

/// The numbers as a list of ranges, as in "1-8, 16".
std::string ranges(const std::set<uint32_t>& numbers) {
  std::string text;
  for (const uint32_t number : numbers) {
    if (!numbers.contains(number - 1)) {
      text += fmt::format("{}{}", text.empty() ? "" : ", ", number);
    } else if (!numbers.contains(number + 1)) {
      text += fmt::format("-{}", number);
    }
  }
  return text;
}

std::string formats_in_words(const std::set<FloatFormat>& formats) {
  std::string text = "formats";
  for (const FloatFormat format : formats) text += ' ' + format.brief_name();
  return text;
}

class Collector {
 public:
  Collector(TermStore& terms, const RewriteRule& rule, uint64_t seed)
      : terms_(terms),
        rule_(rule),
        kinds_(parameter_kinds(rule)),
        chooser_(terms, rule, kinds_, seed) {
    found_.is_complete = is_concrete(rule, kinds_);
  }

  Instances draw(size_t most) && {
    // A dozen instances at each of the small scales leave few corner cases untried.
    constexpr uint32_t kLargestSmallScale = 4;
    constexpr size_t kPerSmallScale = 12;
    constexpr size_t kPerLargeScale = 4;
    if (found_.is_complete) most = 1;

    // The longer second pass is only for a rule of which the first pass finds no instance.
    for (const int tries : {150, 3000}) {
      for (const uint32_t scale : scales_for(rule_)) {
        const size_t quota = scale <= kLargestSmallScale ? kPerSmallScale : kPerLargeScale;
        const size_t enough = std::min(most, found_.all.size() + quota);
        draw_at_scale(scale, found_.is_complete ? 1 : tries, enough);
      }
      if (!found_.all.empty() || found_.is_complete) break;
    }
    sort_from(0);
    return std::move(found_);
  }

  Instances add_assigned(Instances drawn, const Budget& budget) && {
    found_ = std::move(drawn);
    const size_t first = found_.all.size();
    for (const SizeAssignment& assignment : size_assignments(rule_, kinds_, budget))
      add_instance(assignment);
    sort_from(first);
    return std::move(found_);
  }

 private:
  void sort_from(size_t first) {
    std::ranges::stable_sort(std::span(found_.all).subspan(first), {}, [&](const Instance& each) {
      return std::pair(each.origin, size_of(each));
    });
  }

  /// What the assignment leaves open is drawn, and may take a few tries to be well-sorted.
  void add_instance(const SizeAssignment& assignment) {
    constexpr int kTries = 8;
    // A product of two thresholds can be very wide, and is hardly worth the time.
    constexpr uint32_t kWidestAtThreshold = 1U << 19;
    for (int tries = 0; tries < kTries; ++tries) {
      try {
        const Bindings& bindings = chooser_.propose(assignment);
        const std::optional<Claim> claim = build_claim(bindings);
        if (!claim) return;
        const bool is_too_wide = assignment.origin == Origin::Threshold &&
                                 extent_of(terms_, *claim).width > kWidestAtThreshold;
        if (is_too_wide) return;

        Instance instance = describe(*claim, bindings);
        instance.origin = assignment.origin;
        if (std::ranges::count(found_.all, instance.description, &Instance::description) == 0)
          found_.all.push_back(std::move(instance));
        return;
      } catch (const SortError&) {
        continue;
      }
    }
  }

  /// Draws until there are `enough` instances in all, the tries are used up, or so many draws in a
  /// row give known instances that the scale seems to have no others.
  void draw_at_scale(uint32_t scale, int tries, size_t enough) {
    constexpr int kMostRepeats = 30;
    int repeats = 0;
    for (int attempt = 0; attempt < tries; ++attempt) {
      if (repeats >= kMostRepeats || found_.all.size() >= enough) return;
      try {
        const Bindings& bindings = chooser_.propose(scale);
        const std::optional<Claim> claim = build_claim(bindings);
        if (!claim) continue;
        const bool is_new = std::ranges::count(found_.all, *claim, &Instance::claim) == 0;
        if (is_new) found_.all.push_back(describe(*claim, bindings));
        repeats = is_new ? 0 : repeats + 1;
      } catch (const SortError& error) {
        if (!was_condition_false_) found_.obstacle = error.what();
      }
    }
  }

  /// The claim of the last proposal, without the conjuncts that are plainly true. There is none if
  /// a conjunct is plainly false. Throws SortError.
  std::optional<Claim> build_claim(const Bindings& bindings) {
    const TermId lhs = chooser_.build(rule_.lhs);

    TermList conjuncts;
    for (const Pattern* pattern : rule_.conjuncts()) {
      const TermId conjunct = chooser_.build(*pattern);
      if (terms_.sort(conjunct) != Sort::boolean()) throw SortError("the condition is not Bool");
      const bool is_fixed = variables_of(terms_, {&conjunct, 1}).empty();
      const std::optional<Value> truth = is_fixed ? value_if_fixed(terms_, conjunct) : std::nullopt;
      if (!truth) conjuncts.push_back(conjunct);
      // A definition such as (= n (div 1 0)) has no one value, so the number was only a guess.
      if (is_fixed && !truth && std::ranges::count(kinds_, ParameterKind::Size) > 0)
        found_.is_complete = false;
      if (truth == Value(false)) {
        was_condition_false_ = true;
        found_.obstacle = "the condition is false wherever it was tried";
        return std::nullopt;
      }
    }

    const TermId rhs = chooser_.build(rule_.rhs);
    if (terms_.sort(lhs) != terms_.sort(rhs)) {
      throw SortError(fmt::format("the left side has sort {}, and the right {}",
                                  terms_.sort(lhs).name(), terms_.sort(rhs).name()));
    }
    if (conjuncts.empty()) conjuncts.push_back(terms_.constant(true));
    const TermId condition = conjuncts.size() == 1 ? conjuncts[0] : terms_.make(Op::And, conjuncts);
    return make_claim(terms_, {lhs, rhs},
                      with_matched_ranges(terms_, condition, rule_, kinds_, bindings));
  }

  Instance describe(const Claim& claim, const Bindings& bindings) const {
    Instance instance{.claim = claim, .bindings = bindings};
    for (size_t i = 0; i < bindings.size(); ++i) {
      if (kinds_[i] == ParameterKind::Unused) continue;
      const Parameter& parameter = rule_.parameters[i];
      const TermList& bound = bindings[i].terms;
      const bool has_chosen_sort = parameter.sort.family != GradualSort::Family::Exact;
      if (has_chosen_sort) note_sorts(bound, instance);

      std::string text;
      if (kinds_[i] == ParameterKind::Size) {
        instance.numbers.emplace_back(parameter.name, terms_.value(bound[0]).integer());
        text = fmt::format("{} = {}", parameter.name, instance.numbers.back().second.to_string());
      } else if (parameter.is_list) {
        instance.lengths.insert(static_cast<uint32_t>(bound.size()));
        text = fmt::format("{}: [{}]", parameter.name, sort_names(bound));
      } else if (has_chosen_sort) {
        text = fmt::format("{}: {}", parameter.name, sort_names(bound));
      } else {
        continue;
      }
      if (!instance.description.empty()) instance.description += ", ";
      instance.description += text;
    }
    return instance;
  }

  std::string sort_names(const TermList& variables) const {
    std::string names;
    for (const TermId variable : variables) {
      if (!names.empty()) names += ' ';
      names += terms_.sort(variable).name();
    }
    return names;
  }

  void note_sorts(const TermList& variables, Instance& instance) const {
    for (const TermId variable : variables) {
      const Sort sort = terms_.sort(variable);
      if (sort.is(SortKind::BitVec)) {
        instance.widths.insert(sort.width());
      } else if (sort.is(SortKind::Float)) {
        instance.formats.insert(sort.format());
      } else if (sort.is_collection()) {
        instance.sorts.insert(sort.is(SortKind::Seq) ? "sequences" : "sets");
      } else {
        instance.sorts.insert(sort.is(SortKind::Array) ? "arrays" : sort.name());
      }
    }
  }

  /// Roughly the number of bits in the result and the variables, by which instances are ordered.
  uint64_t size_of(const Instance& instance) const {
    constexpr uint32_t kSizeOfArray = 8;
    const Claim& claim = instance.claim;
    uint64_t size = terms_.sort(claim.lhs).width();
    if (instance.origin != Origin::Drawn) size += extent_of(terms_, claim).count;
    for (const TermId variable : claim.variables) {
      const Sort sort = terms_.sort(variable);
      size += sort.is(SortKind::Array) ? kSizeOfArray : 1 + sort.width();
      if (sort.is(SortKind::Float)) size += sort.format().width();
    }
    return size;
  }

  TermStore& terms_;
  const RewriteRule& rule_;
  std::vector<ParameterKind> kinds_;
  ParameterChooser chooser_;
  Instances found_;
  /// Whether a proposal made the condition false. That says more than any later sort error.
  bool was_condition_false_ = false;
};

}  // namespace

Instances instances_of(TermStore& terms, const RewriteRule& rule, uint64_t seed, size_t most) {
  return Collector(terms, rule, seed).draw(most);
}

void add_computed_instances(TermStore& terms, const RewriteRule& rule, uint64_t seed,
                            const Budget& budget, Instances& instances) {
  if (instances.is_complete && !instances.all.empty()) return;
  instances = Collector(terms, rule, seed).add_assigned(std::move(instances), budget);
}

std::string sum_up(std::span<const Instance> instances) {
  Instance all{};
  for (const Instance& instance : instances) {
    all.widths.insert(instance.widths.begin(), instance.widths.end());
    all.formats.insert(instance.formats.begin(), instance.formats.end());
    all.sorts.insert(instance.sorts.begin(), instance.sorts.end());
    all.lengths.insert(instance.lengths.begin(), instance.lengths.end());
  }
  std::vector<std::string> parts;
  if (!all.sorts.empty()) parts.push_back(fmt::format("{}", fmt::join(all.sorts, ", ")));
  if (!all.widths.empty()) parts.push_back("widths " + ranges(all.widths));
  if (!all.formats.empty()) parts.push_back(formats_in_words(all.formats));
  if (!all.lengths.empty()) parts.push_back("lists of " + ranges(all.lengths));
  const std::string count =
      fmt::format("{} instance{}", instances.size(), instances.size() == 1 ? "" : "s");
  return parts.empty() ? count : fmt::format("{} ({})", count, fmt::join(parts, "; "));
}

Extent extent_of(const TermStore& terms, const Claim& claim) {
  Extent extent;
  for_each_subterm(terms, std::array{claim.condition, claim.lhs, claim.rhs}, [&](TermId part) {
    extent.width = std::max(extent.width, terms.sort(part).width());
    const auto [op, indices] = terms.head(part);
    if (op == Op::ReLoop || op == Op::RePower)
      extent.count = std::max({extent.count, indices[0], indices[1]});
  });
  return extent;
}

}  // namespace rulesmith
