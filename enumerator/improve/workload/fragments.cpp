#include "enumerator/improve/workload/fragments.h"

#include <algorithm>
#include <iterator>
#include <tuple>
#include <utility>

#include <absl/container/flat_hash_set.h>

#include "enumerator/improve/costs.h"
#include "enumerator/improve/shapes.h"
#include "solver/term/traversal.h"

// Fragments are the cuts of logic synthesis, on words: each is a connected set of subterms with one
// root. The sets grow from the root down. A subterm joins only from the *frontier*, and only from
// the part of it after the subterm that joined last, so that each set comes up once.

namespace rulesmith::improve {
namespace {

/// An application with more operands is in a fragment only as its root, with a pair of them.
constexpr size_t kMostOperands = 3;

class FragmentCutter {
 public:
  FragmentCutter(const TermStore& terms, Size max_size) : terms_(terms), max_size_(max_size) {}

  Fragments finish() && { return std::move(found_); }

  void cut_at(TermId root) {
    if (!has_usual_operator(root)) return;
    const Terms operands = terms_.arguments(root);
    if (operands.size() <= kMostOperands) cut_below(root, operands);
    const OpInfo& row = info(terms_.op(root));
    if (operands.size() <= 2 || !row.is(kAssociative)) return;

    constexpr size_t kMostPairs = 24;
    constexpr size_t kFurthestApart = 32;
    const size_t furthest = row.is(kCommutative) ? kFurthestApart : 1;
    size_t pairs = 0;
    for (size_t i = 0; i < operands.size(); ++i) {
      for (size_t j = i + 1; j < std::min(operands.size(), i + furthest + 1); ++j) {
        if (pairs == kMostPairs) return;
        if (j > i + 1 && !are_related(operands[i], operands[j])) continue;
        cut_below(root, TermList{operands[i], operands[j]});
        ++pairs;
      }
    }
  }

 private:
  bool has_usual_operator(TermId term) const {
    const auto has_usual_sort = [&](TermId each) {
      return VariablePool::has_sort(terms_.sort(each));
    };
    const Theory theory = info(terms_.op(term)).theory;
    return theory != Theory::Leaf && theory != Theory::Quantifiers && has_usual_sort(term) &&
           std::ranges::all_of(terms_.arguments(term), has_usual_sort);
  }

  /// Adds the subterms down to `depth`, other than literals.
  void add_nearby(TermId term, int depth, TermList& nearby) const {
    if (terms_.is_constant(term)) return;
    nearby.push_back(term);
    if (depth == 0 || terms_.arguments(term).size() > kMostOperands) return;
    for (const TermId operand : terms_.arguments(term)) add_nearby(operand, depth - 1, nearby);
  }

  /// Whether the two terms have a subterm in common near their roots.
  bool are_related(TermId first, TermId second) const {
    constexpr int kDepth = 2;
    TermList near_first;
    TermList near_second;
    add_nearby(first, kDepth, near_first);
    add_nearby(second, kDepth, near_second);
    return std::ranges::find_first_of(near_first, near_second) != near_first.end();
  }

  /// Some rewriters spell one operator with three negations.
  int64_t size_of_root(TermId term) const {
    const bool is_negation = terms_.op(term) == Op::Not || terms_.op(term) == Op::BvNot;
    return is_negation ? 0 : applications_in_root(terms_, term);
  }

  void cut_below(TermId root, Terms operands) {
    constexpr int kMostCuts = 96;
    root_ = root;
    operands_ = operands;
    cuts_left_ = kMostCuts;
    frontier_.clear();
    extend_frontier(operands);
    const bool is_whole = operands.size() == terms_.arguments(root).size();
    const int64_t size = is_whole ? size_of_root(root) : 1;
    if (size <= max_size_) grow(0, size);
  }

  void extend_frontier(Terms operands) {
    for (const TermId operand : operands) {
      const bool may_join =
          terms_.arguments(operand).size() <= kMostOperands && has_usual_operator(operand);
      if (may_join && std::ranges::count(frontier_, operand) == 0) frontier_.push_back(operand);
    }
  }

  /// Records the present set, and then each that it grows into with the frontier from `first` on.
  void grow(size_t first, int64_t size) {
    record();
    --cuts_left_;
    const size_t end = frontier_.size();
    for (size_t i = first; i < end && cuts_left_ > 0; ++i) {
      const TermId next = frontier_[i];
      if (size + size_of_root(next) > max_size_) continue;
      inner_.push_back(next);
      extend_frontier(terms_.arguments(next));
      grow(i + 1, size + size_of_root(next));
      frontier_.resize(end);
      inner_.pop_back();
    }
  }

  void record() {
    leaves_.clear();
    for (const TermId operand : operands_) add_leaves(operand);
    if (leaves_.size() > Fragments::kMostVariables) return;
    const TermId fragment = copy(terms_.head(root_), operands_);
    if (!seen_.insert(fragment).second) return;
    if (shapes_.insert(shape_of(found_.terms, {&fragment, 1}, Ignoring::Order)).second)
      found_.all.push_back(fragment);
  }

  void add_leaves(TermId term) {
    if (std::ranges::count(inner_, term) > 0) {
      for (const TermId operand : terms_.arguments(term)) add_leaves(operand);
    } else if (!terms_.is_constant(term) && std::ranges::count(leaves_, term) == 0) {
      leaves_.push_back(term);
    }
  }

  TermId copy(Operator head, Terms operands) {
    TermList copies;
    for (const TermId operand : operands) copies.push_back(copy(operand));
    return found_.terms.make(head, copies);
  }

  TermId copy(TermId term) {
    if (terms_.is_constant(term)) return found_.terms.constant(terms_.value(term));
    auto* const leaf = std::ranges::find(leaves_, term);
    if (leaf == leaves_.end()) return copy(terms_.head(term), terms_.arguments(term));
    const Sort sort = terms_.sort(term);
    const auto number = std::count_if(leaves_.begin(), leaf,
                                      [&](TermId other) { return terms_.sort(other) == sort; });
    return found_.pool.variable(found_.terms, {sort, static_cast<size_t>(number)});
  }

  const TermStore& terms_;
  int64_t max_size_;
  Fragments found_;
  absl::flat_hash_set<TermId> seen_;
  absl::flat_hash_set<uint64_t> shapes_;

  // The set that is growing.
  TermId root_ = kNoTerm;
  Terms operands_;  // Those of the root that are in the fragment.
  TermList inner_;  // Without the root.
  TermList frontier_;
  TermList leaves_;
  int cuts_left_ = 0;
};

}  // namespace

Fragments fragments_of(const TermStore& terms, Terms roots, Size max_size, const Budget& budget) {
  // What matters in a large problem is there many times.
  constexpr size_t kMostRoots = 4000;
  std::vector<TermId> applications;
  for_each_subterm(terms, roots, [&](TermId term) {
    if (!terms.arguments(term).empty()) applications.push_back(term);
  });

  FragmentCutter cutter(terms, max_size);
  for (size_t i = 0; i < applications.size(); ++i) {
    budget.check();
    if (mix(i, 0) % applications.size() < kMostRoots) cutter.cut_at(applications[i]);
  }
  return std::move(cutter).finish();
}

void FragmentCensus::add_file(const Fragments& fragments) {
  absl::flat_hash_set<uint64_t> families;
  for (const TermId fragment : fragments.all) {
    const auto shape = [&](Ignoring ignored) {
      return shape_of(fragments.terms, {&fragment, 1}, ignored);
    };
    const uint64_t spelling = shape(Ignoring::Names);
    const auto [found, is_new] =
        instances_.try_emplace(shape(Ignoring::Order), Instance{kNoTerm, spelling, 0});
    Instance& instance = found->second;
    if (is_new) instance.family = shape(Ignoring::SortsAndLiterals);
    if (is_new || spelling < instance.spelling) {
      instance.term = pool_.adopt(fragments.terms, fragments.pool, fragment, terms_);
      instance.spelling = spelling;
    }
    ++instance.files;
    if (families.insert(instance.family).second) ++files_of_families_[instance.family];
  }
}

size_t FragmentCensus::files_with_family_of(const TermStore& terms, TermId term) const {
  const auto found =
      files_of_families_.find(shape_of(terms, {&term, 1}, Ignoring::SortsAndLiterals));
  return found == files_of_families_.end() ? 0 : found->second;
}

std::vector<TermId> FragmentCensus::most_widespread(size_t count) const {
  constexpr size_t kMostOfOneFamily = 6;
  // Ascending keys, so the counts are negated.
  using Key = std::tuple<int64_t, Size, int64_t, uint64_t>;
  std::vector<std::pair<Key, const Instance*>> ranked;
  ranked.reserve(instances_.size());
  for (const auto& [shape, instance] : instances_) {
    const auto family_files = static_cast<int64_t>(files_of_families_.at(instance.family));
    ranked.emplace_back(Key(-family_files, size_of(terms_, instance.term),
                            -static_cast<int64_t>(instance.files), shape),
                        &instance);
  }
  std::ranges::sort(ranked, {}, &std::pair<Key, const Instance*>::first);

  std::vector<TermId> chosen;
  absl::flat_hash_map<uint64_t, size_t> members;
  for (const auto& [key, instance] : ranked) {
    if (chosen.size() == count) break;
    size_t& taken = members[instance->family];
    if (taken == kMostOfOneFamily) continue;
    ++taken;
    chosen.push_back(instance->term);
  }
  return chosen;
}

}  // namespace rulesmith::improve
