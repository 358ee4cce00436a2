#pragma once

#include <string_view>

// What the fuzzers do with an input. Bad input must be refused by an InputError, so anything that
// this throws is a fault.

namespace rulesmith::fuzz {

/// `reader` is `smtlib`, `sygus`, `semantics` or the name of a rule format.
void read(std::string_view reader, std::string_view bytes);

}  // namespace rulesmith::fuzz
