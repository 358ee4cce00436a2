#pragma once

#include <string>
#include <vector>

#include "enumerator/sampling/random.h"

namespace rulesmith::test {

/// A family of random formulas. Each production is a sort's letter, a space, and a term in which $
/// and a letter stand for a term of that sort.
struct Logic {
  std::string name;
  std::vector<std::string> productions;
  bool is_decidable = true;
};

const std::vector<Logic>& random_logics();
/// Of everything that any logic uses.
std::string random_declarations();

/// Assertions, some of them named, between pushes, pops and checks.
struct RandomScript {
  struct Assertion {
    std::string name;  // Empty if it has none.
    std::string formula;
  };
  struct Check {
    std::string commands;  // Since the last check, and including this one.
    std::vector<Assertion> assertions;
    std::vector<std::string> assumptions;
  };

  RandomScript(const Logic& logic, uint64_t seed);

  std::vector<Check> checks;
};

}  // namespace rulesmith::test
