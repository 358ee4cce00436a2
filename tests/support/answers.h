#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/scripts.h"

namespace rulesmith::test {

inline std::string declare(std::string_view names, std::string_view sort) {
  std::string text;
  for (const char name : names) text += fmt::format("(declare-const {} {})", name, sort);
  return text;
}

/// Once as assertions, and once as assumptions, which are not solved away before the theories see
/// them.
inline void expect_answer(const char* answer, const std::string& declarations,
                          const std::string& formulas) {
  for (const bool shortcuts : {true, false}) {
    EXPECT_THAT(
        responses_to(
            fmt::format("{0}(check-sat-assuming ({1}))(reset){0}(assert (and true {1}))(check-sat)",
                        declarations, formulas),
            {.difference_logic = shortcuts,
             .ackermann = shortcuts,
             .bit_blasting = shortcuts ? BitBlasting::Eager : BitBlasting::Lazy}),
        testing::ElementsAre(answer, answer))
        << formulas;
  }
}

}  // namespace rulesmith::test
