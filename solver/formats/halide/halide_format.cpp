#include "solver/formats/halide/halide_format.h"

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <string_view>

#include "solver/formats/halide/halide.h"

namespace rulesmith {
namespace {

/// Whether `line` has `rewrite(` as C++ has it: as a word of its own, outside a comment of any
/// language. In egglog, `(rewrite(f x) x)` has no comma.
bool calls_halide_rewrite(std::string_view line) {
  line = line.substr(0, std::min(line.find("//"), line.find_first_of(";#\"")));
  const size_t found = line.find("rewrite(");
  if (found == std::string_view::npos) return false;
  if (found == 0) return true;
  const char before = line[found - 1];
  if (before == '(') return line.find(',', found) != std::string_view::npos;
  return std::isspace(static_cast<unsigned char>(before)) != 0 || before == '&' || before == '|';
}

bool is_halide_simplifier(const Source& source) {
  std::string_view rest = source.text();
  if (rest.find("rewrite!") != std::string_view::npos || rest.find("rw!") != std::string_view::npos)
    return false;
  while (!rest.empty()) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    if (line.starts_with("namespace Halide") || line.starts_with("// Rules for Halide") ||
        calls_halide_rewrite(line))
      return true;
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  }
  return false;
}

/// A constant on its own needs no `fold`.
std::string write_without_folds(const Semantics& semantics, const Phrase& term) {
  return spell(semantics, term, [&](const Phrase& part) -> std::optional<std::string> {
    const bool is_leaf = part.operation != nullptr && part.operation->name == "fold" &&
                         part.operands.front().operands.empty();
    return is_leaf ? std::optional(spell(semantics, part.operands.front())) : std::nullopt;
  });
}

}  // namespace

RuleFormat halide_format() {
  return {.name = "halide",
          .extensions = {".cpp"},
          .recognises = is_halide_simplifier,
          .read = halide::read_rules,
          .write = halide::write_rules,
          .write_guard = halide::write_predicate,
          .grammar_semantics = "halide",
          .is_among_sources = true,
          .sorts_operands = true,
          .write_example = write_without_folds};
}

}  // namespace rulesmith
