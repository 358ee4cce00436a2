#include "enumerator/improve/workload/node_savings.h"

#include <random>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <gmock/gmock.h>

namespace rulesmith::test {
namespace {

using improve::NodeSavings;

TEST(NodeSavings, AgreesWithCountingWhatIsStillReached) {
  std::mt19937 random(1);
  for (int round = 0; round < 300; ++round) {
    TermStore terms;
    std::vector<TermId> pool{terms.variable("i", Sort::integer()),
                             terms.variable("j", Sort::integer())};
    const auto any = [&] { return pool[random() % pool.size()]; };
    while (pool.size() < 25) pool.push_back(terms.make(Op::Sub, {any(), any()}));
    const std::array roots{any(), any(), pool.back()};
    NodeSavings savings(terms, roots);

    // Twice, since one count must leave nothing behind for the next.
    for (int rule = 0; rule < 2; ++rule) {
      std::vector<NodeSavings::Replacement> replacements;
      absl::flat_hash_map<TermId, TermId> images;
      for (const TermId term : savings.nodes()) {
        if (terms.arguments(term).empty() || random() % 4 != 0) continue;
        const TermId kept = terms.argument(term, random() % 2);
        images[term] = random() % 2 == 0 ? kept : terms.make(Op::Neg, {kept});
        replacements.push_back({term, images[term]});
      }
      absl::flat_hash_set<TermId> reached;
      for (std::vector<TermId> pending(roots.begin(), roots.end()); !pending.empty();) {
        TermId term = pending.back();
        pending.pop_back();
        while (images.contains(term)) term = images[term];
        if (!reached.insert(term).second) continue;
        pending.insert(pending.end(), terms.arguments(term).begin(), terms.arguments(term).end());
      }
      EXPECT_EQ(savings.saved_by(replacements), std::ssize(savings.nodes()) - std::ssize(reached));
    }
  }
}

}  // namespace
}  // namespace rulesmith::test
