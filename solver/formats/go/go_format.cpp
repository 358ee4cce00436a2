#include "solver/formats/go/go_format.h"

#include "solver/formats/go/go.h"

namespace rulesmith {

RuleFormat go_format() {
  return {.name = "go",
          .recognises = go::looks_like_rules,
          .read = go::read_rules,
          .write = go::write_rules,
          .write_guard = go::write_guard,
          .grammar_semantics = "go"};
}

}  // namespace rulesmith
