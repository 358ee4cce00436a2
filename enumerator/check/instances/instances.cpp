#include "enumerator/check/instances/instances.h"

#include <algorithm>

#include <fmt/core.h>

#include "enumerator/check/instances/shaper.h"
#include "solver/term/sort_rules.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

std::set<uint32_t> scales_for(const RewriteRule& rule) {
  constexpr int64_t kWidest = 1024;
  std::set<uint32_t> scales{1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 16, 17, 31, 32, 33, 64, 65, 128};
  const auto look_at = [&](const Pattern& part) {
    const bool is_bits = part.value.kind() == SortKind::BitVec;
    if (!part.is(Pattern::Kind::Constant) || (!is_bits && part.value.kind() != SortKind::Int))
      return;
    const Integer number = is_bits ? part.value.sort().width() : part.value.integer();
    if (number < 2 || number > kWidest) return;  // The plans reach the larger ones.
    const auto scale = number.to_unsigned<uint32_t>();
    scales.insert({scale - 1, scale, scale + 1});
  };
  for (const Pattern* side : {&rule.lhs, &rule.rhs}) side->for_each(look_at);
  if (rule.condition) rule.condition->for_each(look_at);
  return scales;
}

class Collector {
 public:
  Collector(TermStore& terms, const RewriteRule& rule, uint64_t seed)
      : terms_(terms), rule_(rule), roles_(roles_of(rule)), shaper_(terms, rule, roles_, seed) {
    found_.is_complete = is_concrete(rule, roles_);
  }

  Instances collect(size_t most) && {
    // Few corners are left at the small scales when each gets a dozen instances.
    constexpr uint32_t kSmall = 4;
    if (found_.is_complete) most = 1;
    for (const int tries : {150, 3000}) {
      for (const uint32_t scale : scales_for(rule_)) {
        draw(scale, found_.is_complete ? 1 : tries,
             std::min(most, found_.all.size() + (scale <= kSmall ? 12 : 4)));
      }
      if (!found_.all.empty() || found_.is_complete) break;
    }
    sort_from(0);
    return std::move(found_);
  }

  Instances add_planned(Instances drawn, const Budget& budget) && {
    found_ = std::move(drawn);
    const size_t first = found_.all.size();
    for (const Plan& plan : plans_for(rule_, roles_, budget)) follow(plan);
    sort_from(first);
    return std::move(found_);
  }

 private:
  void sort_from(size_t first) {
    std::ranges::stable_sort(std::span(found_.all).subspan(first), {}, [&](const Instance& each) {
      return std::pair(each.origin, size_of(each));
    });
  }

  /// What a plan leaves open is drawn, and may take a few tries to fit.
  void follow(const Plan& plan) {
    constexpr int kTries = 8;
    // A product of two landmarks can be very wide, and is hardly worth the time.
    constexpr uint32_t kWidestAtLandmark = 1U << 19;
    for (int tries = 0; tries < kTries; ++tries) {
      try {
        const Bindings& bindings = shaper_.propose(plan);
        const std::optional<Claim> claim = build();
        if (!claim) return;
        if (plan.origin == Origin::Landmark && extent_of(terms_, *claim).width > kWidestAtLandmark)
          return;
        Instance instance = describe(*claim, bindings);
        instance.origin = plan.origin;
        if (std::ranges::count(found_.all, instance.description, &Instance::description) == 0)
          found_.all.push_back(std::move(instance));
        return;
      } catch (const SortError&) {
        continue;
      }
    }
  }

  void draw(uint32_t scale, int tries, size_t enough) {
    constexpr int kMostRepeats = 30;
    for (int repeats = 0; tries > 0 && repeats < kMostRepeats && found_.all.size() < enough;
         --tries) {
      try {
        const Bindings& bindings = shaper_.propose(scale);
        const std::optional<Claim> claim = build();
        if (!claim) continue;
        const bool is_new = std::ranges::count(found_.all, *claim, &Instance::claim) == 0;
        if (is_new) found_.all.push_back(describe(*claim, bindings));
        repeats = is_new ? 0 : repeats + 1;
      } catch (const SortError& error) {
        if (!well_sorted_) found_.obstacle = error.what();
      }
    }
  }

  std::optional<Claim> build() {
    const TermId lhs = shaper_.build(rule_.lhs);
    TermList conjuncts;
    for (const Pattern* pattern : rule_.conjuncts()) {
      const TermId conjunct = shaper_.build(*pattern);
      if (terms_.sort(conjunct) != Sort::boolean()) throw SortError("the condition is not Bool");
      const bool is_fixed = variables_of(terms_, {&conjunct, 1}).empty();
      const std::optional<Value> truth = is_fixed ? value_if_fixed(terms_, conjunct) : std::nullopt;
      if (!truth) conjuncts.push_back(conjunct);
      // A definition such as (= n (div 1 0)) has no one value, so the number was only a guess.
      if (is_fixed && !truth && std::ranges::count(roles_, Role::Number) > 0)
        found_.is_complete = false;
      if (truth == Value(false)) {
        well_sorted_ = true;
        found_.obstacle = "the condition is false wherever it was tried";
        return std::nullopt;
      }
    }
    const TermId rhs = shaper_.build(rule_.rhs);
    if (terms_.sort(lhs) != terms_.sort(rhs)) {
      throw SortError(fmt::format("the left side has sort {}, and the right {}",
                                  terms_.sort(lhs).name(), terms_.sort(rhs).name()));
    }
    if (conjuncts.empty()) conjuncts.push_back(terms_.constant(true));
    return Claim{conjuncts.size() == 1 ? conjuncts[0] : terms_.make(Op::And, conjuncts), lhs, rhs};
  }

  Instance describe(const Claim& claim, const Bindings& bindings) const {
    Instance instance{claim};
    for (size_t i = 0; i < bindings.size(); ++i) {
      const Parameter& parameter = rule_.parameters[i];
      const TermList& bound = bindings[i].terms;
      std::string text;
      if (roles_[i] == Role::Number) {
        instance.numbers.emplace_back(parameter.name, terms_.value(bound[0]).integer());
        text = fmt::format(" = {}", instance.numbers.back().second.to_string());
      } else if (roles_[i] != Role::Unused &&
                 (parameter.is_list || parameter.sort.family != GradualSort::Family::Exact)) {
        for (const TermId variable : bound)
          text += fmt::format("{}{}", text.empty() ? "" : " ", terms_.sort(variable).name());
        text = parameter.is_list ? fmt::format(": [{}]", text) : fmt::format(": {}", text);
        if (parameter.is_list) instance.lengths.insert(static_cast<uint32_t>(bound.size()));
      }
      if (!text.empty())
        instance.description +=
            fmt::format("{}{}{}", instance.description.empty() ? "" : ", ", parameter.name, text);
      for (const TermId variable :
           parameter.sort.family == GradualSort::Family::Exact ? Terms() : Terms(bound)) {
        const Sort sort = terms_.sort(variable);
        if (sort.is(SortKind::BitVec)) instance.widths.insert(sort.width());
        if (!sort.is(SortKind::BitVec))
          instance.sorts.insert(sort.is(SortKind::Array) ? "arrays" : sort.name());
      }
    }
    return instance;
  }

  uint64_t size_of(const Instance& instance) const {
    const Claim& claim = instance.claim;
    uint64_t size = terms_.sort(claim.lhs).width();
    if (instance.origin != Origin::Drawn) size += extent_of(terms_, claim).count;
    for (const TermId variable :
         variables_of(terms_, std::array{claim.lhs, claim.rhs, claim.condition})) {
      size += terms_.sort(variable).is(SortKind::Array) ? 8 : 1 + terms_.sort(variable).width();
    }
    return size;
  }

  TermStore& terms_;
  const RewriteRule& rule_;
  std::vector<Role> roles_;
  Shaper shaper_;
  Instances found_;
  bool well_sorted_ = false;
};

}  // namespace

Instances instances_of(TermStore& terms, const RewriteRule& rule, uint64_t seed, size_t most) {
  return Collector(terms, rule, seed).collect(most);
}

void add_planned_instances(TermStore& terms, const RewriteRule& rule, uint64_t seed,
                           const Budget& budget, Instances& instances) {
  if (instances.is_complete && !instances.all.empty()) return;
  instances = Collector(terms, rule, seed).add_planned(std::move(instances), budget);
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
