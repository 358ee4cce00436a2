#include "solver/formats/llvm/llvm_format.h"

#include <algorithm>
#include <string_view>

#include "solver/formats/llvm/llvm.h"
#include "solver/formats/llvm/nested_form.h"

namespace rulesmith {
namespace {

bool defines_source_function(const Source& source) {
  for (std::string_view rest = source.text(); !rest.empty();) {
    std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    if (line.starts_with("define ") && line.find(" @src") != std::string_view::npos) return true;
  }
  return false;
}

}  // namespace

RuleFormat llvm_format() {
  return {.name = "llvm",
          .extensions = {".ll"},
          .recognises = defines_source_function,
          .read = llvm::read_pairs,
          .write = llvm::write_pairs,
          .write_condition = llvm::write_assumption,
          .grammar_semantics = "llvm",
          .write_example = llvm::write_nested};
}

}  // namespace rulesmith
