#pragma once

#include <string_view>

// What the fuzzers do with an input. Bad input must be refused by an InputError, so anything that
// these throw is a fault.

namespace rulesmith::fuzz {

void smtlib(std::string_view bytes);
void sygus(std::string_view bytes);
void rare(std::string_view bytes);
void egg(std::string_view bytes);

}  // namespace rulesmith::fuzz
