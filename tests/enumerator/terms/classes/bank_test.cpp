#include "enumerator/terms/classes/bank.h"

#include <gtest/gtest.h>

#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

/// What `Bank::mirror_image` should give, found by comparing the arguments of all earlier entries.
EntryId image_by_search(const Bank& bank, const Step& step, EntryId entry) {
  const Production& production = bank.production(entry);
  if (production.head.op != Op::BvAdd) return kNoEntry;
  const Entries own = bank.arguments(entry);
  for (EntryId other = step.first; other < entry; ++other) {
    if (&bank.production(other) != &production) continue;
    if (bank.arguments(other)[0] == own[1] && bank.arguments(other)[1] == own[0]) return other;
  }
  return kNoEntry;
}

TEST(Bank, KnowsTheMirrorImageOfEachEntry) {
  constexpr Size kLargest = 3;
  const Loaded loaded(R"((synth-fun f ((s (_ BitVec 4)) (t (_ BitVec 4))) (_ BitVec 4)
      ((S (_ BitVec 4))) ((S (_ BitVec 4) (s t (bvshl S S) (bvadd S S))))))");
  const Budget budget;
  Progress progress;
  Workers workers(1, budget, progress);
  const auto two_in_three = [](const Product& product, uint32_t number, unsigned /*worker*/) {
    return (number + product.digits[0].step) % 3 != 0;
  };

  for (const bool selects : {false, true}) {
    Bank bank(loaded.grammar);
    size_t images = 0;
    for (Size size = 0; size <= kLargest; ++size) {
      const Step& step = selects && size == kLargest
                             ? bank.grow({kStart, size}, workers, two_in_three)
                             : bank.grow({kStart, size}, workers);
      for (EntryId entry = step.first; entry < step.end; ++entry) {
        ASSERT_EQ(bank.mirror_image(entry), image_by_search(bank, step, entry)) << entry;
        images += bank.mirror_image(entry) != kNoEntry ? 1 : 0;
      }
      bank.choose_operands(bank.representatives(step));
    }
    EXPECT_GT(images, 50U);
  }
}

}  // namespace
}  // namespace rulesmith::test
