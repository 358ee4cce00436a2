#include "solver/formats/alive/alive_format.h"

#include "solver/formats/alive/alive.h"
#include "solver/formats/llvm/nested_form.h"

namespace rulesmith {

RuleFormat alive_format() {
  return {.name = "alive",
          .extensions = {".opt"},
          .recognises = alive::looks_like_rules,
          .read = alive::read_rules,
          .write = alive::write_rules,
          .write_guard = alive::write_precondition,
          .grammar_semantics = "llvm",
          .write_example = llvm::write_nested};
}

}  // namespace rulesmith
