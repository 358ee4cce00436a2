#include "enumerator/improve/appraiser.h"

#include <algorithm>
#include <span>
#include <utility>

#include "enumerator/discover/literal_instances.h"
#include "enumerator/improve/shapes.h"
#include "enumerator/prove/widths/resize.h"
#include "solver/eval/instantiate.h"
#include "solver/term/traversal.h"

namespace rulesmith::improve {
namespace {

/// Whether the rewriter has tied `term` to its width, as it does if it turns a shift into slices.
bool fixes_width(const TermStore& terms, TermId term, TermId result) {
  return is_resizable(terms, {term, term}) && !is_resizable(terms, {term, result});
}

TermId with_literals_folded(TermStore& terms, TermId term) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms, term, images, [&](TermId part, Terms arguments) {
    if (arguments.empty()) return part;
    const TermId image = terms.make(terms.head(part), arguments);
    if (!terms.sort(image).has_known_size()) return image;
    const std::optional<Value> value = value_if_fixed(terms, image);
    return value ? terms.constant(*value) : image;
  });
}

}  // namespace

/// Fills in `results_` for the terms that it lacks.
void Appraiser::rewrite_new(Terms given) {
  constexpr size_t kTermsPerBatch = 8192;
  std::vector<TermId> asked;
  for (const TermId term : given) {
    const bool is_new = results_.try_emplace(term, term).second;
    if (is_new && terms_.op(term) != Op::Foreign && !has_symbolic_constant(terms_, term))
      asked.push_back(term);
  }

  std::vector<TermId> answers = asked;
  for (size_t first = 0; first < answers.size(); first += kTermsPerBatch) {
    budget_.check();
    const size_t count = std::min(kTermsPerBatch, answers.size() - first);
    rewriter_->rewrite_all(std::span(answers).subspan(first, count));
  }
  for (size_t i = 0; i < asked.size(); ++i) results_[asked[i]] = answers[i];
}

std::vector<Priced> Appraiser::results_of(Terms given) {
  // Another program may find more to do in its own result, and would in a compiler's next pass.
  const int passes = is_built_in() ? 1 : 2;
  std::vector<TermId> current(given.begin(), given.end());
  for (int pass = 0; pass < passes; ++pass) {
    rewrite_new(current);
    for (TermId& term : current) term = results_.at(term);
  }

  std::vector<Priced> results(current.size());
  for (size_t i = 0; i < current.size(); ++i) {
    const std::optional<int64_t> cost = costs_.of(terms_, current[i]);
    if (!cost) continue;
    const bool stays = fixes_width(terms_, given[i], current[i]);
    results[i] = {stays ? with_literals_folded(terms_, given[i]) : current[i], *cost};
  }
  return results;
}

std::vector<std::optional<Candidate>> Appraiser::candidates_for(std::span<const Rule> rules) {
  std::vector<TermId> sides;
  std::vector<size_t> starts{0};  // Where the instances of each rule begin in `sides`.
  for (const Rule& rule : rules) {
    budget_.check();
    for (const auto [lhs, rhs] : literal_instances(terms_, rule))
      sides.insert(sides.end(), {lhs, rhs});
    starts.push_back(sides.size());
  }
  const std::vector<Priced> results = results_of(sides);

  using Instance = std::pair<Priced, Priced>;
  const auto saving = [](const Instance& each) { return each.first.cost - each.second.cost; };
  std::vector<std::optional<Candidate>> candidates(rules.size());
  for (size_t i = 0; i < rules.size(); ++i) {
    std::vector<Instance> instances;
    for (size_t side = starts[i]; side < starts[i + 1]; side += 2) {
      if (results[side].is_readable() && results[side + 1].is_readable())
        instances.emplace_back(results[side], results[side + 1]);
    }
    if (instances.empty()) continue;
    std::ranges::stable_sort(instances, {}, saving);
    auto [lhs, rhs] = instances[(instances.size() - 1) / 2];
    if (lhs.cost <= rhs.cost) continue;

    const Rule& rule = rules[i];
    if (has_symbolic_constant(terms_, rule.lhs)) {
      // Its instances may save only since their literals are special.
      if (costs_.of(terms_, rule.lhs) <= costs_.of(terms_, rule.rhs)) continue;
      lhs.term = rule.lhs;
      rhs.term = rule.rhs;
    }
    // The rewriter may be wrong, so a proof of the rule says nothing of its results.
    const bool keeps_proof = lhs.term == rule.lhs && rhs.term == rule.rhs;
    candidates[i] = {lhs, {rhs}, rule.condition, keeps_proof && rule.status == Status::Proved};
  }
  return candidates;
}

}  // namespace rulesmith::improve
