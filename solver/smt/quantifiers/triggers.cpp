#include "solver/smt/quantifiers/triggers.h"

#include <algorithm>
#include <bitset>
#include <functional>
#include <span>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "solver/term/traversal.h"

// The choice follows Simplify (Detlefs, Nelson and Saxe, JACM 2005). A trigger is a smallest term
// that contains all the variables and does not match its own instances. If no single term has all
// the variables, a trigger is a set of terms.

namespace rulesmith::quantifiers {
namespace {

/// A quantifier with more variables gets no trigger.
constexpr size_t kMostVariables = 64;
/// Matching recurses once for each symbol of a trigger, so the size is limited.
constexpr size_t kLargestPattern = 64;
/// The most triggers of several terms that are chosen for one quantifier.
constexpr size_t kMostSets = 4;

using VariableSet = std::bitset<kMostVariables>;

bool is_uninterpreted(const TermStore& terms, TermId term) {
  return is_looked_up(terms, term) || terms.op(term) == Op::Store;
}

/// Whether the operator of `term` can be in a trigger.
bool is_matched(const TermStore& terms, TermId term) {
  const Theory theory = info(terms.op(term)).theory;
  return is_uninterpreted(terms, term) || theory == Theory::Datatypes ||
         theory == Theory::Sequences || theory == Theory::Sets;
}

/// Chooses the triggers of one quantifier.
class TriggerSelector {
 public:
  TriggerSelector(Context& context, const Quantified& quantified)
      : context_(context), terms_(context.terms), quantified_(quantified) {}

  /// The `:pattern`s that contain all the variables and are not too large.
  std::vector<Trigger> given() {
    std::vector<Trigger> triggers;
    for (const Terms pattern : quantified_.patterns) {
      VariableSet covered;
      bool is_usable = pattern.size() <= kLargestPattern;
      for (const TermId part : pattern) {
        const Shape shape = shape_of(part);
        covered |= shape.variables;
        is_usable &= shape.size <= kLargestPattern && !terms_.arguments(part).empty();
      }
      if (is_usable && is_all(covered)) triggers.emplace_back(pattern.begin(), pattern.end());
    }
    return triggers;
  }

  /// Triggers from the body, with a root that `is_root` accepts. Terms that cause a matching loop
  /// are used only if the others give none.
  std::vector<Trigger> inferred(bool (*is_root)(const TermStore&, TermId)) {
    candidates_.clear();
    for_each_subterm(terms_, quantified_.body, [&](TermId term) {
      const Shape shape = shape_of(term);
      if (is_root(terms_, term) && shape.is_matchable && shape.size <= kLargestPattern &&
          shape.variables.any())
        candidates_.push_back(term);
    });

    std::vector<TermId> loop_free = candidates_;
    std::erase_if(loop_free, [&](TermId term) { return causes_matching_loop(term); });
    for (std::vector<TermId> choice : {loop_free, candidates_}) {
      keep_smallest(choice);
      std::vector<Trigger> triggers;
      for (const TermId term : choice) {
        if (is_all(shape_of(term).variables)) triggers.push_back({term});
      }
      if (triggers.empty()) triggers = sets_of(choice);
      if (!triggers.empty()) return triggers;
    }
    return {};
  }

 private:
  /// What decides whether a term can be part of a trigger.
  struct Shape {
    VariableSet variables{};
    size_t size = 1;           // As a tree, in which a term without bound variables is a leaf.
    bool is_matchable = true;  // Whether matching handles every operator above a variable.
  };

  bool is_all(const VariableSet& set) const { return set.count() == quantified_.variables.size(); }

  Shape shape_of(TermId root) {
    constexpr size_t kTooLarge = kLargestPattern + 1;
    return fold(terms_, root, shapes_, [&](TermId term, std::span<const Shape> inner) {
      Shape shape;
      if (!context_.binders.has_bound_variable(term)) return shape;
      if (inner.empty()) {
        const auto own = std::ranges::find(quantified_.variables, term);
        // The variable of an inner quantifier rules the term out.
        if (own == quantified_.variables.end()) return Shape{.size = kTooLarge};
        shape.variables.set(static_cast<size_t>(own - quantified_.variables.begin()));
        return shape;
      }
      shape.is_matchable = is_matched(terms_, term) || shifted_variable(context_, term) != kNoTerm;
      for (const Shape& part : inner) {
        shape.variables |= part.variables;
        shape.size = std::min(shape.size + part.size, kTooLarge);
        shape.is_matchable &= part.is_matchable;
      }
      return shape;
    });
  }

  /// Whether the body has a larger instance of `pattern`, as f(g(x)) is of f(x). Each instance of
  /// the quantifier would then bring a new match. A selector in place of g does not count: that is
  /// a definition by recursion, which has to be unfolded.
  bool causes_matching_loop(TermId pattern) {
    context_.meter.tick(candidates_.size());
    return std::ranges::any_of(candidates_, [&](TermId other) {
      absl::flat_hash_map<TermId, TermId> images;
      return generalises(pattern, other, images) &&
             std::ranges::any_of(images, [&](const auto& image) {
               return context_.binders.has_bound_variable(image.second) &&
                      !terms_.arguments(image.second).empty() &&
                      terms_.op(image.second) != Op::Selector;
             });
    });
  }

  /// Whether `term` is an instance of `pattern`. `images` gets the term for each variable.
  bool generalises(TermId pattern, TermId term, absl::flat_hash_map<TermId, TermId>& images) {
    if (!context_.binders.has_bound_variable(pattern)) return pattern == term;
    const Terms parts = terms_.arguments(pattern);
    if (parts.empty()) return images.try_emplace(pattern, term).first->second == term;
    return terms_.head(pattern) == terms_.head(term) &&
           std::ranges::equal(parts, terms_.arguments(term),
                              [&](TermId a, TermId b) { return generalises(a, b, images); });
  }

  /// Removes each term that has another of `choice`, with the same variables, as a subterm.
  void keep_smallest(std::vector<TermId>& choice) {
    const absl::flat_hash_set<TermId> all(choice.begin(), choice.end());
    std::erase_if(choice, [&](TermId term) {
      bool has_equal = false;
      for_each_subterm(terms_, term, [&](TermId part) {
        has_equal |= part != term && all.contains(part) &&
                     shape_of(part).variables == shape_of(term).variables;
      });
      return has_equal;
    });
  }

  /// Triggers of several terms. Starting from each term of `choice`, this greedily adds the term
  /// with the most new variables. Ties go to the term that shares the most, which leaves fewer
  /// joint matches.
  std::vector<Trigger> sets_of(std::vector<TermId> choice) {
    std::ranges::stable_sort(choice, std::greater(),
                             [&](TermId term) { return shape_of(term).variables.count(); });
    std::vector<Trigger> sets;
    for (const TermId first : choice) {
      Trigger set{first};
      VariableSet covered = shape_of(first).variables;
      while (!is_all(covered)) {
        const TermId next = std::ranges::max(choice, {}, [&](TermId term) {
          const VariableSet own = shape_of(term).variables;
          return std::pair((own & ~covered).count(), (own & covered).count());
        });
        if ((shape_of(next).variables & ~covered).none()) return {};
        covered |= shape_of(next).variables;
        set.push_back(next);
      }

      const auto is_same = [&](const Trigger& other) {
        return std::ranges::is_permutation(set, other);
      };
      if (std::ranges::none_of(sets, is_same)) sets.push_back(set);
      if (sets.size() == kMostSets) break;
    }
    return sets;
  }

  Context& context_;
  TermStore& terms_;
  const Quantified& quantified_;
  absl::flat_hash_map<TermId, Shape> shapes_;
  std::vector<TermId> candidates_;
};

}  // namespace

TermId shifted_variable(Context& context, TermId term) {
  const TermStore& terms = context.terms;
  if (terms.op(term) != Op::Add && terms.op(term) != Op::BvAdd) return kNoTerm;
  TermId variable = kNoTerm;
  for (const TermId summand : terms.arguments(term)) {
    if (!context.binders.has_bound_variable(summand)) continue;
    if (variable != kNoTerm || terms.op(summand) != Op::Variable) return kNoTerm;
    variable = summand;
  }
  return variable;
}

std::vector<Trigger> choose_triggers(Context& context, const Quantified& quantified) {
  if (quantified.variables.size() > kMostVariables) return {};
  TriggerSelector selector(context, quantified);
  std::vector<Trigger> triggers = selector.given();
  if (triggers.empty()) triggers = selector.inferred(is_uninterpreted);
  // A constructor or a selector alone matches many more terms than a call around it does.
  if (triggers.empty()) triggers = selector.inferred(is_matched);
  return triggers;
}

}  // namespace rulesmith::quantifiers
